package walk

import (
	"slices"

	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/model/trace"
)

// MaxLookahead is the number of states in which a call is looked for that only internal steps enable.
const MaxLookahead = 256

// Lookahead visits a state and those to which internal steps lead from it, the nearest first. It reports whether it has met its limit.
func (s *Subject) Lookahead(state uint32, visit func(state uint32)) (isCut bool, err error) {
	return s.lookAhead(state, nil, func(at *link) (bool, error) {
		visit(at.StateID)
		return s.HasInternalSteps, nil
	})
}

// lookAhead takes only the steps that may enable a call, unless that is nil.
func (s *Subject) lookAhead(state uint32, call *trace.Step, visit func(*link) (goesOn bool, err error)) (isCut bool, err error) {
	queue := []*link{{Step: trace.Step{IDs: trace.IDs{StateID: state}}}}
	if call != nil {
		if err := s.Model.Complete(&queue[0].Step); err != nil {
			return false, err
		}
	}
	isKnown := map[uint32]bool{state: true}
	var steps []trace.Step
	for i := 0; i < min(len(queue), MaxLookahead); i++ {
		from := queue[i]
		if goesOn, err := visit(from); !goesOn || err != nil {
			return false, err
		}
		if len(queue) > MaxLookahead {
			continue
		}
		if steps, err = s.Model.InternalSteps(steps[:0], from.StateID); err != nil {
			return false, err
		}
		for _, step := range steps {
			if !isKnown[step.StateID] && !step.IsOutOfBounds && (call == nil || s.mayEnable(&from.Step, &step, call)) {
				isKnown[step.StateID] = true
				queue = append(queue, &link{Step: step, before: from})
			}
		}
	}
	return len(queue) > MaxLookahead, nil
}

// mayEnable allows the environment only steps that do not show, since the driver is not called.
func (s *Subject) mayEnable(from, step, call *trace.Step) bool {
	for i, isOmitted := range s.IsOmitted {
		if call.Role == graph.Environment && !isOmitted && from.State[i] != step.State[i] {
			return false
		}
	}
	return !s.belongsElsewhere(step, call)
}

// belongsElsewhere reports whether an internal step is a part of another call, as adopting a message's term is of receiving that message.
// The code cannot be expected to take such a step just to enable this call.
func (s *Subject) belongsElsewhere(step, call *trace.Step) bool {
	action := s.Schema.Actions[step.Label.Action]
	if step.CallID == call.CallID || !action.HasNoMethod {
		return step.CallID != call.CallID
	}
	for i, parameter := range action.Inputs() {
		if s.isMessage(parameter.Type) && !slices.Contains(call.Label.Parameters, step.Label.Parameters[i]) {
			return true
		}
	}
	return false
}

// isMessage reports whether a type is one of records that some method takes.
func (s *Subject) isMessage(t *schema.Type) bool {
	return (t.Kind == schema.Record || t.Kind == schema.Union) && slices.ContainsFunc(s.Schema.Actions, func(a schema.Action) bool {
		return !a.HasNoMethod && slices.ContainsFunc(a.Inputs(), func(f schema.Field) bool { return f.Type.Name == t.Name && slices.Equal(f.Type.Hint, t.Hint) })
	})
}

// Outcomes is that of the Model, but after the fewest internal steps that enable the call, if it needs some.
func (s *Subject) Outcomes(steps []trace.Step, state, call uint32, mayRefuse bool) (_ []trace.Step, mayLeave bool, err error) {
	if !s.HasInternalSteps {
		return s.Model.Outcomes(steps, state, call, mayRefuse)
	}
	first := len(steps)
	visit := func(at *link) (goesOn bool, err error) {
		steps, _, err = s.Model.Outcomes(steps[:first], at.StateID, call, mayRefuse)
		for i := first; i < len(steps) && err == nil && at.before != nil; i++ {
			err = s.Model.Complete(&steps[i])
			steps[i].Chain = append(at.steps(), steps[i])
		}
		return len(steps) == first, err
	}
	// The call's arguments are known only once it has been found.
	if _, err = s.lookAhead(state, nil, visit); err == nil && len(steps) > first && steps[first].Chain != nil {
		found := steps[first]
		_, err = s.lookAhead(state, &found, visit)
	}
	return steps, false, err
}
