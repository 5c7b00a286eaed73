package walk

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/tla"
)

// A Locator gives IDs to states and calls that come from elsewhere.
type Locator interface {
	// StateOf may know only the initial states.
	StateOf(state []tla.Value) (uint32, bool)
	CallOf(action int, inputs []tla.Value) (uint32, bool)
}

func (s *Subject) locateState(in Locator, state []tla.Value) ([]*Visit, error) {
	id, isKnown := in.StateOf(state)
	if !isKnown {
		return nil, errors.New("lacks its initial state")
	}
	v := &Visit{Step: trace.Step{IDs: trace.IDs{StateID: id}}}
	return []*Visit{v}, s.Model.Complete(&v.Step)
}

// locateCall gives an observation its call in this subject's model. Its label is in a table.
func (s *Subject) locateCall(in Locator, seen observation, table *values.Table) (_ observation, isKnown bool) {
	label := seen.step.Label
	seen.step.CallID, isKnown = in.CallOf(label.Action, table.Values(label.Parameters[:len(s.Schema.Actions[label.Action].Inputs())]))
	seen.step.Label, seen.choice = &graph.Label{}, anyChoice
	return seen, isKnown
}

// Locate finds a file's trace in the model, whose values are in a table. An error is to follow the model's name.
func (s *Subject) Locate(in Locator, t trace.Trace, table *values.Table) (trace.Trace, error) {
	// A file has every variable, but those that a VIEW hides may differ from the model's.
	exact := &Subject{Meta: s.Meta, Model: s.Model, Options: Options{MaxInternal: s.MaxInternal}}
	for _, variable := range s.Schema.Variables {
		exact.IsOmitted = append(exact.IsOmitted, slices.Contains(s.Hidden, variable.Name))
	}
	belief, err := s.locateState(in, table.Values(t[0].State))
	for i := 1; i < len(t) && err == nil; i++ {
		seen := observation{step: t[i], mayRefuse: t[i].IsRefusal, isRefused: t[i].IsRefusal, state: exact.compared(table.Values(t[i].State))}
		if s.hasResults && !t[i].IsRefusal {
			seen.result = table.Value(t[i].Label.Result())
		}
		seen, isKnown := s.locateCall(in, seen, table)
		var next *Visit
		if isKnown {
			next, err = exact.locateStep(seen, belief[0])
		}
		if next == nil && err == nil {
			err = fmt.Errorf("lacks its step %d", i)
		}
		belief[0] = next
	}
	if err != nil {
		return nil, err
	}
	return belief[0].Trace(), nil
}

// locateStep tries each role, since a file does not tell them. One from TLC has each internal step by itself.
func (s *Subject) locateStep(seen observation, from *Visit) (*Visit, error) {
	internal, err := s.Model.InternalSteps(nil, from.StateID)
	e := s.newExplainer()
	target := newGauge(e.digests, seen.state)
	for _, step := range internal {
		if step.CallID == seen.step.CallID && target.distanceTo(step.State) == 0 {
			return &Visit{Step: step, Parent: from, Depth: from.Depth + 1}, err
		}
	}
	var fitting []*Visit
	for _, limit := range []int{eagerStates, s.MaxInternal} {
		for _, role := range []graph.Role{graph.Called, graph.Environment} {
			if fitting == nil && err == nil {
				e.reset()
				seen.step.Role = role
				e.begin(seen, []*Visit{from})
				fitting, err = e.find(limit)
			}
		}
	}
	if fitting == nil {
		return nil, err
	}
	return fitting[0], err
}
