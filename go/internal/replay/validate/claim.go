package validate

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/machine"
	"github.com/tlacover/tlacover/go/internal/eval/steps"
	"github.com/tlacover/tlacover/go/internal/format/events"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/tla"
)

// A call is an action that an event may name. Several actions can have one name.
type call struct {
	action int
	// sure and guessed are the label's parameters, and have None for the others.
	sure, guessed []V
}

// A claim is what an event says of the step from one state.
type claim struct {
	calls []call
	// sure and guessed are the next state's columns, likewise.
	sure, guessed []V
	hasBag        bool
}

// callsOf returns an error if the spec has no such action.
func (r *typer) callsOf(e *events.Event) (calls []call, err error) {
	if e.IsInitial {
		return []call{{action: machine.InitialState}}, nil
	}
	var names []string
	for i, declared := range r.Schema.Actions {
		index := r.Actions[i]
		name, inputs := r.Spec.Tree.Actions[index].Name, declared.Inputs()
		names = append(names, name)
		if e.Action != name && e.Action != declared.Name && !(e.IsHint && strings.EqualFold(e.Action, name)) {
			continue
		}
		if given := len(e.Arguments) + len(e.Picks); given > len(inputs) {
			err = fmt.Errorf("%s: %s has %d parameters, and the event gives %d", e.Place(), name, len(inputs), given)
			continue
		}
		calls = append(calls, r.callOf(e, index, inputs))
	}
	switch {
	case calls != nil:
		return calls, nil
	case e.Action == "" || e.IsHint:
		return []call{{action: machine.AnyAction}}, nil
	case err != nil:
		return nil, err
	}
	return nil, fmt.Errorf("%s: the spec has no action %.60q; it has %s. If that is another operator of the spec, list the actions with --action",
		e.Place(), e.Action, strings.Join(slices.Compact(names), ", "))
}

func (r *typer) callOf(e *events.Event, action int, inputs []schema.Field) call {
	c := call{action, make([]V, len(inputs)), make([]V, len(inputs))}
	for i, input := range inputs {
		given, t, isList := e.Bound[input.Name], input.Type, false
		if i < len(e.Arguments) {
			given = e.Arguments[i]
			isList = input.Repeated || t.Kind == schema.Maybe && given.Equal(tla.Sequence(given.Elements()...)) && len(given.Keys()) <= 1
		} else if i-len(e.Arguments) < len(e.Picks) {
			given, isList = e.Picks[i-len(e.Arguments)], true
		}
		if given.Kind() == tla.KindInvalid {
			continue
		}
		if input.Repeated || t.Kind == schema.Maybe {
			t = t.Elem
		}
		var v V
		switch r.hasGuessed = false; {
		case isList:
			v = r.Make(heap.Sequence, r.readAll(t, given.Elements())...)
		case i >= len(inputs)-len(r.Spec.Tree.Actions[action].Picks):
			v = r.Make(heap.Sequence, r.read(t, given))
		default:
			v = r.read(t, given)
		}
		if r.hasGuessed {
			c.guessed[i] = v
		} else {
			c.sure[i] = v
		}
	}
	return c
}

// claimOf returns an error if the event's operations do not apply to the state.
func (r *typer) claimOf(e *item, state []V) (c claim, err error) {
	c.calls = e.calls
	if len(e.Changes) > 0 {
		c.sure, c.guessed = make([]V, len(r.Columns)), make([]V, len(r.Columns))
	}
	for _, change := range e.Changes {
		column := slices.IndexFunc(r.Columns, func(f schema.Field) bool { return f.Name == change.Variable })
		v := state[column]
		r.hasGuessed = false
		for _, o := range change.Operations {
			if v, err = r.apply(r.Columns[column].Type, v, o); err != nil {
				return c, fmt.Errorf("%s: %w", change.Variable, err)
			}
			c.hasBag = c.hasBag || o.Name == events.RemoveElementFromBag
		}
		if r.hasGuessed {
			c.guessed[column] = v
		} else {
			c.sure[column] = v
		}
	}
	return c, nil
}

func (c claim) goal(s *steps.Stepper, of call) machine.Goal {
	return machine.Goal{Action: of.action, Parameters: of.sure, Next: c.sure[:min(len(c.sure), len(s.Spec.Tree.Variables))]}
}

// misfitColumn returns the first column of a state that is not as claimed, or -1.
func (r *typer) misfitColumn(c claim, next []V) int {
	for i, sure := range c.sure {
		if sure != heap.None && sure != next[i] || c.guessed[i] != heap.None && !r.resembles(c.guessed[i], next[i], c.hasBag) {
			return i
		}
	}
	return -1
}

func (r *typer) fitsLabel(c call, label V) bool {
	for i, guess := range c.guessed {
		if guess != heap.None && !r.resembles(guess, r.Words(label)[1+i], false) {
			return false
		}
	}
	return true
}

// mayStutter reports whether a step that changes nothing can be the event.
func (c claim) mayStutter() bool { return c.calls[0].action == machine.AnyAction }
