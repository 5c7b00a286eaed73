package eval

import (
	"cmp"
	"errors"
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/machine"
	"github.com/tlacover/tlacover/go/internal/eval/tree"
	"github.com/tlacover/tlacover/go/internal/model/graph"
)

// A FailureKind tells what is wrong with a model.
type FailureKind int

// The kinds of failure.
const (
	Invariant FailureKind = iota
	InitialProperty
	StepProperty
	Deadlock
	FalseAssumption
	// MergingView is a VIEW that is no tuple of variables, and takes two states for one.
	MergingView
	// Evaluation has a Cause.
	Evaluation
)

// A Failure is the evaluator's verdict against a model.
type Failure struct {
	Kind FailureKind
	// Name is that of the formula, and Place that of an assumption.
	Name  string
	Place tree.Place
	Cause *machine.Error
	// Trace is a shortest one that shows the failure. It is nil if no state does.
	Trace *graph.Walk
}

func (f *Failure) Error() string { return "the model fails" }

// A finding is a failure as a worker finds it: in a state, or in a step from there.
type finding struct {
	Failure
	state uint32
	next  []heap.V
	label heap.V
}

func (w *worker) findingOf(err error) *finding {
	var cause *machine.Error
	if !errors.As(err, &cause) {
		return nil
	}
	return &finding{Failure: Failure{Kind: Evaluation, Cause: cause}, state: w.source}
}

func (f *finding) isStopped() bool { return f.Cause != nil && f.Cause.Kind == machine.Stopped }

// isFinal is set for a finding after which the rest of the level is not worth its time.
func (f *finding) isFinal() bool { return f.Cause != nil && f.Cause.Kind >= machine.Unsupported }

// earlier returns the one of two findings in a level that is to be reported. Either may be nil.
func (w *worker) earlier(a, b *finding) *finding {
	switch {
	case a == nil || b != nil && a.isStopped():
		return b
	case b == nil || b.isStopped() || a.state == noParent:
		return a
	case b.state == noParent:
		return b
	}
	states := w.explorer.states
	if cmp.Or(cmp.Compare(len(a.next), len(b.next)), w.CompareAll(states.state(a.state), states.state(b.state))) <= 0 {
		return a
	}
	return b
}

// explain gives a finding its trace.
func (e *explorer) explain(f *finding) error {
	e.stop.Store(false)
	if f.Cause != nil && f.Cause.Kind < machine.Exhausted {
		f.Cause = cmp.Or(e.preciseCause(f), f.Cause)
	}
	if f.state == noParent && f.next == nil || f.Cause != nil && (f.Cause.Kind == machine.Unsupported || f.Cause.Kind == machine.Internal) {
		return &f.Failure
	}
	var states [][]heap.V
	for number := f.state; number != noParent; number = e.states.parent(number) {
		states = append(states, e.states.state(number))
	}
	slices.Reverse(states)
	w := e.workers[0]
	w.Print = nil
	var labels []heap.V
	for i := 1; i < len(states); i++ {
		label, err := w.labelBetween(states[i-1], states[i])
		if err != nil {
			return err
		}
		labels = append(labels, label)
	}
	if f.next != nil {
		if states = append(states, f.next); len(states) > 1 {
			labels = append(labels, f.label)
		}
	}
	var err error
	f.Trace, err = e.exportWalk(states, labels)
	if err != nil {
		return err
	}
	return &f.Failure
}

// preciseCause meets an error again on a machine that keeps equal expressions apart. It returns nil if that fails.
func (e *explorer) preciseCause(f *finding) *machine.Error {
	w, again := e.newWorker(true)
	if again == nil && f.state == noParent {
		again = w.begin()
	} else if again == nil {
		again = w.guarded(func() { w.expand(f.state) })
	}
	if again == nil || again.Cause == nil || again.Cause.Kind != f.Cause.Kind {
		return nil
	}
	return again.Cause
}

func (w *worker) labelBetween(source, target []heap.V) (label heap.V, err error) {
	err = w.Guard(func() {
		w.Load(source)
		w.Successors(func() bool {
			if slices.Equal(w.Next(), target) && w.FirstFalse(w.StepConstraints) == nil {
				label = w.Label()
			}
			return label == heap.None
		})
	})
	if err == nil && label == heap.None {
		err = errors.New("a step of the trace cannot be found again")
	}
	return label, err
}
