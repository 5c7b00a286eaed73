package explore

import (
	"cmp"
	"slices"
	"sync/atomic"

	"github.com/tlacover/tlacover/go/internal/eval/machine"
	"github.com/tlacover/tlacover/go/internal/eval/steps"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/internal/replay/engine"
)

const maxInitial, maxBelief = 100_000, 1000

// A visit is a state on a walk, with the step that led there.
type visit struct {
	parent *visit
	depth  int
	state  []V
	// label is None in an initial state. The step is the outcome-th of those that have it.
	label   V
	outcome int
	// These are set once the visit is shown to a driver.
	shown []values.Ref
	call  graph.Label

	isRefusal, isAmbiguous, isOutOfBounds bool
	violated                              error
}

// A walker takes a driver and the spec through the same steps.
type walker struct {
	*translator
	pilot   *engine.Pilot
	initial []*visit
	// belief has the visits that fit all that the driver has done. There are several only if it makes its own choices.
	belief []*visit
	// aim is the visit that a fault would be at. Another goroutine reads it if the driver hangs.
	aim atomic.Pointer[visit]
	// isOver is set once the walk cannot go on.
	isOver bool
	// looksAhead is set while a fault of the spec is shrunk.
	looksAhead bool
	loaded     []V

	candidates []*visit
	outcomes   []engine.Outcome
}

func (m *Model) newWalker(options engine.Options) (*walker, error) {
	t, err := m.newTranslator(options)
	if err != nil {
		return nil, err
	}
	w := &walker{translator: t}
	err = w.Try(func(on *steps.Stepper) {
		w.initial = nil
		on.Seek(machine.Goal{Action: machine.InitialState}, func(V) bool {
			if on.FirstFalseNext(on.Constraints) == nil {
				w.initial = append(w.initial, &visit{state: on.AppendNext(nil), violated: steps.Violated("property", on.FirstFalseNext(on.InitialProperties))})
			}
			return len(w.initial) <= maxInitial
		})
	})
	if err == nil && len(w.initial) == 0 {
		err = errNoWork
	}
	return w, err
}

// evaluate has a visit as the current state. The time that it takes is not the driver's.
func (w *walker) evaluate(at *visit, evaluate func(*steps.Stepper)) error {
	w.pilot.Rest(true)
	defer w.pilot.Rest(false)
	err := w.Try(func(on *steps.Stepper) {
		if on != w.Stepper || !slices.Equal(at.state, w.loaded) {
			on.Load(at.state)
		}
		evaluate(on)
	})
	if w.loaded = at.state; err != nil {
		w.aim.Store(at)
	}
	return err
}

func (w *walker) begin(initial *visit) error {
	w.belief, w.isOver = append(w.belief[:0], initial), false
	if err := w.show(initial); err != nil {
		return err
	}
	w.aim.Store(initial)
	if err := w.pilot.Begin(initial.shown); err != nil {
		return err
	}
	return w.check(initial)
}

// check comes once the driver has followed, so that a fault of the spec is known to be in the code too.
func (w *walker) check(v *visit) error {
	violated := v.violated
	err := w.evaluate(v, func(on *steps.Stepper) {
		violated = cmp.Or(violated, steps.Violated("invariant", on.FirstFalse(on.Invariants)))
	})
	if violated != nil {
		w.aim.Store(v)
	}
	return cmp.Or(err, violated)
}

// offer lists what a call may do. It reports false if one of the states has no answer to it that could be judged.
func (w *walker) offer(label V, mayRefuse bool) (isSafe bool, err error) {
	w.candidates = w.candidates[:0]
	words := w.Words(label)
	for _, from := range w.belief {
		first := len(w.candidates)
		if err := w.evaluate(from, func(on *steps.Stepper) {
			on.Seek(machine.Goal{Action: words[0].Small(), Parameters: words[1:]}, func(V) bool {
				w.addCandidate(on, from, label, first)
				return true
			})
		}); err != nil {
			return false, err
		}
		if len(w.candidates) == first && !mayRefuse {
			return false, nil
		} else if len(w.candidates) == first {
			w.candidates = append(w.candidates, &visit{parent: from, depth: from.depth + 1, state: from.state, label: label, isRefusal: true})
		}
		for _, v := range w.candidates[first:] {
			v.isAmbiguous = len(w.candidates) > first+1
		}
	}
	if !w.subject.FollowsChoices {
		w.candidates = slices.DeleteFunc(w.candidates, func(v *visit) bool { return v.isOutOfBounds })
	}
	return len(w.candidates) > 0, nil
}

