package networktest

//go:generate go run ../../../../go/cmd/tlacover prepare ../../../../specs/vr/network/Scenarios.tla --config ../../../../specs/vr/network/explore.cfg --lib ../../../../specs/vr -o Scenarios.prepared

import (
	"testing"

	"github.com/tlacover/tlacover/gms/internal/testing/bindings/networkmodel"
	"github.com/tlacover/tlacover/go/runner"
)

func TestExploration(t *testing.T) {
	networkmodel.Explore(t, NewDriver, Unobservable, runner.Steps(140_000), runner.Strict())
}
