package jugs

import (
	"fmt"
	"testing"

	"github.com/tlacover/tlacover/examples/jugs/model"
	"github.com/tlacover/tlacover/go/runner"
)

//go:generate go run ../../go/cmd/tlacover counterexample Jugs.tla --config Solve.cfg -o solution.itf.json

// A narrator prints each step, with the levels that the real jugs have after it.
type narrator struct{ *driver }

func (n narrator) Fill(j model.Jug) error  { return n.tell(n.driver.Fill(j), "fill "+string(j)) }
func (n narrator) Empty(j model.Jug) error { return n.tell(n.driver.Empty(j), "empty "+string(j)) }
func (n narrator) Pour(from, to model.Jug) error {
	return n.tell(n.driver.Pour(from, to), fmt.Sprintf("pour %s into %s", from, to))
}

func (n narrator) tell(err error, step string) error {
	fmt.Printf("%-22s small %d, large %d\n", step, n.jugs[model.JugSmall].level, n.jugs[model.JugLarge].level)
	return err
}

func TestSolution(t *testing.T) {
	var d *driver
	model.Run(t, func(c model.Constants) narrator {
		d = newDriver(c)
		return narrator{d}
	}, runner.Trace("solution.itf.json"), runner.Strict())
	if goal := d.constants.Goal; d.jugs[model.JugSmall].level != goal && d.jugs[model.JugLarge].level != goal {
		t.Errorf("no jug holds %d litres: %v", goal, d.State())
	}
}
