package validate

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/machine"
	"github.com/tlacover/tlacover/go/internal/eval/steps"
	"github.com/tlacover/tlacover/go/internal/format/events"
	"github.com/tlacover/tlacover/go/internal/format/loose"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/tla"
)

// stuttering is the action of a step that must change nothing.
const stuttering = machine.InitialState - 1

// A call is an action that an event may name. Several actions can have one name.
type call struct {
	action int
	rules  loose.Rules
	// sure and guessed are the label's parameters, and have None for the others.
	sure, guessed []V
}

// A claim is what an event says of the step from one state.
type claim struct {
	calls []call
	// sure and guessed are the next state's columns, likewise.
	sure, guessed []V
	rules         loose.Rules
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
		calls = append(calls, r.readCalls(e, index, inputs)...)
	}
	switch {
	case calls != nil:
		return calls, nil
	case e.Action == events.Stuttering && err == nil:
		return []call{{action: stuttering}}, nil
	case e.Action == "" || e.IsHint:
		return []call{{action: machine.AnyAction}}, nil
	case err != nil:
		return nil, err
	}
	return nil, fmt.Errorf("%s: the spec has no action %.60q; it has %s. If that is another operator of the spec, list the actions with --action",
		e.Place(), e.Action, strings.Join(slices.Compact(names), ", "))
}

// readCalls returns one call for each way to read the event's arguments as those of an action.
func (r *typer) readCalls(e *events.Event, action int, inputs []schema.Field) []call {
	calls := []call{{action, loose.Rules{Dialect: e.Dialect}, make([]V, len(inputs)), make([]V, len(inputs))}}
	for i, input := range inputs {
		given, isList := e.Bound[input.Name], false
		if i < len(e.Arguments) {
			given = e.Arguments[i]
		} else if i-len(e.Arguments) < len(e.Picks) {
			given, isList = e.Picks[i-len(e.Arguments)], true
		}
		if given.Kind() == tla.KindInvalid {
			continue
		}
		t, readings := input.Type, [][]tla.Value{{given}}
		if input.Repeated || t.Kind == schema.Maybe {
			t = t.Elem
			isList = isList || i < len(e.Arguments) && loose.IsArray(given) && (input.Repeated || len(given.Keys()) <= 1)
		}
		if isList {
			readings = [][]tla.Value{given.Elements()}
		}
		// For an optional pick, [1] is a list of one pick, or else the pick <<1>> itself.
		if isList && i < len(e.Arguments) && !input.Repeated && !slices.Contains(scalars, t.Kind) {
			readings = append(readings, []tla.Value{given})
		}
		var extended []call
		for _, picks := range readings {
			reader := r.newReader(e.Dialect)
			var all []V
			for _, pick := range reader.ReadAll(t, picks) {
				all = append(all, r.Import(pick))
			}
			v := r.Make(heap.Sequence, all...)
			// A #len for a repeated pick speaks of the whole list.
			if !isList && (i < len(inputs)-len(r.Spec.Tree.Actions[action].Picks) || input.Repeated && loose.IsOpen(given) && given.Keys() == nil) {
				v = all[0]
			}
			for _, c := range calls {
				c.sure, c.guessed = slices.Clone(c.sure), slices.Clone(c.guessed)
				if reader.HasGuessed {
					c.guessed[i] = v
				} else {
					c.sure[i] = v
				}
				extended = append(extended, c)
			}
		}
		calls = extended
	}
	return calls
}

var scalars = []schema.Kind{schema.Bool, schema.Int, schema.String, schema.Enum}

// claimsOf returns one claim for each way to read some of an event's operations, or why they do not apply to the state.
func (r *typer) claimsOf(e *item, changes []events.Change, state []V) ([]claim, error) {
	claims := []claim{{calls: e.calls, rules: loose.Rules{Dialect: e.Dialect}}}
	if len(changes) > 0 {
		columns := make([]V, 2*len(r.Columns))
		claims[0].sure, claims[0].guessed = columns[:len(r.Columns)], columns[len(r.Columns):]
	}
	for _, change := range changes {
		column := r.columnOf(change)
		outcomes, err := r.readingsOf(change.Operations, e.Dialect, column, state[column])
		count := len(claims)
		if count*len(outcomes) > maxReadings {
			outcomes, err = nil, errManyReadings
		}
		if outcomes == nil {
			return nil, fmt.Errorf("%s: %w", change.Variable, err)
		}
		for range outcomes[1:] {
			for _, c := range claims[:count] {
				claims = append(claims, claim{c.calls, slices.Clone(c.sure), slices.Clone(c.guessed), c.rules})
			}
		}
		isBag := slices.ContainsFunc(change.Operations, func(o events.Operation) bool { return o.Name == events.RemoveElementFromBag })
		for i := range claims {
			c, o := &claims[i], outcomes[i/count]
			c.rules.IsBag = c.rules.IsBag || isBag
			if o.isGuess {
				c.guessed[column] = o.value
			} else {
				c.sure[column] = o.value
			}
		}
	}
	return claims, nil
}

// claimsIfAny has none if the operations do not apply, since another state may have the parts that this one lacks.
func (r *typer) claimsIfAny(e *item, changes []events.Change, state []V) ([]claim, error) {
	claims, err := r.claimsOf(e, changes, state)
	if errors.Is(err, errTooOpen) {
		return nil, fmt.Errorf("%s: %w", e.Place(), err)
	}
	return claims, nil
}

func (r *typer) columnOf(change events.Change) int {
	return slices.IndexFunc(r.Columns, func(f schema.Field) bool { return f.Name == change.Variable })
}

// fitsAny reports whether a state is as one of the claims has it.
func (r *typer) fitsAny(claims []claim, state []V) bool {
	return slices.ContainsFunc(claims, func(c claim) bool { return r.misfitColumn(c, state) < 0 })
}

func (c claim) goal(s *steps.Stepper, of call) machine.Goal {
	return machine.Goal{Action: of.action, Parameters: of.sure, Next: c.sure[:min(len(c.sure), len(s.Spec.Tree.Variables))], TriesAllBranches: true}
}

// misfitColumn returns the first column of a state that is not as claimed, or -1.
func (r *typer) misfitColumn(c claim, state []V) int {
	for i, sure := range c.sure {
		if sure != heap.None && sure != state[i] || c.guessed[i] != heap.None && !r.matches(c.rules, c.guessed[i], state[i]) {
			return i
		}
	}
	return -1
}

func (r *typer) fitsLabel(c call, label V) bool {
	for i, guess := range c.guessed {
		if guess != heap.None && !r.matches(c.rules, guess, r.Words(label)[1+i]) {
			return false
		}
	}
	return true
}

// mayBecome reports whether a step whose label still lacks some picks can end as the call.
func (r *typer) mayBecome(label V, c call) bool {
	firstPick := len(c.sure) - len(r.Spec.Tree.Actions[c.action].Picks)
	for i, sure := range c.sure {
		given, taken := cmp.Or(sure, c.guessed[i]), r.Words(label)[1+i]
		if given == heap.None {
			continue
		}
		if i >= firstPick && r.Kind(given) == heap.Sequence && len(r.Words(taken)) < len(r.Words(given)) {
			given = r.Make(heap.Sequence, r.Words(given)[:len(r.Words(taken))]...)
		}
		if given != taken && (sure != heap.None || !r.matches(c.rules, given, taken)) {
			return false
		}
	}
	return true
}

// mayStutter reports whether a step that changes nothing can be the event.
func (c claim) mayStutter() bool {
	return c.calls[0].action == machine.AnyAction || c.calls[0].action == stuttering
}
