package replay

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/tlacover/tlacover/go/internal/progress"
	"github.com/tlacover/tlacover/go/internal/replay/covering"
	"github.com/tlacover/tlacover/go/internal/replay/driver"
	"github.com/tlacover/tlacover/go/internal/replay/driver/bubble"
	"github.com/tlacover/tlacover/go/internal/replay/explore"
	"github.com/tlacover/tlacover/go/internal/replay/host"
	"github.com/tlacover/tlacover/go/internal/replay/load"
	"github.com/tlacover/tlacover/go/internal/replay/validate"
)

func (r Request) newExplorer(b driver.Binding) (*explore.Explorer, string, error) {
	switch err := r.check(); {
	case err != nil:
		return nil, "", err
	case r.Budget.Steps < 1 || r.Budget.Depth < 1 || r.Budget.Duration < 0:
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
	explorer, err := explore.New(spec, b, types)
	return explorer, caveat, err
}

// Explore takes the driver along random behaviours, or along the request's trace. A failure is a *report.Report.
func Explore(b driver.Binding, r Request) (tally explore.Tally, err error) {
	err = r.withReceipt(host.SignPreparedReceipt, func() error {
		explorer, caveat, err := r.newExplorer(b)
		if err != nil {
			return err
		}
		if r.Trace != "" {
			tally, err = r.exploreTrace(b, explorer)
			return cmp.Or(err, r.checkLimits(tally.Limits))
		}
		reporter := progress.New(os.Stderr)
		defer reporter.Stop()
		if tally, err = explorer.Run(r.Options, r.Budget, reporter); err != nil {
			return err
		}
		if caveat != "" {
			tally.Text += "\n  " + caveat
		}
		return errors.Join(tally.Missed, r.checkLimits(tally.Limits))
	})
	return tally, err
}

func (r Request) exploreTrace(b driver.Binding, explorer *explore.Explorer) (explore.Tally, error) {
	var followed covering.Tally
	var err error
	if load.NeedsModel(r.Options, explorer.Types()) {
		followed, err = r.followInSpec(b, explorer)
	} else {
		followed, err = r.followFile(b)
	}
	text := fmt.Sprintf("replayed one trace of %s, and explored nothing", progress.Count(followed.Steps, "step"))
	return explore.Tally{Steps: followed.Steps, Text: text, Limits: followed.Limits}, err
}

// NewFuzzer returns what makes one run for each of a fuzzer's inputs, and shrinks a failure for up to some time.
func NewFuzzer(b driver.Binding, r Request) (run func(input []byte, shrinkTime time.Duration) error, caveat string, err error) {
	explorer, caveat, err := r.newExplorer(b)
	if err != nil {
		return nil, "", err
	}
	// One input may well take no step, so a model without any is found by exploring one.
	reporter := progress.New(os.Stderr)
	defer reporter.Stop()
	if _, err := explorer.Run(r.Options, explore.Budget{Seed: r.Budget.Seed, Steps: 1, Depth: 1}, reporter); err != nil {
		return nil, "", err
	}
	fuzzer, err := explorer.NewFuzzer(r.Options)
	if err != nil {
		return nil, "", err
	}
	return func(input []byte, shrinkTime time.Duration) error {
		return r.withReceipt(host.SignPreparedReceipt, func() error { return fuzzer.Run(input, r.Budget.Depth, shrinkTime) })
	}, fuzzer.AddCaveat(caveat), r.checkLimits(fuzzer.Limits())
}

// Validate checks the run in a file and in the request's merged ones. If no behaviour explains it, the error is a *validate.Rejection.
func Validate(module, path string, r Request) (tally validate.Tally, err error) {
	err = r.withReceipt(host.SignPreparedReceipt, func() error {
		if r.Search.MaxStates < 1 || r.Search.MaxBytes < validate.MinBytes || r.Search.MaxDuration <= 0 {
			return errors.New("runner.MaxStates and runner.MaxDuration must be positive, and runner.MaxMemory at least 1 MiB, or nothing would be searched")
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
		r.Search.Progress = progress.New(os.Stderr)
		defer r.Search.Progress.Stop()
		if tally, err = validate.Run(context.Background(), spec, inputs, r.Search); err != nil {
			return err
		}
		tally.AddCaveat(caveat)
		return r.checkLimits(tally.Limits)
	})
	return tally, err
}
