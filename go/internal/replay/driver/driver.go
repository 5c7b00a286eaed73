// Package driver is the seam between the runner and the code under test.
package driver

import (
	"errors"
	"runtime"
	"sync/atomic"

	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/tla"
)

// A Driver takes calls, and shows its state. Any operation can fail, as one in another process would.
// An error is the code's own answer, unless it is a Crash. A Driver in this process may also panic or hang.
type Driver interface {
	Reset(initial []values.Ref) error
	// Steer comes before a call that has several outcomes, with the one that is wanted.
	Steer(target []values.Ref) error
	Call(label *graph.Label) error

	// Returned compares the last call's result with the label's, and Result gives it.
	Returned(label *graph.Label) (bool, error)
	Result(label *graph.Label) (tla.Value, error)
	// Matches reads the state and compares the variables that are not omitted. Actual gives what it last read.
	Matches(want []values.Ref, omitted []bool) (bool, error)
	Actual() ([]tla.Value, error)
	CheckInvariants() error

	// Clone returns nil if the code cannot be copied.
	Clone() (Driver, error)
	TearDown() error
}

// A Batcher is a Driver that can take many steps in one operation, where each is just a call and a comparison of states.
type Batcher interface {
	// Run stops at a call's error, or with ErrMismatch. It counts each step as it begins, and answers as it ends.
	Run(steps []trace.Step, omitted []bool, progress *Progress) error
}

// A Binding is the user's driver, before it knows a model's constants.
type Binding struct {
	Module string
	// Schema is the JSON of the bindings' schema. An untyped driver has none, and takes the cover's.
	Schema string
	// Attach returns what makes drivers. Any goroutine may call that.
	Attach func(trace.Meta, []Invariant) func() (Driver, error)
	// Literals are values that Attach looks for in the table. One that grows must have them already.
	Literals []tla.Value
}

// These are wrapped by the errors of a Driver. ErrRefused is runner.ErrRefused.
var (
	ErrRefused   = errors.New("the step is refused")
	ErrMismatch  = errors.New("the state differs from the spec's")
	ErrInvariant = errors.New("an invariant of the driver is violated")
	ErrHung      = errors.New("the step hangs")
)

// A Crash is an operation that the code did not answer, as when it has panicked in a bubble or its process has died.
type Crash struct{ Cause error }

func (c Crash) Error() string { return c.Cause.Error() }
func (c Crash) Unwrap() error { return c.Cause }

// Progress tells a watchdog on another goroutine that steps still end. That costs a step one atomic load.
type Progress struct {
	// Step is the one under way, or the last. Step 0 is Reset.
	Step  int
	state atomic.Int32
}

const (
	answered = iota
	asked
	abandoned
)

// Answer follows each step. It ends a goroutine that the watchdog has abandoned.
func (p *Progress) Answer() {
	if p.state.Load() != answered {
		p.answerOrExit()
	}
}

func (p *Progress) answerOrExit() {
	if !p.state.CompareAndSwap(asked, answered) {
		runtime.Goexit()
	}
}

// Ask reports whether a step has ended since it was last called.
func (p *Progress) Ask() bool { return p.state.CompareAndSwap(answered, asked) }

// Abandon reports false if the step has ended after all.
func (p *Progress) Abandon() bool { return p.state.CompareAndSwap(asked, abandoned) }
