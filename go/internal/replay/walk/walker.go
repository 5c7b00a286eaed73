package walk

import (
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/tlacover/tlacover/go/internal/eval/steps"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/replay/driver"
)

// A Visit is a step, with the way to it. Visits share the starts of their traces.
type Visit struct {
	trace.Step
	Parent *Visit
	Depth  int
	// cost is that of the internal steps so far. isChecked is set once the spec's properties are known to hold.
	cost      int
	isChecked bool
}

// Trace returns the steps from an initial state to this one.
func (v *Visit) Trace() trace.Trace {
	t := make(trace.Trace, v.Depth+1)
	for ; v != nil; v = v.Parent {
		t[v.Depth] = v.Step
	}
	return t
}

// A Walker makes calls, and keeps every state of the model that the driver may be in.
// After Begin, each call is an Offer and then a Take, until End.
type Walker struct {
	harness Harness
	// Belief has a visit for each such state. There are several only if the code makes its own choices, and variables are omitted.
	Belief []*Visit
	// Offered is all that the next call may do, and Fitting is what the last one may have done.
	// None fits if it is taken to have left the constraints.
	Offered []Visit
	Fitting []*Visit
	// IsOver is set once no more calls can be judged.
	IsOver bool

	mayRefuse, mayLeave, isJudgeCut bool
	explainer                       *explainer
	history                         []observation
	outcomes                        []trace.Step
	// at is the visit that a fault would be at. The watchdog reads it if the driver hangs.
	at atomic.Pointer[Visit]
	// passed has the ends of this driver's earlier traces: the last one, or with keepsAll all.
	passed   []*Visit
	keepsAll bool
}

// Walk gives some work a walker with a new driver, and returns its fault or nil.
func (s *Subject) Walk(work func(*Walker) error) (found *Fault) {
	s.WalkAtOnce(1, work, func(f *Fault) { found = f })
	return found
}

// WalkAtOnce is Walk for several walkers. It hands over their faults one by one.
func (s *Subject) WalkAtOnce(count int, work func(*Walker) error, onFault func(*Fault)) {
	walkers, jobs := make([]*Walker, count), make([]Job, count)
	for i := range jobs {
		w := &Walker{harness: Harness{Subject: s}, explainer: s.newExplainer()}
		walkers[i], jobs[i] = w, Job{&w.harness, func() error { return work(w) }}
	}
	s.Supervise(jobs, func(job int, f *Fault) {
		if w := walkers[job]; f.IsOnTrace {
			f.Trace = w.at.Load().Trace()
			for _, end := range w.passed {
				f.Earlier = append(f.Earlier, end.Trace())
			}
		}
		onFault(f)
	})
}

// Consult runs a function that asks the model about a visit. Its time is not the driver's, and its error is a fault there.
func (w *Walker) Consult(v *Visit, ask func() error) error {
	w.harness.isPaused.Store(true)
	err := ask()
	w.harness.isPaused.Store(false)
	if err != nil {
		w.at.Store(v)
		w.harness.isOnTrace = errors.Is(err, steps.ErrSpec)
	}
	return err
}

// Begin resets the driver to the state of a step 0.
func (w *Walker) Begin(initial trace.Step) error {
	v := &Visit{Step: initial, isChecked: true}
	w.Belief, w.IsOver = append(w.Belief[:0], v), false
	if err := w.harness.Model.Complete(&v.Step); err != nil {
		return err
	}
	w.explainer.reset()
	w.history = nil
	w.at.Store(v)
	if err := w.harness.Reset(v.State); err != nil {
		return err
	}
	return w.Consult(v, func() error { return w.harness.Model.Check(0, &v.Step) })
}

// End follows a trace that has no fault.
func (w *Walker) End() error {
	if err := w.harness.End(); err != nil {
		return err
	}
	if !w.keepsAll {
		w.passed = w.passed[:0]
	}
	w.passed = append(w.passed, w.Belief[0])
	return nil
}

// Offer lists what a call may do. It reports false if the call must not be made, since in some state of the belief no answer could be judged.
func (w *Walker) Offer(call uint32, mayRefuse bool) (isSafe bool, err error) {
	follows := w.harness.FollowsChoices
	w.Offered, w.mayRefuse, w.mayLeave = w.Offered[:0], mayRefuse, false
	var roles Roles
	for _, from := range w.Belief {
		var mayLeave bool
		err := w.Consult(from, func() (err error) {
			w.outcomes, mayLeave, err = w.harness.Outcomes(w.outcomes[:0], from.StateID, call, mayRefuse)
			return err
		})
		if err != nil || !roles.Admit(w.outcomes) {
			return false, err
		}
		// A driver that is steered stays within the constraints.
		w.mayLeave = w.mayLeave || mayLeave && follows
		for _, step := range w.outcomes {
			if !step.IsOutOfBounds || follows && step.Role == graph.Called {
				w.Offered = append(w.Offered, Visit{Step: step, Parent: from, Depth: from.Depth + 1})
			}
		}
	}
	return len(w.Offered) > 0, nil
}

// Roles are those that a call's outcomes have.
type Roles uint8

// Admit takes the outcomes in one more state of a belief. It reports false if there are none, or if it is then unknown whether the driver is to be called.
func (r *Roles) Admit(outcomes []trace.Step) bool {
	before := *r
	*r = 0
	for i := range outcomes {
		*r |= 1 << outcomes[i].Role
	}
	return *r != 0 && (before == 0 || before == *r)
}

