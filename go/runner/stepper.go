package runner

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync/atomic"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/notation"
	"github.com/tlacover/tlacover/go/runner/bind"
	"github.com/tlacover/tlacover/go/tla"
)

var errMismatch = errors.New("the state differs from the spec's")

// A stepper takes one driver along walks, and always knows where it is.
type stepper struct {
	*subject
	machine bind.Machine
	forks   forks

	// history has the cover's chunks that it has begun.
	history []int
	// position counts the walks before this one, in its chunk or trace.
	position int
	walk     cover.Path
	// step is the one in progress or last taken. Step 0 is Reset.
	step int
	// isWalking is unset while the driver is made, and between walks.
	isWalking bool
	// isClone is set if the walk began on a clone.
	isClone bool
	pulse   atomic.Int32
}

// A fault is where a stepper stopped, and why.
type fault struct {
	cause   error
	history []int
	// chunk is the last of history, or -1.
	chunk, position int
	// walk ends with the step that failed. Without isOnWalk, no step did.
	walk              cover.Path
	isOnWalk, isClone bool
	hasDriver         bool
	// actual is the driver's state, if that is what is wrong.
	actual []tla.Value
}

// fault is also called for a stepper that hangs, whose goroutine can no longer hand its fields over.
//
//go:norace
func (s *stepper) fault(cause error) *fault {
	f := &fault{cause: cause, chunk: -1, position: s.position, isOnWalk: s.isWalking, isClone: s.isClone, hasDriver: s.machine != nil}
	for _, f.chunk = range s.history {
		f.history = append(f.history, f.chunk)
	}
	if s.isWalking {
		f.walk.Start = s.walk.Start
		//lint:ignore S1011 The race detector watches a bulk copy even here.
		for _, edge := range s.walk.Edges[:s.step] {
			f.walk.Edges = append(f.walk.Edges, edge)
		}
	}
	return f
}

// asError is for a fault that is on no walk.
func (f *fault) asError() error {
	if !f.hasDriver {
		return fmt.Errorf("making a driver: %w", f.cause)
	}
	return f.cause
}

func (f *fault) isAt(other *fault) bool {
	return f != nil && f.chunk == other.chunk && f.position == other.position && len(f.walk.Edges) == len(other.walk.Edges)
}

type preparedStep struct {
	*graph.Label
	target      []bind.Ref
	isAmbiguous bool
}

func (s *stepper) lookUp(index int) preparedStep {
	g, edge := s.graph, s.walk.Edges[index]
	source := notation.StateAfter(g, s.walk.Start, s.walk.Edges[:index])
	return preparedStep{g.Label(edge), g.State(g.Target[edge]), s.isAmbiguous(source, edge)}
}

func (s *stepper) reset() error {
	s.step, s.isClone, s.isWalking = 0, false, true
	if err := s.machine.Reset(s.graph.State(s.walk.Start)); err != nil {
		return err
	}
	return s.compare(s.walk.Start, errMismatch)
}

func (s *stepper) compare(state uint32, mismatch error) error {
	if !s.machine.Matches(s.graph.State(state), s.isOmitted) {
		return mismatch
	}
	s.answer()
	return nil
}

func (s *stepper) take(steps []preparedStep) error {
	machine, omitted := s.machine, s.isOmitted
	for i := range steps {
		step := &steps[i]
		s.step++
		if step.isAmbiguous {
			machine.Steer(step.target)
		}
		if err := machine.Step(step.Action, step.Parameters); err != nil {
			return err
		}
		if !machine.Matches(step.target, omitted) {
			return errMismatch
		}
		if s.pulse.Load() != answered {
			s.answer()
		}
	}
	return nil
}

// answer tells the supervisor that a step has ended, or ends a stepper that it has given up on.
func (s *stepper) answer() {
	if s.pulse.Load() != answered && !s.pulse.CompareAndSwap(asked, answered) {
		runtime.Goexit()
	}
}

// advanceTo takes the walk's steps until so many are done.
func (s *stepper) advanceTo(depth int) (err error) {
	for err == nil && s.step < depth {
		err = s.take([]preparedStep{s.lookUp(s.step)})
	}
	return err
}

// attempt takes a new driver along walks, and returns nil if it matches throughout.
func (s *subject) attempt(walks ...cover.Path) (found *fault) {
	own := &stepper{subject: s}
	supervise([]job{{own, func() error {
		for own.position, own.walk = range walks {
			if err := own.reset(); err != nil {
				return err
			}
			if err := own.advanceTo(len(own.walk.Edges)); err != nil {
				return err
			}
		}
		return nil
	}}}, s.stepTimeout, func(f *fault) { found = f })
	return found
}

// upTo returns the walks of an attempt as far as its fault.
func upTo(walks []cover.Path, f *fault) []cover.Path {
	return append(slices.Clone(walks[:f.position]), f.walk)
}

func countSteps(walks []cover.Path) (steps int) {
	for _, walk := range walks {
		steps += len(walk.Edges)
	}
	return steps
}
