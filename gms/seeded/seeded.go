// Package seeded checks that the model test fails on each bug in bugs/. Its
// test is written at build time by the command in plant/, and runs under Bazel.
package seeded

import (
	"errors"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/gms/internal/model"
	"github.com/tlacover/tlacover/go/runner"
)

// A Copy is a copy of the replica's source, with the model test's two drivers.
type Copy struct {
	Name, Bug                string
	WithEchoes, WithRestarts func(model.Constants) model.Driver
}

func (c Copy) replay() error {
	// One worker always stops at the same failure.
	_, err := model.Replay(c.WithEchoes, runner.Workers(1))
	if err == nil {
		_, err = model.Replay(c.WithRestarts, runner.Workers(1))
	}
	return err
}

// Check demands that control, a copy with no bug, passes, and that every other
// copy fails at some step.
func Check(t *testing.T, control Copy, buggy ...Copy) {
	if len(buggy) == 0 {
		t.Fatal("no bugs were seeded")
	}
	t.Run(control.Name, func(t *testing.T) {
		t.Parallel()
		if err := control.replay(); err != nil {
			t.Error(err)
		}
	})
	for _, c := range buggy {
		t.Run(c.Name, func(t *testing.T) {
			t.Parallel()
			var failure *runner.Failure
			if err := c.replay(); !errors.As(err, &failure) {
				t.Fatalf("%s\nThe model test did not catch it; its error was: %v", c.Bug, err)
			}
			summary, _, _ := strings.Cut(failure.Error(), "\n\n")
			t.Logf("%s\n%s", c.Bug, summary)
		})
	}
}
