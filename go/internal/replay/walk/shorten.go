package walk

import (
	"slices"

	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/trace"
)

// shorten returns a chain's visit, without the internal steps that a later one repeats in vain. The search takes such a step
// when it nears the driver's state for a while, as an early flush does, and would so go round the states that the code was in.
func (c *chainSearch) shorten(l *link) (*Visit, error) {
	v := l.visit()
	for i := 0; i < len(v.Chain); i++ {
		step := v.Chain[i]
		if step.Role != graph.Internal || !slices.ContainsFunc(v.Chain[min(i+2, len(v.Chain)):], func(later trace.Step) bool { return later.CallID == step.CallID }) ||
			v.Chain[i+1].CallID == step.CallID {
			continue
		}
		source := v.Parent.StateID
		if i > 0 {
			source = v.Chain[i-1].StateID
		}
		rest, err := c.retake(source, v.Chain[i+1:])
		if err != nil {
			return nil, err
		}
		if rest != nil && rest[len(rest)-1].StateID == v.StateID {
			v.Chain = slices.Concat(v.Chain[:i], rest)
			own := v.Chain[slices.IndexFunc(v.Chain, func(step trace.Step) bool { return step.Role != graph.Internal })]
			v.OutcomeID = own.OutcomeID
			i--
		}
	}
	return v, nil
}

// retake returns steps with the same labels and roles from another state, or nil.
func (c *chainSearch) retake(state uint32, steps []trace.Step) (taken []trace.Step, err error) {
	model := c.subject.Model
	for _, old := range steps {
		var outcomes []trace.Step
		if old.Role == graph.Internal {
			outcomes, err = model.InternalSteps(nil, state)
		} else if outcomes, _, err = model.Outcomes(nil, state, old.CallID, old.IsRefusal); len(outcomes) == 1 && err == nil {
			err = model.Complete(&outcomes[0])
		} else {
			return nil, err
		}
		at := slices.IndexFunc(outcomes, func(step trace.Step) bool {
			return err == nil && step.CallID == old.CallID && step.Role == old.Role && step.IsRefusal == old.IsRefusal && slices.Equal(step.Label.Parameters, old.Label.Parameters)
		})
		if at < 0 {
			return nil, err
		}
		taken, state = append(taken, outcomes[at]), outcomes[at].StateID
	}
	return taken, nil
}
