package jugs

import (
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/examples/jugs/model"
	"github.com/tlacover/tlacover/go/runner"
)

//go:generate go run ../../go/cmd/tlacover cover Jugs.tla -o Jugs.cover
//go:generate go run ../../go/cmd/tlacover gen Jugs.cover --package model -o model

type driver struct {
	constants model.Constants
	jugs      map[model.Jug]*jug
}

func newDriver(c model.Constants) *driver { return &driver{constants: c} }

func (d *driver) Reset(model.State) error {
	d.jugs = map[model.Jug]*jug{
		model.JugSmall: {capacity: d.constants.Small},
		model.JugLarge: {capacity: d.constants.Large},
	}
	return nil
}

func (d *driver) Fill(name model.Jug) error {
	d.jugs[name].fill()
	return nil
}

func (d *driver) Empty(name model.Jug) error    { return d.jugs[name].pourInto(io.Discard) }
func (d *driver) Pour(from, to model.Jug) error { return d.jugs[from].pourInto(d.jugs[to]) }

func (d *driver) State() model.State {
	level := map[model.Jug]int{}
	for name, j := range d.jugs {
		level[name] = j.level
	}
	return model.State{Level: level}
}

func TestModel(t *testing.T) { model.Run(t, newDriver, runner.Strict()) }

// A funnel hides a short write, so what does not fit is spilt.
type funnel struct{ io.Writer }

func (f funnel) Write(water []byte) (int, error) {
	_, err := f.Writer.Write(water)
	return len(water), err
}

type funnelDriver struct{ *driver }

func (d funnelDriver) Pour(from, to model.Jug) error {
	return d.jugs[from].pourInto(funnel{d.jugs[to]})
}

func TestSpillIsCaught(t *testing.T) {
	_, err := model.Replay(func(c model.Constants) funnelDriver { return funnelDriver{newDriver(c)} })
	var failure *runner.Failure
	if !errors.As(err, &failure) || !strings.HasPrefix(failure.Action, "Pour(") ||
		len(failure.Differences) != 1 || !strings.HasSuffix(failure.Differences[0], "got 0") {
		t.Fatalf("want a jug that is empty after pouring, got %v", err)
	}
	t.Log(failure)
}
