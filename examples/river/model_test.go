package river

import (
	"errors"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/examples/river/model"
	"github.com/tlacover/tlacover/go/runner"
	"github.com/tlacover/tlacover/go/tla"
)

//go:generate go run ../../go/cmd/tlacover cover River.tla -o River.cover
//go:generate go run ../../go/cmd/tlacover gen River.cover --package model -o model

var (
	banks       = [2]model.Bank{model.BankNear, model.BankFar}
	errAccepted = errors.New("the ferry did not refuse")
)

type driver struct {
	eats  map[string][]string
	ferry *ferry
}

func newDriver(model.Constants) *driver {
	return &driver{eats: map[string][]string{"wolf": {"goat"}, "goat": {"cabbage"}}}
}

func (d *driver) Reset(model.State) error {
	d.ferry = newFerry(1, []string{"wolf", "goat", "cabbage"}, d.eats)
	return nil
}

func (d *driver) Cross(cargo tla.Optional[model.Item]) error {
	if !cargo.Valid {
		return d.ferry.cross()
	}
	return d.ferry.cross(string(cargo.Value))
}

func (d *driver) Refuse(cargo tla.Optional[model.Item]) error {
	if !errors.Is(d.Cross(cargo), errRefused) {
		return errAccepted
	}
	return nil
}

func (d *driver) State() model.State {
	state := model.State{Boat: banks[d.ferry.mooredAt]}
	for _, item := range d.ferry.banks[1] {
		state.Across = append(state.Across, model.Item(item))
	}
	return state
}

func TestModel(t *testing.T) { model.Run(t, newDriver, runner.Strict()) }

// A ferry that trusts the goat with the cabbage makes every allowed crossing, so only Refuse can tell.
func TestTrustedGoatIsCaught(t *testing.T) {
	_, err := model.Replay(func(c model.Constants) *driver {
		d := newDriver(c)
		delete(d.eats, "goat")
		return d
	})
	var failure *runner.Failure
	if !errors.As(err, &failure) || !errors.Is(failure, errAccepted) || !strings.HasPrefix(failure.Action, "Refuse(") {
		t.Fatalf("want a crossing that was not refused, got %v", err)
	}
	t.Log(failure)
}
