package itf

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/tlacover/tlacover/go/internal/format/loose"
	"github.com/tlacover/tlacover/go/tla"
)

// With --mbt, Quint describes each step in these two variables.
const (
	quintAction = "mbt::actionTaken"
	quintPicks  = "mbt::nondetPicks"
)

type itfFile struct {
	Meta      json.RawMessage              `json:"#meta"`
	Constants []string                     `json:"params"`
	Variables []string                     `json:"vars"`
	States    []map[string]json.RawMessage `json:"states"`
	Loop      *int                         `json:"loop"`
}

type fileMeta struct {
	Counterexample addition[bool]     `json:"counterexample"`
	ModelValues    addition[[]string] `json:"modelValues"`
	Hidden         addition[[]string] `json:"hidden"`
}

type stateMeta struct {
	Reset      addition[bool]              `json:"reset"`
	Action     string                      `json:"action"`
	Parameters addition[[]json.RawMessage] `json:"parameters"`
	Picks      addition[[]json.RawMessage] `json:"picks"`
	Ambiguous  addition[bool]              `json:"ambiguous"`
	Refused    addition[bool]              `json:"refused"`
	Result     addition[json.RawMessage]   `json:"result"`
}

// An addition is JSON inside a string or, in version 1, bare.
type addition[T any] struct{ value T }

func (a *addition[T]) UnmarshalJSON(text []byte) error {
	if text[0] == '"' {
		var inner string
		if err := json.Unmarshal(text, &inner); err != nil {
			return err
		}
		text = []byte(inner)
	}
	var value T
	err := json.Unmarshal(text, &value)
	if err == nil {
		a.value = value
	}
	return err
}

// readMeta fills a struct from a #meta, which may be missing. Another tool may use one of our keys for something else, which is passed over.
func readMeta[T fileMeta | stateMeta](text json.RawMessage, isOwn bool) (meta T, err error) {
	if text == nil {
		return meta, nil
	}
	if err = json.Unmarshal(text, &meta); err == nil || isOwn {
		return meta, err
	}
	var members map[string]json.RawMessage
	err = json.Unmarshal(text, &members)
	for key, member := range members {
		if alone, err := json.Marshal(map[string]json.RawMessage{key: member}); err == nil {
			json.Unmarshal(alone, &meta) // What does not fit is not ours.
		}
	}
	return meta, err
}

// readVersion returns 0 for a trace that tlacover did not write.
func readVersion(text []byte) (int, error) {
	var head struct {
		Meta struct {
			Version addition[uint32] `json:"tlacover"`
		} `json:"#meta"`
	}
	if err := json.Unmarshal(text, &head); err != nil {
		return 0, notATrace(err)
	}
	version := head.Meta.Version.value
	if version > Version {
		return 0, fmt.Errorf("it has format version %d, and this tlacover reads up to %d; upgrade tlacover", version, Version)
	}
	return int(version), nil
}

func (d *document) readITF(file itfFile) error {
	meta, err := readMeta[fileMeta](file.Meta, d.isOwn)
	if err != nil {
		return fmt.Errorf("its #meta: %w", err)
	}
	d.isCounterexample, d.hidden = meta.Counterexample.value, meta.Hidden.value
	d.variables = slices.DeleteFunc(d.variables, func(name string) bool { return name == quintAction || name == quintPicks })
	p := &loose.Parser{Dialect: loose.ITF, ModelValues: map[string]bool{}}
	for _, name := range meta.ModelValues.value {
		p.ModelValues[name] = true
	}
	for number, members := range file.States {
		current := state{number: number}
		if err := current.readITF(p, members, d.isOwn); err != nil {
			return fmt.Errorf("state %d: %w", number, err)
		}
		d.states = append(d.states, current)
	}
	if file.Loop == nil {
		return nil
	}
	if *file.Loop < 0 || *file.Loop >= len(d.states) {
		return fmt.Errorf("its loop starts at %d, which is none of its states", *file.Loop)
	}
	// ITF leaves it open whether the last state repeats the loop's first, or leads to it.
	start, last := d.states[*file.Loop], d.states[len(d.states)-1]
	for name, value := range last.values {
		if other, has := start.values[name]; has && !other.Equal(value) {
			d.states = append(d.states, state{number: start.number, values: start.values})
			break
		}
	}
	return nil
}

func (s *state) readITF(p *loose.Parser, members map[string]json.RawMessage, isOwn bool) error {
	meta, err := readMeta[stateMeta](members["#meta"], isOwn)
	if err == nil {
		err = s.readStep(p, meta, isOwn)
	}
	if err != nil {
		return fmt.Errorf("its #meta: %w", err)
	}
	delete(members, "#meta")
	s.values, err = p.Members(members)
	if err != nil {
		return err
	}
	return s.readQuintStep()
}

func (s *state) readStep(p *loose.Parser, meta stateMeta, isOwn bool) error {
	s.action, s.isReset, s.isAmbiguous = meta.Action, meta.Reset.value, meta.Ambiguous.value
	s.isRefused = meta.Refused.value
	var parametersErr, picksErr, resultErr error
	if meta.Result.value != nil {
		s.result, resultErr = p.Each([]json.RawMessage{meta.Result.value})
	}
	s.parameters, parametersErr = p.Each(meta.Parameters.value)
	s.picks, picksErr = p.Each(meta.Picks.value)
	if isOwn {
		return errors.Join(parametersErr, picksErr, resultErr)
	}
	if parametersErr != nil || picksErr != nil || meta.Parameters.value == nil && meta.Picks.value == nil {
		s.operator, s.action, s.parameters, s.picks = s.action, "", nil, nil
	}
	return nil
}

func (s *state) readQuintStep() error {
	action, hasAction := s.values[quintAction]
	picks, hasPicks := s.values[quintPicks]
	maps.DeleteFunc(s.values, func(name string, _ tla.Value) bool { return name == quintAction || name == quintPicks })
	if hasAction && action.Kind() != tla.KindString || hasPicks && picks.Kind() != tla.KindFunction {
		return fmt.Errorf("%s must be a string, and %s a record", quintAction, quintPicks)
	}
	s.operator, s.bound = cmp.Or(withoutModules(action.Text()), s.operator), map[string]tla.Value{}
	options := picks.Elements()
	for i, name := range picks.Keys() {
		tag, _ := options[i].At(tla.String("tag"))
		switch value, hasValue := options[i].At(tla.String("value")); {
		case tag.Text() == "Some" && hasValue:
			s.bound[name.Text()] = value
		case tag.Text() != "None":
			return fmt.Errorf("the pick %s is neither Some nor None", name)
		}
	}
	return nil
}
