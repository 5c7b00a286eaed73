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
		seen.result, err = h.Driver.Result(wanted.Label)
		if err != nil {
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
	verdict := fitsNowhere
	if s.Unbounded != nil {
		if fitting, err = w.explainer.find(min(limit, eagerStates)); fitting != nil || err != nil {
			return fitting, false, err
		}
		if verdict, err = s.Unbounded.judge(s, w.Belief, w.history[len(w.history)-1:], min(limit, eagerStates)); verdict == fitsBeyond || err != nil {
			return nil, true, err
		}
	}
	fitting, err = w.explainer.find(limit)
	// The judge gets its full time only now, and all the calls, since an omitted variable may have left the constraints earlier.
	if fitting == nil && err == nil && verdict < fitsWithin && s.Unbounded != nil && !s.IsHurried {
		verdict, err = s.Unbounded.judge(s, []*Visit{{Step: w.Belief[0].Trace()[0]}}, w.history, limit)
	}
	w.isJudgeCut = verdict == undecided
	return fitting, fitting == nil && verdict >= fitsWithin, err
}

// maxStates is lower in a hurry: some times what any call has needed.
func (s *Subject) maxStates() int {
	if s.IsHurried {
		return min(s.MaxInternal, max(4*int(s.mostStates.Load()), eagerStates/4))
	}
	return s.MaxInternal
}

// blameNearest makes the fault one at the outcome that is nearest to what the driver did.
func (w *Walker) blameNearest(seen observation) error {
	h, search := &w.harness, w.explainer.last()
	if w.explainer.isPartial() || w.isJudgeCut {
		h.remark = fmt.Sprintf("The search for internal steps ended at its limit of %d states (runner.MaxInternal), so it may have missed a long chain that fits.", h.MaxInternal)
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
