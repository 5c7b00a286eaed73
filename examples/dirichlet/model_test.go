package dirichlet

import (
	"errors"
	"testing"

	"github.com/tlacover/tlacover/examples/dirichlet/model"
	"github.com/tlacover/tlacover/go/runner"
)

//go:generate go run ../../go/cmd/tlacover cover Pigeons.tla -o Pigeons.cover
//go:generate go run ../../go/cmd/tlacover gen Pigeons.cover --package model -o model

type driver struct {
	newLoft func() *Loft
	loft    *Loft
}

func newDriver(c model.Constants) *driver {
	return &driver{newLoft: func() *Loft { return NewLoft(c.Boxes) }}
}

func (d *driver) Reset(model.State) error {
	d.loft = d.newLoft()
	return nil
}

func (d *driver) Place(box int) error { return d.loft.Place(box) }

func (d *driver) State() model.State {
	var state model.State
	for box := range d.loft.boxes {
		state.Count = append(state.Count, d.loft.Count(box))
		state.Placed += d.loft.Count(box)
	}
	return state
}

func TestModel(t *testing.T) { model.Run(t, newDriver, runner.Strict()) }

// With two bits for each box, a fourth bird spills into the next one.
func TestNarrowCountersAreCaught(t *testing.T) {
	_, err := model.Replay(func(c model.Constants) *driver {
		return &driver{newLoft: func() *Loft { return &Loft{boxes: c.Boxes, bitsPerBox: 2} }}
	})
	var failure *runner.Failure
	if !errors.As(err, &failure) || failure.Step != 4 {
		t.Fatalf("want a mismatch at the fourth bird, got %v", err)
	}
	t.Log(failure)
}
