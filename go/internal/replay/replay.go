// Package replay runs a model test. Its folders follow a test's way:
//
//	load ─▶ covering or explore ─▶ walk ◀─▶ driver
//	                                 ▼
//	                               blame ─▶ report ◀─ validate
//
// host deals with go test and Bazel.
package replay

import (
	"errors"
	"fmt"
	"os"

	"github.com/tlacover/tlacover/go/internal/model/strict"
	"github.com/tlacover/tlacover/go/internal/progress"
	"github.com/tlacover/tlacover/go/internal/replay/covering"
	"github.com/tlacover/tlacover/go/internal/replay/driver"
	"github.com/tlacover/tlacover/go/internal/replay/driver/bubble"
	"github.com/tlacover/tlacover/go/internal/replay/explore"
	"github.com/tlacover/tlacover/go/internal/replay/host"
	"github.com/tlacover/tlacover/go/internal/replay/load"
	"github.com/tlacover/tlacover/go/internal/replay/report"
	"github.com/tlacover/tlacover/go/internal/replay/validate"
	"github.com/tlacover/tlacover/go/internal/replay/walk"
)

// A Request says what to replay, and how.
type Request struct {
	walk.Options
	// Cover is the path that the test's code gives, or "".
	Cover string
	// Trace is a file to replay in place of the cover's paths, and Steps is the value of -tlacover.steps.
	Trace, Steps string
	// IsByFlag is set if one of those two comes from the command line. It then stands for the cover.
	IsByFlag bool
	// Strict makes a failure of each limit on the pass that the test did not ask for.
	Strict bool
	// Allowed are the names of the limits that it did ask for.
	Allowed []string

	// The rest is for exploration and validation. Prepared is like Cover.
	Prepared string
	Budget   explore.Budget
	// Merged are the files of a run's other processes.
	Merged []string
	Search validate.Options
}

// Run replays a cover or a trace. If the driver does not match, the error is a *report.Report.
func Run(b driver.Binding, r Request) (tally covering.Tally, err error) {
	isInBubble := bubble.IsInside()
	if isInBubble {
		// Only one goroutine at a time may call synctest.Wait.
		r.Workers = min(r.Workers, 1)
	}
	sign := host.SignReceipt
	if r.Trace != "" && !r.IsByFlag {
		// A test's own trace does not stand for the cover.
		sign = func() error { return nil }
	}
	err = r.withReceipt(sign, func() error {
		if tally, err = r.run(b); err != nil {
			return err
		}
		tally.Note(isInBubble, "inside synctest.Test there is one worker and no timeout, unlike under runner.Synctest()")
		return r.checkLimits(tally.Limits)
	})
	return tally, err
}

// withReceipt runs a job, so that Bazel fails the test if that never ends, or is never begun.
func (r Request) withReceipt(sign, job func() error) error {
	if err := host.BeginReplay(); err != nil {
		return err
	}
	err := job()
	hostErr := host.EndReplay()
	if hostErr == nil && r.earnsReceipt(err) {
		hostErr = sign()
	}
	if hostErr != nil {
		return errors.Join(err, hostErr)
	}
	return err
}

// earnsReceipt accepts a failure, which a test of a seeded bug expects, unless the test is strict.
func (r Request) earnsReceipt(err error) bool {
	return err == nil || !r.Strict && (errors.As(err, new(*report.Report)) || errors.As(err, new(*validate.Rejection)))
}

func (r Request) checkLimits(limits []strict.Limit) error {
	if !r.Strict {
		return nil
	}
	return strict.Check(limits, r.Allowed, strict.ByOption)
}

func (r Request) check() error {
	switch {
	case r.Workers < 1:
		return fmt.Errorf("runner.Workers(%d) would replay nothing; give 1 or more", r.Workers)
	case r.MaxInternal < 1:
		return errors.New("runner.MaxInternal must be positive, or no call could be explained")
	case r.StepTimeout < 0:
		return fmt.Errorf("runner.StepTimeout(%s) is negative; give 0 for no limit", r.StepTimeout)
	case r.Refused != nil && len(r.Refused) == 0:
		return errors.New("runner.Refuses names no action; give it the bindings' Action constants")
	case r.ResetsAfterRefusal && r.Refused == nil:
		return errors.New("runner.ResetAfterRefusal does nothing without runner.Refuses; add that, or drop it")
	case r.Synctest && !bubble.IsSupported:
		return errors.New("runner.Synctest needs testing/synctest; use Go 1.25 or later")
	case r.Synctest && bubble.IsInside():
		return errors.New("runner.Synctest makes its own bubbles; take the call out of synctest.Test")
	}
	return nil
}

func (r Request) run(b driver.Binding) (covering.Tally, error) {
	if err := r.check(); err != nil {
		return covering.Tally{}, err
	}
	if r.Trace != "" {
		return r.followFile(b)
	}
	opened, err := load.OpenCover(b, r.Cover)
	if err != nil {
		return covering.Tally{}, err
	}
	defer opened.File.Close()
	reporter := progress.New(os.Stderr)
	defer reporter.Stop()
	reporter.Status("reading the cover")
	if r.Steps != "" {
		return r.followSteps(b, opened.File, reporter)
	}
	session, err := covering.NewShardSession(b, r.Options, opened.File, reporter)
	if err != nil {
		return covering.Tally{}, err
	}
	tally, err := session.Run()
	tally.Checks = append(tally.Checks, opened.Caveat)
	return tally, err
}
