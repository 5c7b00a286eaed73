package driver

import (
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/internal/replay/driver/bubble"
	"github.com/tlacover/tlacover/go/tla"
)

// ErrSharedClock means that a replay in bubbles must do without clones.
var ErrSharedClock = errors.New("time has passed for a clone that was set aside")

// A sharedBubble holds a driver and its clones, and ends with the last of them.
type sharedBubble struct {
	*bubble.Bubble
	drivers int
	current *atomic.Pointer[bubble.Bubble]
}

func (b *sharedBubble) do(operation func() error) error {
	b.current.Store(b.Bubble)
	before := b.Now
	var answer error
	switch err := b.Do(func() { answer = operation() }); {
	case err == bubble.ErrDeadlock:
		return Crash{fmt.Errorf("%w: %w\n\n%s", ErrHung, err, b.Stacks())}
	case err != nil:
		return Crash{err}
	case b.drivers > 1 && !b.Now.Equal(before):
		return Crash{ErrSharedClock}
	}
	return answer
}

func ask[T any](b *sharedBubble, operation func() (T, error)) (value T, err error) {
	err = b.do(func() (err error) {
		value, err = operation()
		return err
	})
	return value, err
}

// A bubbled driver does each operation in its bubble, and then waits until all goroutines there are blocked.
type bubbled struct {
	*sharedBubble
	inner Driver
}

// InBubble makes a driver in a new testing/synctest bubble. Each operation stores its bubble in current, for a watchdog.
func InBubble(newDriver func() (Driver, error), current *atomic.Pointer[bubble.Bubble]) (Driver, error) {
	b := &sharedBubble{Bubble: bubble.Start(), drivers: 1, current: current}
	inner, err := ask(b, newDriver)
	if err != nil {
		// The error of making it says more than what it left behind.
		go b.End()
		return nil, err
	}
	return bubbled{b, inner}, nil
}

func (b bubbled) TearDown() error {
	if err := b.do(b.inner.TearDown); err != nil {
		return err
	}
	b.drivers--
	if b.drivers > 0 {
		return nil
	}
	err := b.End()
	if err == bubble.ErrDeadlock {
		return errors.New("a goroutine is left behind\n\n" + b.Stacks())
	}
	return err
}

func (b bubbled) Clone() (Driver, error) {
	clone, err := ask(b.sharedBubble, b.inner.Clone)
	if clone == nil || err != nil {
		return nil, err
	}
	b.drivers++
	return bubbled{b.sharedBubble, clone}, nil
}

func (b bubbled) Reset(initial []values.Ref) error {
	return b.do(func() error { return b.inner.Reset(initial) })
}

func (b bubbled) Steer(target []values.Ref) error {
	return b.do(func() error { return b.inner.Steer(target) })
}

func (b bubbled) Call(label *graph.Label) error {
	return b.do(func() error { return b.inner.Call(label) })
}

func (b bubbled) Returned(label *graph.Label) (bool, error) {
	return ask(b.sharedBubble, func() (bool, error) { return b.inner.Returned(label) })
}

func (b bubbled) Result(label *graph.Label) (tla.Value, error) {
	return ask(b.sharedBubble, func() (tla.Value, error) { return b.inner.Result(label) })
}

func (b bubbled) Matches(want []values.Ref, omitted []bool) (bool, error) {
	return ask(b.sharedBubble, func() (bool, error) { return b.inner.Matches(want, omitted) })
}

func (b bubbled) Actual() ([]tla.Value, error) { return ask(b.sharedBubble, b.inner.Actual) }
func (b bubbled) CheckInvariants() error       { return b.do(b.inner.CheckInvariants) }
