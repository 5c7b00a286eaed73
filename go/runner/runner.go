// Package runner replays a cover against a driver. A cover is a file of paths that together take
// every transition of a TLA+ spec, and a driver makes your code take the spec's steps.
//
// Tests reach it through the Run and Replay of their generated bindings, and use its options and results:
//
//	func TestModel(t *testing.T) { model.Run(t, newDriver, runner.Omit(model.VarHistory)) }
//
// Run compares the driver's state with the spec's after every step. At the first difference it
// finds out what is to blame, shortens the trace, and fails the test with a report. Replay returns
// that report as a [Failure], so that a test can show that a seeded bug is caught.
//
// The cover is the file given with [CoverFile], or else the one that the
// environment variable TLACOVER_COVER names, or else Module.cover in the test's
// folder or in its testdata. One that is older than its spec is refused.
//
// Past a cover's bounds, [Explore] takes the same driver along random behaviours of a larger model,
// and [Validate] checks a run that the bindings' Recorder has written down.
package runner

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/replay"
	"github.com/tlacover/tlacover/go/internal/replay/driver"
	"github.com/tlacover/tlacover/go/internal/replay/host"
	"github.com/tlacover/tlacover/go/internal/replay/report"
	"github.com/tlacover/tlacover/go/runner/bind"
)

// Run replays this shard's part of the cover, and fails the test unless the driver matches.
// It saves a failure as a trace and as a page.
func Run(t testing.TB, model bind.Model, options ...Option) {
	t.Helper()
	run(t, driver.Typed(model), options)
}

// Replay replays the whole cover. If the driver does not match, the error is a *Failure.
func Replay(model bind.Model, options ...Option) (Result, error) {
	return replayWhole(driver.Typed(model), options)
}

func replayWhole(b driver.Binding, options []Option) (Result, error) {
	tally, err := replay.Run(b, newSettings(options).Request)
	if failure, ok := err.(*report.Report); ok {
		err = failureOf(failure)
	}
	return resultOf(tally), err
}

func run(t testing.TB, b driver.Binding, options []Option) {
	t.Helper()
	s := newSettings(options)
	var err error
	s.Shard, err = host.CurrentShard()
	if err != nil {
		t.Fatal(err)
	}
	s.applyFlags()
	if s.IsByFlag && s.Shard.Index > 0 {
		if err := host.SignReceipt(); err != nil {
			t.Fatal(err)
		}
		t.Skip("the first shard replays the trace")
	}
	tally, err := replay.Run(b, s.Request)
	failIf(t, err)
	summary := slices.DeleteFunc(append([]string{resultOf(tally).String()}, tally.Checks...), func(part string) bool { return part == "" })
	// Unlike t.Log, this shows in a passing test's log without -v.
	fmt.Printf("tlacover: %s%s: %s\n", t.Name(), s.Shard, strings.Join(append([]string{strings.Join(summary, "; ")}, tally.Details...), "\n  "))
}

// failIf saves a failure's trace and page, and ends the test.
func failIf(t testing.TB, err error) {
	t.Helper()
	if failure, ok := err.(*report.Report); ok {
		t.Fatal(failure.Error() + failure.Advice(t.Name(), *outputFlag))
	}
	if err != nil {
		t.Fatal(err)
	}
}
