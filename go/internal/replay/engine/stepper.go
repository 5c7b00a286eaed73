package engine

import (
	"errors"
	"fmt"
	"runtime"
	"sync/atomic"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/replay/bubble"
	"github.com/tlacover/tlacover/go/runner/bind"
)

// A stepper takes one driver along walks, and always knows where it is.
type stepper struct {
	*Subject
	// Under Synctest, machine is nil between walks.
	machine bind.Machine
	forks   forks
	// refuser is nil unless the stepper adds refusals to its walks.
	refuser *refuser

	// history has the session's pieces that it has begun.
	history []int
	// position counts the walks before this one, in its chunk or trace.
	position int
	walk     cover.Path
	previous []cover.Path
	// step is the one in progress or last taken. Step 0 is Reset.
	step int
	// action is that of the last step whose result was compared.
	action int
	// isWalking is unset while the driver is made, and between walks.
	isWalking bool
	// isClone is set if the walk began on a clone.
	isClone, isDetour, isAtEnd bool
	pulse                      atomic.Int32
	isResting                  atomic.Bool
	bubble                     atomic.Pointer[bubble.Bubble]
}

// fault is also called for a stepper that hangs, whose goroutine can no longer hand its fields over.
//
//go:norace
func (s *stepper) fault(cause error) *Fault {
	f := &Fault{
		Cause: cause, piece: -1, Position: s.position, IsOnWalk: s.isWalking, IsClone: s.isClone, IsAtEnd: s.isAtEnd,
		hasDriver: s.machine != nil || s.isAtEnd, isDetour: s.isDetour, previous: s.previous,
	}
	for _, f.piece = range s.history {
		f.history = append(f.history, f.piece)
	}
	if !s.isWalking {
		return f
	}
	f.Walk.Start = s.walk.Start
	//lint:ignore S1011 The race detector watches a bulk copy even here.
	for _, edge := range s.walk.Edges[:s.step] {
		f.Walk.Edges = append(f.Walk.Edges, edge)
	}
	if s.refuser != nil {
		s.addRefusals(f)
	}
	return f
}

type preparedStep struct {
	*graph.Label
	target []bind.Ref
	// isPlain is set if the step is just a call and a comparison.
	isPlain, isAmbiguous, isRefusal bool
}

func (s *stepper) lookUp(index int) preparedStep {
	g, edge := s.Graph, s.walk.Edges[index]
	source := g.StateAfter(s.walk.Start, s.walk.Edges[:index])
	if graph.IsRefusal(edge) {
		return preparedStep{Label: g.Label(edge), target: g.State(source), isRefusal: true}
	}
	isAmbiguous := s.IsAmbiguous(source, edge)
	isPlain := !isAmbiguous && !s.hasResults && s.Invariants == nil && s.Refused == nil
	return preparedStep{g.Label(edge), g.State(g.Target[edge]), isPlain, isAmbiguous, false}
}

func (s *stepper) reset() error {
	if err := s.resetTo(s.Graph.State(s.walk.Start)); err != nil {
		return err
	}
	return s.tryRefusals()
}

func (s *stepper) resetTo(initial []bind.Ref) (err error) {
	s.step, s.isClone, s.isAtEnd, s.isWalking = 0, false, false, true
	s.refuser.rewind(-1)
	if s.Synctest {
		if s.machine, err = s.makeInBubble(); err != nil {
			s.isWalking = false
			return err
		}
	}
	if err := s.machine.Reset(initial); err != nil {
		return err
	}
	return s.compare(initial, ErrMismatch)
}

// endWalk gives each walk a bubble of its own, so that what is left behind can be blamed on it.
func (s *stepper) endWalk() {
	if s.Synctest {
		spent := s.machine
		s.machine, s.isAtEnd = nil, true
		spent.TearDown()
		s.answer()
	}
	s.isWalking = false
}

func (s *stepper) compare(want []bind.Ref, mismatch error) error {
	if !s.machine.Matches(want, s.IsOmitted) {
		return mismatch
	}
	return s.conclude()
}

// conclude ends a step whose state matches.
func (s *stepper) conclude() error {
	if s.Invariants != nil {
		if err := s.machine.(fullMachine).checkInvariants(); err != nil {
			return err
		}
	}
	s.answer()
	return nil
}

func (s *stepper) take(steps []preparedStep) error {
	machine, omitted := s.machine, s.IsOmitted
	for i := range steps {
		step := &steps[i]
		s.step++
		if !step.isPlain {
			if err := s.takeWithCare(step); err != nil {
				return err
			}
			continue
		}
		if err := machine.Step(step.Action, step.Parameters); err != nil {
			return errorOfAllowed(err)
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

func (s *stepper) takeWithCare(step *preparedStep) error {
	if step.isRefusal {
		return s.expectRefusal(step.Label, step.target)
	}
	if step.isAmbiguous {
		s.machine.Steer(step.target)
	}
	if err := s.machine.Step(step.Action, step.Parameters); err != nil {
		return errorOfAllowed(err)
	}
	if !s.hasReturned(step.Label) {
		return ErrWrongResult
	}
	if err := s.compare(step.target, ErrMismatch); err != nil {
		return err
	}
	return s.tryRefusals()
}

func (s *stepper) hasReturned(label *graph.Label) bool {
	s.action = label.Action
	return !s.hasResults || s.machine.(fullMachine).Returned(label.Action, label.Result())
}

// errorOfAllowed returns the cause of a fault, given the driver's error at a step that the spec allows.
func errorOfAllowed(err error) error {
	if errors.Is(err, ErrRefused) {
		return fmt.Errorf("the spec allows this step here, but the driver says: %w", err)
	}
	return err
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

// takeWalk takes all of a walk, from Reset.
func (s *stepper) takeWalk(walk cover.Path) error {
	s.walk = walk
	if err := s.reset(); err != nil {
		return err
	}
	if err := s.advanceTo(len(walk.Edges)); err != nil {
		return err
	}
	s.endWalk()
	return nil
}
