package replay

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/tlacover/tlacover/go/internal/progress"
	"github.com/tlacover/tlacover/go/internal/replay/bubble"
	"github.com/tlacover/tlacover/go/internal/replay/engine"
	"github.com/tlacover/tlacover/go/internal/replay/explore"
	"github.com/tlacover/tlacover/go/internal/replay/host"
	"github.com/tlacover/tlacover/go/internal/replay/load"
	"github.com/tlacover/tlacover/go/internal/replay/report"
	"github.com/tlacover/tlacover/go/internal/replay/validate"
)

// withReceipt is Run's care of Bazel, for a job on a prepared spec.
func (r Request) withReceipt(job func() error) error {
	if err := host.BeginReplay(); err != nil {
		return err
	}
	err := job()
	hostErr := host.EndReplay()
	if hostErr == nil && r.earnsReceipt(err) {
		hostErr = host.SignPreparedReceipt()
	}
	if hostErr != nil {
		return errors.Join(err, hostErr)
	}
	return err
}

func (r Request) openModel(b engine.Binding) (*explore.Model, string, error) {
	switch err := r.check(); {
	case err != nil:
		return nil, "", err
	case r.Limits.Steps < 1 || r.Limits.Depth < 1 || r.Limits.Duration < 0:
		return nil, "", errors.New("runner.Steps, runner.Depth and -tlacover.duration must be positive, or nothing would be explored")
	case r.Steps != "":
		return nil, "", errors.New("-tlacover.steps names steps of a cover; give Explore the saved trace, with -tlacover.trace")
	case bubble.IsInside():
		return nil, "", errors.New("exploration cannot run inside synctest.Test; give it runner.Synctest() instead")
	}
	types, err := load.SchemaOf(b, "")
	if err != nil {
		return nil, "", err
	}
	spec, caveat, err := load.OpenPrepared(b.Module, r.Prepared)
	if err != nil {
		return nil, "", err
	}
	model, err := explore.NewModel(spec, b, types)
	return model, caveat, err
}

// Explore takes the driver along random behaviours, or along the request's trace. A failure is a *report.Report.
func Explore(b engine.Binding, r Request) (tally explore.Tally, err error) {
	err = r.withReceipt(func() error {
		model, caveat, err := r.openModel(b)
		if err != nil {
			return err
		}
		if r.Trace != "" {
			tally, err = r.exploreTrace(b, model)
			return err
		}
		reporter := progress.New(os.Stderr)
		defer reporter.Stop()
		if tally, err = model.Run(r.Options, r.Limits, reporter); err != nil {
			return err
		}
		if caveat != "" {
			tally.Summary += "\n  " + caveat
		}
		return r.checkLimits(tally.Limits)
	})
	return tally, err
}

func (r Request) exploreTrace(b engine.Binding, model *explore.Model) (tally explore.Tally, err error) {
	if r.FollowsChoices {
		tally.Steps, err = r.followWithSpec(b, model)
	} else {
		var outcome Outcome
		outcome, err = r.followTrace(b)
		tally.Steps = outcome.Steps
	}
	tally.Summary = fmt.Sprintf("replayed one trace of %s, and explored nothing", progress.Count(tally.Steps, "step"))
	return tally, err
}

func (r Request) followWithSpec(b engine.Binding, model *explore.Model) (int64, error) {
	plain := r.Options
	plain.FollowsChoices = false
	trace, err := load.OpenTrace(b, plain, r.Trace, r.Cover)
	if err != nil {
		return 0, err
	}
	if len(trace.Walks) > 1 {
		return 0, fmt.Errorf("%s has several paths; replay it with Run", r.Trace)
	}
	guide, err := model.NewGuide(r.Options)
	if err != nil {
		return 0, err
	}
	steps, err := guide.Follow(r.Trace, trace.Subject.Graph, trace.Walks[0])
	if failure, ok := err.(*report.Report); ok && r.IsByFlag {
		failure.Flags = []string{"-tlacover.trace=" + r.Trace}
	}
	return int64(steps), err
}

// NewFuzzer returns what makes one run for each of a fuzzer's inputs, and shrinks a failure for up to some time.
func NewFuzzer(b engine.Binding, r Request) (run func(input []byte, shrinkTime time.Duration) error, caveat string, err error) {
	model, caveat, err := r.openModel(b)
	if err != nil {
		return nil, "", err
	}
	// One input may well take no step, so a model without any is found by exploring one.
	reporter := progress.New(os.Stderr)
	defer reporter.Stop()
	if _, err := model.Run(r.Options, explore.Limits{Seed: r.Limits.Seed, Steps: 1, Depth: 1}, reporter); err != nil {
		return nil, "", err
	}
	guide, err := model.NewGuide(r.Options)
	if err != nil {
		return nil, "", err
	}
	return func(input []byte, shrinkTime time.Duration) error {
		return r.withReceipt(func() error { return guide.Fuzz(input, r.Limits.Depth, shrinkTime) })
	}, caveat, r.checkLimits(guide.Limits())
}

// Validate checks the run in a file and in the request's merged ones. If no behaviour explains it, the error is a *validate.Rejection.
func Validate(module, path string, r Request) (tally validate.Tally, err error) {
	err = r.withReceipt(func() error {
		if r.MaxStates < 1 {
			return fmt.Errorf("runner.MaxStates(%d) would search nothing; give 1 or more", r.MaxStates)
		}
		spec, caveat, err := load.OpenPrepared(module, r.Prepared)
		paths := append([]string{path}, r.Merged...)
		if err = errors.Join(err, host.Watch(paths...)); err != nil {
			return err
		}
		var inputs []validate.Input
		for _, path := range paths {
			file, err := os.Open(path)
			if err != nil {
				return fmt.Errorf("cannot read the trace: %w; a path counts from the test's folder, and under Bazel the file must be in data", err)
			}
			defer file.Close()
			inputs = append(inputs, validate.Input{Name: path, Reader: file})
		}
		if tally, err = validate.Run(context.Background(), spec, inputs, r.MaxStates); caveat != "" {
			tally.Notes = append(tally.Notes, caveat)
		}
		return err
	})
	return tally, err
}
