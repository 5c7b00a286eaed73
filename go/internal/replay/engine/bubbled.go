package engine

import (
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/tlacover/tlacover/go/internal/replay/bubble"
	"github.com/tlacover/tlacover/go/internal/replay/stacks"
	"github.com/tlacover/tlacover/go/runner/bind"
	"github.com/tlacover/tlacover/go/tla"
)

var errSharedClock = errors.New("time has passed for a clone that was set aside")

// A home is the bubble of a driver and its clones. It ends with the last of them.
type home struct {
	*bubble.Bubble
	drivers int
	// current tells the stepper's supervisor which bubble is at work.
	current *atomic.Pointer[bubble.Bubble]
}

func (h *home) do(call func()) {
	h.current.Store(h.Bubble)
	before := h.Now
	switch err := h.Do(call); {
	case err == bubble.ErrDeadlock:
		panic(stacks.Abort{Cause: fmt.Errorf("%w: %w\n\n%s", ErrHung, err, h.Stacks())})
	case err != nil:
		panic(stacks.Abort{Cause: err})
	case h.drivers > 1 && !h.Now.Equal(before):
		panic(stacks.Abort{Cause: errSharedClock})
	}
}

// A bubbled machine passes every call into its bubble, and so waits after each until all is blocked.
type bubbled struct {
	*home
	inner fullMachine
}

func (s *stepper) makeInBubble() (machine bind.Machine, err error) {
	h := &home{Bubble: bubble.Start(), drivers: 1, current: &s.bubble}
	defer func() {
		if machine == nil {
			// The error of making it says more than what it left behind.
			go h.End()
		}
	}()
	var inner bind.Machine
	if h.do(func() { inner, err = s.makeMachine() }); err != nil {
		return nil, err
	}
	return bubbled{h, inner.(fullMachine)}, nil
}

func (b bubbled) TearDown() {
	b.do(b.inner.TearDown)
	if b.drivers--; b.drivers > 0 {
		return
	}
	if err := b.End(); err == bubble.ErrDeadlock {
		panic(stacks.Abort{Cause: &leakError{b.Stacks()}})
	} else if err != nil {
		panic(stacks.Abort{Cause: err})
	}
}

type leakError struct{ stacks string }

func (e *leakError) Error() string { return "a goroutine is left behind\n\n" + e.stacks }

func (b bubbled) Clone() bind.Machine {
	var clone bind.Machine
	if b.do(func() { clone = b.inner.Clone() }); clone == nil {
		return nil
	}
	b.drivers++
	return bubbled{b.home, clone.(fullMachine)}
}

func (b bubbled) Reset(initial []bind.Ref) (err error) {
	b.do(func() { err = b.inner.Reset(initial) })
	return err
}

func (b bubbled) Step(action int, parameters []bind.Ref) (err error) {
	b.do(func() { err = b.inner.Step(action, parameters) })
	return err
}

func (b bubbled) Steer(target []bind.Ref) { b.do(func() { b.inner.Steer(target) }) }

func (b bubbled) Matches(want []bind.Ref, omitted []bool) (matches bool) {
	b.do(func() { matches = b.inner.Matches(want, omitted) })
	return matches
}

func (b bubbled) Actual() (actual []tla.Value) {
	b.do(func() { actual = b.inner.Actual() })
	return actual
}

func (b bubbled) Returned(action int, want bind.Ref) (matches bool) {
	b.do(func() { matches = b.inner.Returned(action, want) })
	return matches
}

func (b bubbled) Result(action int) (result tla.Value) {
	b.do(func() { result = b.inner.Result(action) })
	return result
}

func (b bubbled) checkInvariants() (err error) {
	b.do(func() { err = b.inner.checkInvariants() })
	return err
}
