package runner

import (
	"fmt"
	"testing"
	"time"

	"github.com/tlacover/tlacover/go/internal/replay"
	"github.com/tlacover/tlacover/go/internal/replay/driver/bubble"
	"github.com/tlacover/tlacover/go/internal/replay/host"
	"github.com/tlacover/tlacover/go/internal/replay/validate"
)

// ErrUndecided is what a validation's error wraps if the search has met a limit. The run may be right or wrong.
var ErrUndecided = validate.ErrUndecided

// Merge names the traces of a run's other processes, for [Validate].
func Merge(paths ...string) Option {
	return func(s *settings) { s.Merged = append(s.Merged, paths...) }
}

// MaxStates sets how many states a validation may hold at once. The default is five million.
func MaxStates(count int) Option { return func(s *settings) { s.Search.MaxStates = count } }

// MaxInternal sets how many states may be tried by internal steps, before one explains a call or an event.
// The default is 20,000 for a call, and 100,000 for an event.
func MaxInternal(count int) Option {
	return func(s *settings) { s.MaxInternal, s.Search.MaxInternal = count, count }
}

// MaxMemory sets about how many bytes a validation may hold at once. The default is 768 MiB.
func MaxMemory(bytes int) Option { return func(s *settings) { s.Search.MaxBytes = bytes } }

// MaxDuration sets how long a validation may take. The default is two hours, or for [Validate] most of the time that the test has left.
func MaxDuration(limit time.Duration) Option {
	return func(s *settings) { s.Search.MaxDuration = limit }
}

// A Validation tells of a run that the spec explains.
type Validation struct {
	Events int64

	summary string
}

// String sums the validation up, with what it left open.
func (v Validation) String() string { return v.summary }

// A Rejection is the furthest event of a run that no behaviour of the spec explains.
type Rejection struct {
	File string
	Line int

	found *validate.Rejection
}

// Error returns the whole explanation.
func (r *Rejection) Error() string { return r.found.Error() }

// Unwrap returns an error that wraps [ErrSpec], or nil.
func (r *Rejection) Unwrap() error { return r.found.Unwrap() }

// Validate fails the test unless some behaviour of the module's prepared spec explains the trace in a file. It saves a rejection as a page.
func Validate(t testing.TB, module, path string, options ...Option) {
	t.Helper()
	// A test that go test ends would not say how far it got.
	if test, ok := t.(*testing.T); ok && !bubble.IsInside() {
		if deadline, has := test.Deadline(); has {
			options = append([]Option{MaxDuration(min(max(time.Until(deadline)/20*19, 1), validate.DefaultOptions.MaxDuration))}, options...)
		}
	}
	result, err := TryValidate(module, path, options...)
	if rejection, ok := err.(*Rejection); ok {
		t.Fatal(rejection.Error() + rejection.found.Advice(t.Name(), *outputFlag, host.RerunCommand(t.Name(), nil)))
	}
	if err != nil {
		t.Fatal(err)
	}
	fmt.Printf("tlacover: %s: %s\n", t.Name(), result)
}

// TryValidate is Validate without a test. If no behaviour explains the trace, the error is a *Rejection.
func TryValidate(module, path string, options ...Option) (Validation, error) {
	tally, err := replay.Validate(module, path, newSettings(options).Request)
	if found, ok := err.(*validate.Rejection); ok {
		return Validation{}, &Rejection{found.File, found.Line, found}
	}
	if err != nil {
		return Validation{}, err
	}
	return Validation{tally.Events, tally.String()}, nil
}
