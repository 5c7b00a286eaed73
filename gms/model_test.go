// Package gms tests the replica in gms/vr against every transition of
// specs/vr/VR.tla. docs/gms/model-tests.md explains how.
package gms

//go:generate go run ../go/cmd/tlacover cover ../specs/vr/VR.tla --config ../specs/vr/small.cfg -o VR.cover
//go:generate go run ../go/cmd/tlacover gen VR.cover --package model -o internal/testing/bindings/model

import (
	"testing"

	"github.com/tlacover/tlacover/gms/internal/testing/bindings/model"
	"github.com/tlacover/tlacover/go/runner"
)

func TestModelWithEchoes(t *testing.T) { model.Run(t, WithEchoes, runner.Strict()) }

func TestModelWithRestarts(t *testing.T) { model.Run(t, WithRestarts, runner.Strict()) }

func BenchmarkReplay(b *testing.B) {
	run := func(name string, options ...runner.Option) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := model.Replay(WithEchoes, options...); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
	run("reset-1", runner.WithoutCloning(), runner.Workers(1))
	run("reset-2", runner.WithoutCloning(), runner.Workers(2))
	run("clone-1", runner.Workers(1))
}
