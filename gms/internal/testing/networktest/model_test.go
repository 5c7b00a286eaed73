// Package networktest tests the replica in gms/vr against every transition of
// specs/vr/network/Network.tla. docs/gms/model-tests.md explains how.
package networktest

//go:generate go run ../../../../go/cmd/tlacover cover ../../../../specs/vr/network/Scenarios.tla --config ../../../../specs/vr/network/network.cfg --lib ../../../../specs/vr -o Scenarios.cover
//go:generate go run ../../../../go/cmd/tlacover gen Scenarios.cover --package networkmodel -o ../bindings/networkmodel

import (
	"testing"

	"github.com/tlacover/tlacover/gms/internal/testing/bindings/networkmodel"
	"github.com/tlacover/tlacover/go/runner"
)

func TestModel(t *testing.T) { networkmodel.Run(t, NewDriver, Unobservable, runner.Strict()) }
