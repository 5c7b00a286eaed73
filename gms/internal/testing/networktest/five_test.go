package networktest

//go:generate go run ../../../../go/cmd/tlacover cover ../../../../specs/vr/network/Scenarios.tla --config ../../../../specs/vr/network/network_five.cfg --lib ../../../../specs/vr --edge-pairs -o Five.cover

import (
	"testing"

	"github.com/tlacover/tlacover/gms/internal/testing/bindings/networkmodel"
	"github.com/tlacover/tlacover/go/runner"
)

// Under Bazel, this is //gms:network_five_model_test.
func TestModelOfFive(t *testing.T) {
	networkmodel.Run(t, NewDriver, Unobservable, runner.CoverFile("Five.cover"), runner.Strict(),
		runner.Allow(networkmodel.ActionCompact, networkmodel.ActionRefuseQuery, networkmodel.ActionSync))
}
