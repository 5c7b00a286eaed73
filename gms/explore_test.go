package gms

//go:generate go run ../go/cmd/tlacover prepare ../specs/vr/VR.tla --config ../specs/vr/explore.cfg -o VR.prepared

import (
	"testing"

	"github.com/tlacover/tlacover/gms/internal/testing/bindings/model"
	"github.com/tlacover/tlacover/go/runner"
)

func TestExploration(t *testing.T) {
	model.Explore(t, WithEchoes, runner.Steps(400_000), runner.Strict())
}

func FuzzExploration(f *testing.F) { model.Explore(f, WithRestarts, runner.Strict()) }
