// Package stacks tells where a driver's goroutines are, without the runner's own calls.
package stacks

import (
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"
)

// ErrGoexit is for a call that neither returned nor panicked.
var ErrGoexit = errors.New("the driver ended its goroutine, as t.Fatal and t.Skip do; return an error instead")

// An Abort is a panic that ends a step with its Cause, and needs no stack.
type Abort struct{ Cause error }

func (a Abort) Error() string { return a.Cause.Error() }
func (a Abort) Unwrap() error { return a.Cause }

// OfPanic describes a value from recover. The deferred function must call it.
func OfPanic(value any) error {
	if abort, isAbort := value.(Abort); isAbort {
		return abort.Cause
	}
	stack := string(debug.Stack())
	if _, after, found := strings.Cut(stack, "\npanic("); found {
		if lines := strings.SplitN(after, "\n", 3); len(lines) == 3 {
			stack = lines[2]
		}
	}
	return fmt.Errorf("panic: %v\n\n%s", value, withoutRunner(stack))
}

// Current returns the start of this goroutine's stack, such as "goroutine 7 ".
func Current() string {
	name, _, _ := strings.Cut(string(debug.Stack()), "[")
	return name
}

// Of returns the stacks that a function accepts, without those of the runner's own goroutines.
func Of(accepts func(stack string) bool) string {
	const maxShown = 10
	var shown []string
	for stack := range strings.SplitSeq(dumpAll(), "\n\n") {
		if !accepts(stack) {
			continue
		}
		if own := withoutRunner(stack); isOfDriver(own) {
			shown = append(shown, strings.TrimSpace(own))
		}
	}
	if len(shown) > maxShown {
		shown = append(shown[:maxShown], fmt.Sprintf("and %d more", len(shown)-maxShown))
	}
	return strings.Join(shown, "\n\n")
}

func isOfDriver(stack string) bool {
	_, calls, _ := strings.Cut(stack, "\n")
	return calls != "" && !strings.HasPrefix(calls, "internal/synctest.") && !strings.HasPrefix(calls, "testing/synctest.")
}

func dumpAll() string {
	const maxDump = 64 << 20
	for size := 64 << 10; ; size *= 4 {
		dump := make([]byte, size)
		if length := runtime.Stack(dump, true); length < size || size >= maxDump {
			return string(dump[:length])
		}
	}
}

func withoutRunner(stack string) string {
	stack, _, _ = strings.Cut(stack, "\ngithub.com/tlacover/tlacover/go/internal/replay/")
	return stack
}
