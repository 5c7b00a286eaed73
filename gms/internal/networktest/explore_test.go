package networktest

//go:generate go run ../../../go/cmd/tlacover prepare ../../../specs/vr/network/Scenarios.tla --config ../../../specs/vr/network/explore.cfg --lib ../../../specs/vr -o Scenarios.prepared

import (
	"testing"

	"github.com/tlacover/tlacover/gms/internal/networkmodel"
)

func TestExploration(t *testing.T) { networkmodel.Explore(t, NewDriver, Unobservable) }
