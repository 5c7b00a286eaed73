package walk

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/internal/eval/steps"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/replay/driver"
	"github.com/tlacover/tlacover/go/internal/replay/driver/bubble"
	"github.com/tlacover/tlacover/go/tla"
)

// These are causes of a fault, beside the driver's errors and the model's.
var (
	ErrBadClone    = errors.New("the state was right, but a clone made here is not; Clone must copy all that a step can change")
	ErrWrongResult = errors.New("the result differs from the spec's")
	errNotRefused  = errors.New("the spec forbids this step here, but the driver took it; it must return runner.ErrRefused")
	errRefusalActs = errors.New("the step was refused, but the state has changed")

	errEnvironmentActs = errors.New("this step is the environment's, but it changes a variable that is compared\n" +
		"  leave that out with runner.Omit or runner.Only, and give the code's own part of it to --observe")
)

// A Fault is where a driver stopped, and why.
type Fault struct {
	Cause error
	// Trace ends with the step that failed. Earlier are some that the same driver passed just before it.
	Trace   trace.Trace
	Earlier []trace.Trace
	// IsOnTrace is unset for a plain error, such as that of making a driver. There is then no Trace.
	IsOnTrace bool
	// IsAtEnd is set if the trace has passed, and the TearDown after it has not. That is only under Synctest.
	IsAtEnd bool
	// IsAfterWork is set if all else has passed, and the last TearDown has not.
	IsAfterWork bool
	IsOnClone   bool
	// Actual is the driver's state, and Result what it returned, if that is what is wrong.
	Actual []tla.Value
	Result tla.Value
	// Remark is a sentence on a limit that the search for internal steps has met, or "".
	Remark string
}

// Traces returns the earlier ones, and then the fault's own.
func (f *Fault) Traces() []trace.Trace { return append(slices.Clip(f.Earlier), f.Trace) }

// IsOfState reports whether the state differs.
func (f *Fault) IsOfState() bool {
	return f.Cause == driver.ErrMismatch || f.Cause == ErrBadClone || f.Cause == errRefusalActs || f.Cause == errEnvironmentActs
}

// IsOfSpec reports whether the spec violates a property, or cannot be evaluated.
func (f *Fault) IsOfSpec() bool { return errors.Is(f.Cause, steps.ErrSpec) }

// IsTimeout reports whether a step still runs. A deadlock in a bubble is a hang too, but is seen at once.
func (f *Fault) IsTimeout() bool {
	return errors.Is(f.Cause, driver.ErrHung) && !errors.Is(f.Cause, bubble.ErrDeadlock)
}

// IsAt reports whether there is a fault, and at the same step as the other.
func (f *Fault) IsAt(other *Fault) bool {
	return f != nil && f.IsAtEnd == other.IsAtEnd && len(f.Earlier) == len(other.Earlier) && len(f.Trace) == len(other.Trace)
}

// Action returns the call that failed.
func (s *Subject) Action(f *Fault) string {
	if f.IsAtEnd {
		return "TearDown"
	}
	return s.Call(f.Trace.Last())
}

// Remarks returns whole lines on what internal steps mean for a fault.
func (s *Subject) Remarks(f *Fault) (lines string) {
	if s.HasInternalSteps && f.Trace.Len() > 0 && f.IsOfState() {
		lines = "No chain of internal steps leads to the code's state. The last step shows the nearest outcome.\n"
	}
	if f.Remark != "" {
		lines += f.Remark + "\n"
	}
	return lines
}

// Headline describes a fault in one line.
func (s *Subject) Headline(f *Fault) string {
	cause, _, _ := strings.Cut(f.Cause.Error(), "\n")
	headline := fmt.Sprintf("step %d, %s: %s", f.Trace.Len(), s.Action(f), cause)
	if f.IsAtEnd {
		return "after " + headline
	}
	return headline
}

func isRefusal(answer error) bool { return errors.Is(answer, driver.ErrRefused) && !isCrash(answer) }
func isCrash(answer error) bool   { return errors.As(answer, new(driver.Crash)) }

// wrongAnswer returns the cause of a fault, for a call's answer that the step does not allow.
func wrongAnswer(isForbidden bool, answer error) error {
	switch {
	case isForbidden && answer == nil:
		return errNotRefused
	case isForbidden && !isCrash(answer):
		return fmt.Errorf("the spec forbids this step here, but the driver's error does not wrap runner.ErrRefused: %w", answer)
	case isRefusal(answer):
		return fmt.Errorf("the spec allows this step here, but the driver says: %w", answer)
	}
	return answer
}
