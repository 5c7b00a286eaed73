package walk

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/replay/driver"
	"github.com/tlacover/tlacover/go/tla"
)

// MaxLookahead is the number of states in which a call is looked for that only internal steps enable.
const MaxLookahead = 256

// Lookahead visits a state and those to which internal steps lead from it, the nearest first, until visit returns false.
// It reports whether it has met its limit.
func (s *Subject) Lookahead(state uint32, visit func(state uint32, chain func() []trace.Step) (bool, error)) (isCut bool, err error) {
	queue := []*link{{Step: trace.Step{IDs: trace.IDs{StateID: state}}}}
	isKnown := map[uint32]bool{state: true}
	var steps []trace.Step
	for i := 0; i < min(len(queue), MaxLookahead); i++ {
		from := queue[i]
		if goesOn, err := visit(from.StateID, from.steps); !goesOn || err != nil {
			return false, err
		}
		if steps, err = s.Model.InternalSteps(steps[:0], from.StateID); err != nil {
			return false, err
		}
		for _, step := range steps {
			if !isKnown[step.StateID] && !step.IsOutOfBounds {
				isKnown[step.StateID] = true
				queue = append(queue, &link{Step: step, before: from})
			}
		}
	}
	return len(queue) > MaxLookahead, nil
}

// Outcomes is that of the Model, but after the fewest internal steps that enable the call, if it needs some.
func (s *Subject) Outcomes(steps []trace.Step, state, call uint32, mayRefuse bool) (_ []trace.Step, mayLeave bool, err error) {
	if !s.HasInternalSteps {
		return s.Model.Outcomes(steps, state, call, mayRefuse)
	}
	first := len(steps)
	_, err = s.Lookahead(state, func(state uint32, chain func() []trace.Step) (goesOn bool, err error) {
		steps, _, err = s.Model.Outcomes(steps, state, call, mayRefuse)
		for i := first; i < len(steps) && err == nil && chain() != nil; i++ {
			err = s.Model.Complete(&steps[i])
			steps[i].Chain = append(chain(), steps[i])
		}
		return len(steps) == first, err
	})
	return steps, false, err
}

// takeChain is Take for a model with internal steps.
func (w *Walker) takeChain(wanted, choice int) error {
	h, v := &w.harness, w.Offered[wanted]
	if err := w.complete(&v); err != nil {
		return err
	}
	w.at.Store(&v)
	seen, err := w.observe(&v.Step, choice)
	if err != nil {
		if w.explainer.isPartial() {
			h.remark = "The internal steps lead to too many states to follow them all, so the code may be in one where the spec forbids this call."
		}
		return err
	}
	w.history = append(w.history, seen)
	w.explainer.begin(seen, w.Belief)
	var hasLeft bool
	if err := w.Consult(w.Belief[0], func() (err error) {
		w.Fitting, hasLeft, err = w.explain()
		return err
	}); err != nil {
		return err
	}
	switch {
	case hasLeft:
		w.IsOver = true
		return h.conclude(seen.isRefused)
	case w.Fitting == nil:
		return w.blameNearest(seen)
	}
	// The driver has the last word on whether a state matches, since it sees the Go form of a value.
	w.at.Store(w.Fitting[0])
	if err := h.compareState(&w.Fitting[0].Step); err != nil {
		return err
	}
	return w.advance()
}

func (w *Walker) observe(wanted *trace.Step, choice int) (seen observation, err error) {
	h := &w.harness
	seen = observation{step: *wanted, mayRefuse: w.mayRefuse, choice: choice}
	answer := h.call(wanted)
	seen.isRefused = w.mayRefuse && isRefusal(answer)
	if answer != nil && !seen.isRefused {
		return seen, wrongAnswer(wanted.IsRefusal, answer)
	}
	if h.hasResults && !seen.isRefused && wanted.Role == graph.Called {
		if seen.result, err = h.Driver.Result(wanted.Label); err != nil {
			return seen, err
		}
	}
	if seen.isRefused && h.ResetsAfterRefusal {
		return seen, nil
	}
	if _, err := h.Driver.Matches(wanted.State, h.IsOmitted); err != nil {
		return seen, err
	}
	actual, err := h.Driver.Actual()
	seen.state = h.compared(actual)
	return seen, err
}

// compared returns a copy of a state without the values that are omitted.
func (s *Subject) compared(state []tla.Value) []tla.Value {
	state = slices.Clone(state)
	for i := range state {
		if s.IsOmitted[i] {
			state[i] = tla.Value{}
		}
	}
	return state
}

// explain returns the states that fit the last call, or that only a chain beyond the constraints does.
func (w *Walker) explain() (fitting []*Visit, hasLeft bool, err error) {
	s, limit := w.harness.Subject, w.harness.maxStates()
	defer func() {
		if fitting != nil && w.explainer.states > int(s.mostStates.Load()) {
			s.mostStates.Store(int64(w.explainer.states))
		}
	}()
	var fitsUnbounded bool
	if s.Unbounded != nil {
		if fitting, err = w.explainer.find(min(limit, eagerStates)); fitting != nil || err != nil {
			return fitting, false, err
		}
		if fitsUnbounded, hasLeft, err = s.Unbounded.judge(s, w.Belief, w.history[len(w.history)-1:], limit); hasLeft || err != nil {
			return nil, hasLeft, err
		}
	}
	fitting, err = w.explainer.find(limit)
	// A variable that is omitted may have left the constraints at an earlier call.
	if fitting == nil && err == nil && !fitsUnbounded && s.Unbounded != nil && len(s.Omitted) > 0 && !s.IsHurried {
		fitsUnbounded, _, err = s.Unbounded.judge(s, []*Visit{{Step: w.Belief[0].Trace()[0]}}, w.history, limit)
	}
	return fitting, fitting == nil && fitsUnbounded, err
}

// maxStates is lower in a hurry: some times what any call has needed.
func (s *Subject) maxStates() int {
	if s.IsHurried {
		return min(s.MaxInternal, max(4*int(s.mostStates.Load()), MaxLookahead))
	}
	return s.MaxInternal
}

// blameNearest makes the fault one at the outcome that is nearest to what the driver did.
func (w *Walker) blameNearest(seen observation) error {
	h, search := &w.harness, w.explainer.last()
	if w.explainer.isPartial() {
		h.remark = fmt.Sprintf("The search for internal steps ended at its limit of %d states (runner.MaxInternal), so it may have missed a long chain that fits.", h.maxStates())
	}
	switch {
	case search.nearest != nil:
		w.at.Store(search.nearest.visit())
		return cmp.Or(h.compareState(&w.at.Load().Step), driver.ErrMismatch)
	case search.wrongResult != nil:
		w.at.Store(search.wrongResult.visit())
		return cmp.Or(h.compareResult(&w.at.Load().Step), ErrWrongResult)
	case seen.isRefused:
		return wrongAnswer(false, driver.ErrRefused)
	}
	return errNotRefused
}
