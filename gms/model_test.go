// Package gms tests the replica in gms/vr against every transition of
// specs/vr/VR.tla. docs/vr.md explains how.
package gms

//go:generate go run ../go/cmd/tlacover cover ../specs/vr/VR.tla --config ../specs/vr/small.cfg -o VR.cover
//go:generate go run ../go/cmd/tlacover gen VR.cover --package model -o internal/model

import (
	"testing"

	"github.com/tlacover/tlacover/gms/internal/model"
)

func TestModelWithEchoes(t *testing.T) { model.Run(t, WithEchoes) }

func TestModelWithRestarts(t *testing.T) { model.Run(t, WithRestarts) }