func (w *walker) addCandidate(on *steps.Stepper, from *visit, label V, first int) {
	state := on.AppendNext(make([]V, 0, len(from.state)))
	if !slices.ContainsFunc(w.candidates[first:], func(v *visit) bool { return slices.Equal(v.state, state) }) {
		w.candidates = append(w.candidates, &visit{
			parent: from, depth: from.depth + 1, state: state, label: label, outcome: len(w.candidates) - first,
			isOutOfBounds: isOutOfBounds(on), violated: steps.Violated("action property", on.FirstFalse(on.StepProperties)),
		})
	}
}

func isOutOfBounds(on *steps.Stepper) bool {
	return on.FirstFalseNext(on.Constraints) != nil || on.FirstFalse(on.StepConstraints) != nil
}

// take makes the call that has been offered, and steers for one of the candidates.
func (w *walker) take(wanted int) error {
	if !w.subject.FollowsChoices {
		w.candidates, wanted = append(w.candidates[:0], w.candidates[wanted]), 0
	}
	w.outcomes = w.outcomes[:0]
	for _, v := range w.candidates {
		if err := w.show(v); err != nil {
			return err
		}
		w.outcomes = append(w.outcomes, engine.Outcome{Label: &v.call, Target: v.shown, IsRefusal: v.isRefusal})
	}
	w.aim.Store(w.candidates[wanted])
	fitting, err := w.pilot.Call(w.outcomes, wanted, w.candidates[wanted].isAmbiguous)
	first := w.candidates[fitting[0]]
	if w.aim.Store(first); err == nil {
		err = w.pilot.Conclude(first.isRefusal)
	}
	w.belief, w.isOver = w.belief[:0], first.isRefusal && w.subject.ResetsAfterRefusal || len(fitting) > maxBelief
	for i := 0; i < len(fitting) && err == nil; i++ {
		v := w.candidates[fitting[i]]
		if w.isOver = w.isOver || v.isOutOfBounds; v.violated != nil || !slices.Equal(v.state, v.parent.state) {
			err = w.check(v)
		}
		if !w.isOver && !slices.ContainsFunc(w.belief, func(known *visit) bool { return w.IsSame(known.state, v.state) }) {
			w.belief = append(w.belief, v)
		}
	}
	return err
}

// retake makes the call of an earlier visit, if that is still allowed, or still refused.
func (w *walker) retake(old *visit) (isTaken bool, err error) {
	isSafe, err := w.offer(old.label, old.isRefusal)
	if !isSafe || old.isRefusal && !slices.ContainsFunc(w.candidates, func(v *visit) bool { return v.isRefusal }) {
		return false, err
	}
	wanted := slices.IndexFunc(w.candidates, func(v *visit) bool { return slices.Equal(v.state, old.state) })
	if wanted < 0 {
		wanted = old.outcome % len(w.candidates)
	}
	return true, w.take(wanted)
}

// checkDeadlock counts a step that leaves the constraints, as TLC does.
func (w *walker) checkDeadlock() error {
	hasStep, at := !w.spec.Tree.Deadlock, w.belief[0]
	if hasStep {
		return nil
	}
	err := w.evaluate(at, func(on *steps.Stepper) {
		on.Seek(machine.Goal{Action: machine.AnyAction}, func(V) bool {
			hasStep = true
			return false
		})
	})
	if err == nil && !hasStep {
		w.aim.Store(at)
		return errDeadlock
	}
	return err
}

// walkTo returns the visits from an initial state on.
func walkTo(last *visit) []*visit {
	walk := make([]*visit, last.depth+1)
	for v := last; v != nil; v = v.parent {
		walk[v.depth] = v
	}
	return walk
}
