package explore

import (
	"cmp"
	"errors"
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/machine"
	"github.com/tlacover/tlacover/go/internal/eval/steps"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/replay/walk"
)

const maxInitial, maxBelief, maxRemembered = 100_000, 1000, 1 << 15

// A model is the walk.Model of a prepared spec, for one goroutine.
// A state's ID is the sequence of its columns, a call's is its label, and an outcome's is its position among the call's.
type model struct {
	*translator
	subject *walk.Subject
	initial []trace.Step
	// violations are of the properties that can only be evaluated while a step is being found.
	violations map[transition]error
	// internal has the steps from some states, since the search for chains keeps coming back to them.
	internal map[uint32][]trace.Step
	loaded   V
	columns  []V
}

type transition struct{ source, call, target uint32 }

func (x *Explorer) newModel(options walk.Options) (*model, error) {
	if own := x.spec.Schema; !slices.Equal(own.Internal, x.types.Internal) || !slices.Equal(own.Environment, x.types.Environment) {
		return nil, errors.New("the bindings and the prepared spec differ in --internal or --environment; give both the same flags, and run `go generate`")
	}
	t, meta, err := x.newTranslator()
	if err != nil {
		return nil, err
	}
	m := &model{translator: t, violations: map[transition]error{}, internal: map[uint32][]trace.Step{}}
	m.subject, err = walk.NewSubject(x.binding, options, meta, m)
	if err != nil {
		return nil, err
	}
	m.subject.MaxBelief = maxBelief
	err = m.Try(func(on *steps.Stepper) {
		m.initial = nil
		on.Seek(machine.Goal{Action: machine.InitialState}, func(V) bool {
			if on.FirstFalseNext(on.Constraints) == nil {
				state := m.nextState(on)
				m.initial = append(m.initial, trace.Step{IDs: trace.IDs{StateID: state}})
				m.noteViolation(transition{target: state}, "property", on.FirstFalseNext(on.InitialProperties))
			}
			return len(m.initial) <= maxInitial
		})
	})
	if err == nil && len(m.initial) == 0 {
		err = errNoWork
	}
	return m, err
}

func (m *model) nextState(on *steps.Stepper) uint32 {
	m.columns = on.AppendNext(m.columns[:0])
	return uint32(on.Make(heap.Sequence, m.columns...))
}

func (m *model) noteViolation(at transition, kind string, property *machine.Formula) {
	if property != nil {
		m.violations[at] = steps.Violated(kind, property)
	}
}

// evaluateIn runs a function with a state as the current one.
func (m *model) evaluateIn(state uint32, evaluate func(*steps.Stepper)) error {
	err := m.Try(func(on *steps.Stepper) {
		if on != m.Stepper || V(state) != m.loaded {
			on.Load(m.Words(V(state)))
		}
		evaluate(on)
	})
	m.loaded = V(state)
	return err
}

func (m *model) Outcomes(found []trace.Step, source, call uint32, mayRefuse bool) ([]trace.Step, bool, error) {
	first, words := len(found), m.Words(V(call))
	found, err := m.appendSteps(found, source, machine.Goal{Action: words[0].Small(), Parameters: words[1:]}, false)
	if len(found) == first && mayRefuse {
		found = append(found, trace.Step{IDs: trace.IDs{StateID: source, CallID: call}, IsRefusal: true})
	}
	for i := first; i < len(found); i++ {
		found[i].IsAmbiguous = len(found) > first+1
	}
	return found, false, err
}

func (m *model) InternalSteps(found []trace.Step, source uint32) (_ []trace.Step, err error) {
	own, isKnown := m.internal[source]
	if isKnown || !m.spec.HasInternalSteps() {
		return append(found, own...), nil
	}
	for action := 0; action < len(m.spec.Tree.Actions) && err == nil; action++ {
		own, err = m.appendSteps(own, source, machine.Goal{Action: action}, true)
	}
	for i := 0; i < len(own) && err == nil; i++ {
		err = m.Complete(&own[i])
	}
	if err != nil {
		return found, err
	}
	if len(m.internal) == maxRemembered {
		clear(m.internal)
	}
	m.internal[source] = own
	return append(found, own...), nil
}

// appendSteps takes either the internal steps that fit a goal, or the others.
func (m *model) appendSteps(found []trace.Step, source uint32, goal machine.Goal, areInternal bool) ([]trace.Step, error) {
	first := len(found)
	err := m.evaluateIn(source, func(on *steps.Stepper) {
		if areInternal && !on.MayHaveRole(goal.Action, graph.Internal) {
			return
		}
		on.Seek(goal, func(label V) bool {
			role := on.Role(label)
			if (role == graph.Internal) != areInternal {
				return true
			}
			ids := trace.IDs{StateID: m.nextState(on), CallID: uint32(label), OutcomeID: uint32(len(found) - first)}
			if !slices.ContainsFunc(found[first:], func(step trace.Step) bool { return step.StateID == ids.StateID && step.CallID == ids.CallID }) {
				found = append(found, trace.Step{IDs: ids, Role: role, IsOutOfBounds: on.IsOutOfBounds()})
				m.noteViolation(transition{source, ids.CallID, ids.StateID}, "action property", on.FirstFalse(on.StepProperties))
			}
			return true
		})
	})
	return found, err
}

func (m *model) Check(source uint32, step *trace.Step) error {
	violation := m.violations[transition{source, step.CallID, step.StateID}]
	if violation != nil || step.StateID == source {
		return violation
	}
	err := m.evaluateIn(step.StateID, func(on *steps.Stepper) { violation = steps.Violated("invariant", on.FirstFalse(on.Invariants)) })
	return cmp.Or(err, violation)
}

// Canonical leaves out the result, which no later step reads.
func (m *model) Canonical(state uint32) uint32 {
	if m.ResultColumn < 0 {
		return state
	}
	variables := m.Words(V(state))[:len(m.spec.Tree.Variables)]
	return uint32(m.Make(heap.Sequence, slices.Concat(variables[:m.ResultColumn], variables[m.ResultColumn+1:])...))
}

// checkDeadlock counts a step that leaves the constraints, as TLC does.
func (m *model) checkDeadlock(state uint32) error {
	if !m.spec.Tree.Deadlock {
		return nil
	}
	deadlock := errDeadlock
	err := m.evaluateIn(state, func(on *steps.Stepper) {
		on.Seek(machine.Goal{Action: machine.AnyAction}, func(V) bool {
			deadlock = nil
			return false
		})
	})
	return cmp.Or(err, deadlock)
}

// checkNext finds what otherwise only the choice of a next step does: a deadlock, or an action that cannot be evaluated.
func (m *model) checkNext(state uint32) error {
	return cmp.Or(m.evaluateIn(state, func(on *steps.Stepper) { on.Successors(func() bool { return true }) }), m.checkDeadlock(state))
}
