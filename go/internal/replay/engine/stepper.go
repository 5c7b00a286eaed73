package engine

import (
	"runtime"
	"sync/atomic"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/notation"
	"github.com/tlacover/tlacover/go/runner/bind"
)

// A stepper takes one driver along walks, and always knows where it is.
type stepper struct {
	*Subject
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

// fault is also called for a stepper that hangs, whose goroutine can no longer hand its fields over.
//
//go:norace
func (s *stepper) fault(cause error) *Fault {
	f := &Fault{Cause: cause, Chunk: -1, Position: s.position, IsOnWalk: s.isWalking, IsClone: s.isClone, hasDriver: s.machine != nil}
	for _, f.Chunk = range s.history {
		f.History = append(f.History, f.Chunk)
	}
	if s.isWalking {
		f.Walk.Start = s.walk.Start
		//lint:ignore S1011 The race detector watches a bulk copy even here.
		for _, edge := range s.walk.Edges[:s.step] {
			f.Walk.Edges = append(f.Walk.Edges, edge)
		}
	}
	return f
}

type preparedStep struct {
	*graph.Label
	target      []bind.Ref
	isAmbiguous bool
}

func (s *stepper) lookUp(index int) preparedStep {
	g, edge := s.Graph, s.walk.Edges[index]
	source := notation.StateAfter(g, s.walk.Start, s.walk.Edges[:index])
	return preparedStep{g.Label(edge), g.State(g.Target[edge]), s.IsAmbiguous(source, edge)}
}

func (s *stepper) reset() error {
	s.step, s.isClone, s.isWalking = 0, false, true
	if err := s.machine.Reset(s.Graph.State(s.walk.Start)); err != nil {
		return err
	}
	return s.compare(s.walk.Start, ErrMismatch)
}

func (s *stepper) compare(state uint32, mismatch error) error {
	if !s.machine.Matches(s.Graph.State(state), s.IsOmitted) {
		return mismatch
	}
	s.answer()
	return nil
}

func (s *stepper) take(steps []preparedStep) error {
	machine, omitted := s.machine, s.IsOmitted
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
			return ErrMismatch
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

// Attempt takes a new driver along walks, and returns nil if it matches throughout.
func (s *Subject) Attempt(walks ...cover.Path) (found *Fault) {
	own := &stepper{Subject: s}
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
	}}}, s.StepTimeout, func(f *Fault) { found = f })
	return found
}
