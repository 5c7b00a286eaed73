package dirichlet

import (
	"errors"
	"fmt"
	"testing"

	"github.com/tlacover/tlacover/go/runner"
)

// An untypedDriver has the thesis's interface, which needs no bindings.
type untypedDriver struct {
	newLoft func(boxes int) *Loft
	boxes   int
	actions []string
	loft    *Loft
}

func (d *untypedDriver) Init(constants map[string]any, actions []string) error {
	d.boxes, d.actions = constants["Boxes"].(int), actions
	return nil
}

func (d *untypedDriver) Reset(map[string]any) error {
	d.loft = d.newLoft(d.boxes)
	return nil
}

func (d *untypedDriver) PerformAction(id int, args []any) error {
	if d.actions[id] != "Place" {
		return fmt.Errorf("the driver does not know %s", d.actions[id])
	}
	return d.loft.Place(args[0].(int))
}

func (d *untypedDriver) State() any {
	placed, count := 0, make([]int, d.boxes)
	for box := range count {
		count[box] = d.loft.Count(box)
		placed += count[box]
	}
	return map[string]any{"placed": placed, "count": count}
}

func TestUntypedModel(t *testing.T) {
	runner.RunUntyped(t, "Pigeons", func() *untypedDriver { return &untypedDriver{newLoft: NewLoft} })
}

func TestUntypedDriverCatchesNarrowCounters(t *testing.T) {
	_, err := runner.ReplayUntyped("Pigeons", func() *untypedDriver {
		return &untypedDriver{newLoft: func(boxes int) *Loft { return &Loft{boxes: boxes, bitsPerBox: 2} }}
	})
	var failure *runner.Failure
	if !errors.As(err, &failure) || failure.Step != 4 {
		t.Fatalf("want a mismatch at the fourth bird, got %v", err)
	}
}