// Take makes the call, and steers for one of the Offered visits. Under FollowsChoices, any other will do too.
func (w *Walker) Take(wanted int) error {
	h, role := &w.harness, w.Offered[wanted].Role
	choice := w.choiceOf(wanted)
	if h.HasInternalSteps {
		return w.takeChain(wanted, choice)
	}
	w.Fitting, w.mayLeave = w.Fitting[:0], w.mayLeave && role == graph.Called
	for i, v := range w.Offered {
		if v.Role != role || i != wanted && !h.FollowsChoices || role == graph.Environment && !w.isChosen(i, choice) {
			continue
		}
		if err := w.complete(&v); err != nil {
			return err
		}
		w.Fitting = append(w.Fitting, &v)
		if i == wanted {
			w.at.Store(&v)
		}
	}
	err := w.call(&w.at.Load().Step)
	if w.mayLeave && (err == driver.ErrMismatch || err == ErrWrongResult) {
		h.Answer()
		w.Fitting, w.IsOver = nil, true
		return nil
	}
	if err != nil {
		return err
	}
	w.at.Store(w.Fitting[0])
	return w.advance()
}

// choiceOf returns the position of an offered visit among those with its parent and role.
func (w *Walker) choiceOf(offered int) (position int) {
	for i := range offered {
		if w.Offered[i].Parent == w.Offered[offered].Parent && w.Offered[i].Role == w.Offered[offered].Role {
			position++
		}
	}
	return position
}

// isChosen picks one of the environment's outcomes from each state of the belief.
func (w *Walker) isChosen(offered, choice int) bool {
	position, next := w.choiceOf(offered), offered+1
	isLast := !slices.ContainsFunc(w.Offered[next:], func(v Visit) bool { return v.Parent == w.Offered[offered].Parent && v.Role == graph.Environment })
	return position == choice || position < choice && isLast
}

func (w *Walker) complete(v *Visit) error {
	err := w.harness.Model.Complete(&v.Step)
	w.harness.isOnTrace = err == nil
	return err
}

// call narrows Fitting down by the driver's answer, its result and its state, in that order.
func (w *Walker) call(wanted *trace.Step) error {
	h := &w.harness
	answer := h.call(wanted)
	if !slices.ContainsFunc(w.Fitting, func(v *Visit) bool { return allows(&v.Step, answer) }) {
		return wrongAnswer(wanted.IsRefusal, answer)
	}
	w.keep(slices.DeleteFunc(w.Fitting, func(v *Visit) bool { return !allows(&v.Step, answer) }))
	if err := w.narrow(h.compareResult); err != nil {
		return err
	}
	return w.narrow(h.compareState)
}

// narrow keeps the visits that pass a comparison, or returns its error if none does.
func (w *Walker) narrow(compare func(*trace.Step) error) (err error) {
	kept := w.Fitting[:0]
	for _, v := range w.Fitting {
		switch err = compare(&v.Step); err {
		case nil:
			kept = append(kept, v)
		case ErrWrongResult, driver.ErrMismatch, errRefusalActs, errEnvironmentActs:
		default:
			return err
		}
	}
	if len(kept) == 0 {
		return err
	}
	w.keep(kept)
	return nil
}

// keep makes sure that a later fault is shown against an outcome that has fitted so far.
func (w *Walker) keep(fitting []*Visit) {
	w.Fitting = fitting
	if !slices.Contains(fitting, w.at.Load()) {
		w.at.Store(fitting[0])
	}
}

// advance checks the spec only now that the driver has followed, so that a fault of the spec is known to be in the code too.
func (w *Walker) advance() error {
	h := &w.harness
	if err := h.conclude(w.Fitting[0].IsRefusal); err != nil {
		return err
	}
	w.IsOver = w.Fitting[0].IsRefusal && h.ResetsAfterRefusal || h.MaxBelief > 0 && len(w.Fitting) > h.MaxBelief ||
		// With omitted variables, a state beyond the constraints can look like one within.
		w.mayLeave && len(h.Omitted) > 0
	for _, v := range w.Fitting {
		w.IsOver = w.IsOver || v.IsOutOfBounds
		if err := w.check(v); err != nil {
			return err
		}
	}
	w.Belief = append(w.Belief[:0], w.Fitting...)
	if len(w.Belief) > 1 {
		isKnown := map[uint32]bool{}
		w.Belief = slices.DeleteFunc(w.Belief, func(v *Visit) bool {
			state := h.Model.Canonical(v.StateID)
			wasKnown := isKnown[state]
			isKnown[state] = true
			return wasKnown
		})
	}
	return nil
}

// check also takes the visits before this one, if the search for internal steps has only now found them.
func (w *Walker) check(v *Visit) error {
	if v.isChecked {
		return nil
	}
	if err := w.check(v.Parent); err != nil {
		return err
	}
	v.isChecked = true
	return w.Consult(v, func() error {
		model, source := w.harness.Model, v.Parent.StateID
		if v.Chain == nil {
			return model.Check(source, &v.Step)
		}
		for i := range v.Chain {
			if err := model.Check(source, &v.Chain[i]); err != nil {
				return fmt.Errorf("%w, after %s", err, w.harness.Call(&v.Chain[i]))
			}
			source = v.Chain[i].StateID
		}
		return nil
	})
}
