package itf

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/tlacover/tlacover/go/internal/format/loose"
)

// A tlcCounterexample is what -dumpTrace json writes: a set of states and a set of steps.
type tlcCounterexample struct {
	States []tlcState `json:"state"`
	Steps  []tlcStep  `json:"action"`
}

type tlcState struct {
	number int
	values map[string]json.RawMessage
}

type tlcStep struct {
	source, target tlcState
	action         struct {
		Name    string                     `json:"name"`
		Context map[string]json.RawMessage `json:"context"`
	}
}

func (s *tlcState) UnmarshalJSON(text []byte) error {
	return unmarshalTuple(text, &s.number, &s.values)
}

func (s *tlcStep) UnmarshalJSON(text []byte) error {
	return unmarshalTuple(text, &s.source, &s.action, &s.target)
}

func unmarshalTuple(text []byte, parts ...any) error {
	var texts []json.RawMessage
	if err := json.Unmarshal(text, &texts); err != nil {
		return err
	}
	if len(texts) != len(parts) {
		return fmt.Errorf("a state or step has %d parts, not %d", len(texts), len(parts))
	}
	for i, part := range parts {
		if err := json.Unmarshal(texts[i], part); err != nil {
			return err
		}
	}
	return nil
}

func (d *document) readTLC(trace *tlcCounterexample) error {
	d.dialect = loose.TLC
	p, last := &loose.Parser{Dialect: loose.TLC}, len(trace.States)
	slices.SortFunc(trace.States, func(a, b tlcState) int { return cmp.Compare(a.number, b.number) })
	for i, listed := range trace.States {
		if listed.number != i+1 {
			return fmt.Errorf("state %d is missing, or comes twice", min(listed.number, i+1))
		}
		values, err := p.Members(listed.values)
		if err != nil {
			return fmt.Errorf("state %d: %w", listed.number, err)
		}
		d.states = append(d.states, state{number: listed.number, values: values})
	}
	hasStep := make([]bool, last+1)
	for _, step := range trace.Steps {
		from, to := step.source.number, step.target.number
		if from < 1 || from > last || to < 1 || to > last || from < last && to != from+1 || hasStep[from] {
			return fmt.Errorf("the step from state %d to state %d is no part of one path", from, to)
		}
		hasStep[from] = true
		if to == from {
			// The behaviour stays there for ever. TLC gives that the name of the step before.
			continue
		}
		if from == last {
			d.states = append(d.states, state{number: to, values: d.states[to-1].values})
		}
		bound, err := p.Members(step.action.Context)
		if err != nil {
			return fmt.Errorf("the step from state %d: %w", from, err)
		}
		// TLC says Next wherever it cannot split that further, even if tlacover can.
		if step.action.Name != "Next" {
			d.states[from].operator, d.states[from].bound = step.action.Name, bound
		}
	}
	return nil
}
