// Package epochtest tests whole nodes against specs/vr/epochs/Epochs.tla: changes
// of members, and reads. docs/gms/model-tests.md explains how.
package epochtest

//go:generate go run ../../../../go/cmd/tlacover cover ../../../../specs/vr/epochs/Epochs.tla -o Epochs.cover
//go:generate go run ../../../../go/cmd/tlacover gen Epochs.cover --package epochmodel -o ../bindings/epochmodel
//go:generate go run ../../../../go/cmd/tlacover prepare ../../../../specs/vr/epochs/Epochs.tla --config ../../../../specs/vr/epochs/explore.cfg -o Epochs.prepared

import (
	"testing"

	"github.com/tlacover/tlacover/gms/internal/testing/bindings/epochmodel"
	"github.com/tlacover/tlacover/go/runner"
)

func TestModel(t *testing.T) { epochmodel.Run(t, NewDriver, Options...) }

func TestExploration(t *testing.T) {
	epochmodel.Explore(t, NewDriver, append(Options, runner.Steps(60_000))...)
}
