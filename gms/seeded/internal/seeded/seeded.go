// Package seeded checks that a test fails on each seeded bug. The tests are
// written at build time by gms/seeded/plant, and run under Bazel.
package seeded

import (
	"errors"
	"strings"
	"sync"
	"testing"

	"github.com/tlacover/tlacover/gms/internal/testing/bindings/epochmodel"
	"github.com/tlacover/tlacover/gms/internal/testing/bindings/model"
	"github.com/tlacover/tlacover/gms/internal/testing/bindings/networkmodel"
	"github.com/tlacover/tlacover/gms/internal/testing/simulation"
	"github.com/tlacover/tlacover/go/runner"
)

// A Copy is a test, linked with a copy of the code that it tests.
type Copy struct {
	Name, Bug string
	Trials    []Trial
}

// A Trial is a part of a test. An error means that it could not run.
type Trial func() (failure, err error)

// Model returns the trials of //gms:vr_model_test.
func Model(drivers ...func(model.Constants) model.Driver) (trials []Trial) {
	for _, newDriver := range drivers {
		// One worker always stops at the same failure.
		trials = append(trials, func() (failure, err error) { return verdict(model.Replay(newDriver, runner.Workers(1))) })
	}
	return trials
}

// NetworkModel returns the trial of //gms:network_model_test.
func NetworkModel(newDriver func(networkmodel.Constants) networkmodel.Driver, omit runner.Option) []Trial {
	return []Trial{func() (failure, err error) { return verdict(networkmodel.Replay(newDriver, omit, runner.Workers(1))) }}
}

// explorationTrials tries the start of an exploration before the whole, so that the control seldom has to repeat all of it.
func explorationTrials(steps int64, explore func(...runner.Option) (runner.Exploration, error)) (trials []Trial) {
	for _, steps := range []int64{20_000, steps} {
		trials = append(trials, func() (failure, err error) { return verdict(explore(runner.Steps(steps), runner.Workers(1))) })
	}
	return trials
}

// Exploration returns the trials of //gms:vr_exploration_test.
func Exploration(newDriver func(model.Constants) model.Driver) []Trial {
	return explorationTrials(400_000, func(options ...runner.Option) (runner.Exploration, error) {
		return model.TryExplore(newDriver, options...)
	})
}

// NetworkExploration returns the trials of //gms:network_exploration_test.
func NetworkExploration(newDriver func(networkmodel.Constants) networkmodel.Driver, omit runner.Option) []Trial {
	return explorationTrials(140_000, func(options ...runner.Option) (runner.Exploration, error) {
		return networkmodel.TryExplore(newDriver, append(options, omit)...)
	})
}

// EpochModel returns the trials of //gms:epoch_model_test.
func EpochModel(newDriver func(epochmodel.Constants) epochmodel.Driver, options []runner.Option) []Trial {
	cover := func() (failure, err error) {
		return verdict(epochmodel.Replay(newDriver, append(options, runner.Workers(1))...))
	}
	// The exploration comes first, since it finds most bugs sooner.
	return append(explorationTrials(60_000, func(more ...runner.Option) (runner.Exploration, error) {
		return epochmodel.TryExplore(newDriver, append(more, options...)...)
	}), cover)
}

func verdict[Result runner.Result | runner.Exploration](_ Result, outcome error) (failure, err error) {
	if errors.As(outcome, new(*runner.Failure)) {
		return outcome, nil
	}
	return nil, outcome
}

// Simulation returns the trials of //gms:simulation_test, one for each seed.
func Simulation(execute func(seed uint64) error) (trials []Trial) {
	for seed := range uint64(simulation.DefaultSeeds) {
		trials = append(trials, func() (failure, err error) { return execute(seed + 1), nil })
	}
	return trials
}

// Check demands that each buggy copy fails a trial, and that control, a copy
// with no bug, passes that same trial.
func Check(t *testing.T, control Copy, buggy ...Copy) {
	if len(buggy) == 0 {
		t.Fatal("no bugs were seeded")
	}
	var controls []Trial
	for _, trial := range control.Trials {
		controls = append(controls, sync.OnceValues(trial))
	}
	for _, c := range buggy {
		t.Run(c.Name, func(t *testing.T) {
			t.Parallel()
			for i, trial := range c.Trials {
				failure, err := trial()
				if err != nil {
					t.Fatal(err)
				}
				if failure == nil {
					continue
				}
				if err := errors.Join(controls[i]()); err != nil {
					t.Fatalf("the copy with no bug fails too: %v", err)
				}
				summary, _, _ := strings.Cut(failure.Error(), "\n\n")
				t.Logf("%s\n%s", c.Bug, summary)
				return
			}
			t.Errorf("%s\nThe test did not catch it.", c.Bug)
		})
	}
}
