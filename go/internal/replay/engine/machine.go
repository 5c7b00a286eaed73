package engine

import (
	"errors"
	"fmt"

	"github.com/tlacover/tlacover/go/runner/bind"
	"github.com/tlacover/tlacover/go/tla"
)

// An Invariant is the user's check of a driver.
type Invariant struct {
	// Fits returns an error if Check is for another type of driver.
	Fits, Check func(driver any) error
}

// A fullMachine is what a Subject makes if it needs more than the first release's bindings could do.
type fullMachine interface {
	bind.Machine
	bind.Returner
	checkInvariants() error
}

type completed struct {
	bind.Machine
	invariants []Invariant
}

func complete(machine bind.Machine, invariants []Invariant) (fullMachine, error) {
	for _, invariant := range invariants {
		holder, ok := machine.(bind.Holder)
		err := errors.New("runner.Invariant needs newer bindings; run `go generate`, or `tlacover gen`")
		if ok {
			err = invariant.Fits(holder.Driver())
		}
		if err != nil {
			machine.TearDown()
			return nil, err
		}
	}
	return completed{machine, invariants}, nil
}

func (c completed) Clone() bind.Machine {
	if clone := c.Machine.Clone(); clone != nil {
		return completed{clone, c.invariants}
	}
	return nil
}

func (c completed) Returned(action int, want bind.Ref) bool {
	return c.Machine.(bind.Returner).Returned(action, want)
}

func (c completed) Result(action int) tla.Value { return c.Machine.(bind.Returner).Result(action) }

func (c completed) checkInvariants() error {
	for _, invariant := range c.invariants {
		if err := invariant.Check(c.Machine.(bind.Holder).Driver()); err != nil {
			return fmt.Errorf("%w: %w", ErrInvariant, err)
		}
	}
	return nil
}

// makeMachine makes one driver at a time, so that newDriver need not be safe for concurrent use.
func (s *Subject) makeMachine() (bind.Machine, error) {
	s.Making.Lock()
	defer s.Making.Unlock()
	machine, err := s.newMachine()
	if err != nil || !s.hasResults && s.Invariants == nil && !s.Synctest {
		return machine, err
	}
	return complete(machine, s.Invariants)
}
