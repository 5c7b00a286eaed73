package engine

import (
	"errors"
	"slices"

	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/runner/bind"
)

// An Outcome is one thing that a call may do. A refusal's Target is the state before it.
type Outcome struct {
	Label     *graph.Label
	Target    []bind.Ref
	IsRefusal bool
}

// choose makes a call, and returns the indexes of the outcomes that fit it. With an error, it returns the one that is nearest.
func (s *stepper) choose(outcomes []Outcome, wanted int, steers bool, fitting []int) ([]int, error) {
	if steers {
		s.machine.Steer(outcomes[wanted].Target)
	}
	err := s.machine.Step(outcomes[wanted].Label.Action, outcomes[wanted].Label.Parameters)
	isRefused := errors.Is(err, ErrRefused)
	for i := range outcomes {
		fitting = append(fitting, i)
	}
	keep := func(fits func(Outcome) bool) bool {
		if !slices.Contains(fitting, wanted) {
			wanted = fitting[0]
		}
		fitting = slices.DeleteFunc(fitting, func(i int) bool { return !fits(outcomes[i]) })
		return len(fitting) > 0
	}
	switch {
	case err != nil && !isRefused || !keep(func(o Outcome) bool { return o.IsRefusal == isRefused }):
		if outcomes[wanted].IsRefusal {
			err = errorOfForbidden(err)
		} else {
			err = errorOfAllowed(err)
		}
	case isRefused && s.ResetsAfterRefusal:
		return fitting, nil
	case !isRefused && !keep(func(o Outcome) bool { return s.hasReturned(o.Label) }):
		err = ErrWrongResult
	case keep(func(o Outcome) bool { return s.machine.Matches(o.Target, s.IsOmitted) }):
		return fitting, nil
	case isRefused:
		err = errRefusalActs
	default:
		err = ErrMismatch
	}
	return append(fitting[:0], wanted), err
}

// A Pilot is a driver whose steps come one by one from elsewhere than a graph. Its faults have no Walk.
type Pilot struct {
	stepper
	fitting []int
}

// Fly gives some work a new driver, and watches over it.
func (s *Subject) Fly(work func(*Pilot) error) (found *Fault) {
	p := &Pilot{stepper: stepper{Subject: s}}
	supervise([]job{{&p.stepper, func() error { return work(p) }}}, s.StepTimeout, func(f *Fault) { found = f })
	return found
}

// Begin resets the driver, and compares its state.
func (p *Pilot) Begin(initial []bind.Ref) error { return p.resetTo(initial) }

// Call takes a step. Its result is that of choose, and is valid until the next call. Conclude must follow if it has no error.
func (p *Pilot) Call(outcomes []Outcome, wanted int, steers bool) (_ []int, err error) {
	p.fitting, err = p.choose(outcomes, wanted, steers, p.fitting[:0])
	return p.fitting, err
}

// Conclude checks the driver's invariants, unless a refusal may have spoiled it.
func (p *Pilot) Conclude(wasRefused bool) error {
	if wasRefused && p.ResetsAfterRefusal {
		p.answer()
		return nil
	}
	return p.conclude()
}

// Rest stops the clock of StepTimeout while the caller works, or starts it again.
func (p *Pilot) Rest(isResting bool) { p.isResting.Store(isResting) }

// End follows a walk that has no fault.
func (p *Pilot) End() { p.endWalk() }
