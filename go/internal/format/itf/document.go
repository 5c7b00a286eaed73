package itf

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/internal/format/loose"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/tla"
)

// A document is a trace as a file has it, whichever tool wrote that.
type document struct {
	dialect loose.Dialect
	// isOwn is set if tlacover wrote it.
	isOwn, isCounterexample      bool
	constants, variables, hidden []string
	// The last state closes the loop, if there is one.
	states []state
}

// A state comes with what the file says of the step that led to it.
type state struct {
	// number is the file's own. TLC counts from 1.
	number int
	// values has the variables, and perhaps constants.
	values                          map[string]tla.Value
	isReset, isAmbiguous, isRefused bool
	// result has one value or none. In a trace of the spec itself, it comes as a variable.
	result []tla.Value

	// action, parameters and picks are a whole label, as tlacover writes it.
	action            string
	parameters, picks []tla.Value

	// operator is another tool's name for the step, and bound has the values that it gives to names.
	operator string
	bound    map[string]tla.Value
}

const giveATrace = "give a trace from tlacover, Quint, Apalache or TLC's -dumpTrace json"

func readDocument(text []byte) (*document, error) {
	var file struct {
		itfFile
		Counterexample *tlcCounterexample `json:"counterexample"`
	}
	text = bytes.TrimPrefix(text, []byte("\uFEFF"))
	// A later version may have any other layout.
	version, err := readVersion(text)
	if err != nil {
		return nil, err
	}
	if err := json.Unmarshal(text, &file); err != nil {
		return nil, notATrace(err)
	}
	d := &document{dialect: loose.ITF, isOwn: version > 0, constants: file.Constants, variables: file.Variables}
	switch {
	case len(file.States) > 0:
		err = d.readITF(file.itfFile)
	case file.Counterexample != nil && len(file.Counterexample.States) > 0:
		err = d.readTLC(file.Counterexample)
	default:
		err = errors.New("it has no states")
	}
	if err != nil {
		return nil, fmt.Errorf("%w; %s", err, giveATrace)
	}
	return d, nil
}

func notATrace(cause error) error {
	return fmt.Errorf("it is not ITF or TLC's JSON, in UTF-8 (%w); %s", cause, giveATrace)
}

func declares(fields []schema.Field, name string) bool {
	return slices.ContainsFunc(fields, func(f schema.Field) bool { return f.Name == name })
}

// withoutModules drops the prefix that Quint gives to a name in an instance.
func withoutModules(name string) string {
	if at := strings.LastIndex(name, "::"); at >= 0 {
		return name[at+len("::"):]
	}
	return name
}

// IsAuxiliary reports whether Apalache may have added a variable to check a temporal property, as with __InLoop.
func IsAuxiliary(name string) bool { return strings.HasPrefix(name, "__") }

// resolveNames gives the states' values the schema's names. Each state must have every variable.
func (d *document) resolveNames(s *schema.Schema, seen *remarks) error {
	const advice = useOneVersion + ", without an ALIAS"
	isKnown := func(name string) bool {
		return declares(s.Variables, name) || declares(s.Constants, name) || name != "" && name == s.ResultName()
	}
	for _, name := range d.variables {
		if !isKnown(withoutModules(name)) && !IsAuxiliary(name) {
			return fmt.Errorf("the bindings have no variable %q; %s", name, advice)
		}
	}
	for i := range d.states {
		current := &d.states[i]
		renamed := make(map[string]tla.Value, len(current.values))
		for _, name := range slices.Sorted(maps.Keys(current.values)) {
			short := withoutModules(name)
			_, isTaken := renamed[short]
			switch {
			case isTaken:
				return fmt.Errorf("state %d: several modules have a variable %s; rename all but one", current.number, short)
			case isKnown(short):
				renamed[short] = current.values[name]
			case slices.Contains(d.constants, name):
				seen.unknownConstants.add(name)
			case !IsAuxiliary(name):
				return fmt.Errorf("state %d: the bindings have no variable %q; %s", current.number, name, advice)
			}
		}
		current.values = renamed
		if result, has := renamed[s.ResultName()]; has {
			current.result = []tla.Value{result}
		}
		required := s.Variables
		if i == 0 && d.isOwn {
			required = slices.Concat(s.Constants, required)
		}
		for _, field := range required {
			if _, has := renamed[field.Name]; !has && !field.Observed {
				return fmt.Errorf("state %d: %s is missing; %s", current.number, field.Name, advice)
			}
		}
	}
	return nil
}

// isSelfContained reports whether the trace has all the constants, labels and observed values, and so needs no cover.
func (d *document) isSelfContained(s *schema.Schema) bool {
	hasLabels := d.isOwn
	for i := 1; i < len(d.states); i++ {
		switch current := d.states[i]; {
		case current.isReset:
		case current.action != "":
			hasLabels = true
		case current.operator != "" || !d.keeps(i, s.Variables):
			return false
		}
	}
	return hasLabels && !slices.ContainsFunc(slices.Concat(s.Constants, s.Variables), func(f schema.Field) bool {
		_, has := d.states[0].values[f.Name]
		return !has
	})
}

// keeps reports whether the step to a state leaves the variables as they are.
func (d *document) keeps(index int, variables []schema.Field) bool {
	return !slices.ContainsFunc(variables, func(f schema.Field) bool {
		return !f.Observed && !d.states[index].values[f.Name].Equal(d.states[index-1].values[f.Name])
	})
}
