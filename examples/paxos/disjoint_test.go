package paxos

import (
	"testing"

	"github.com/tlacover/tlacover/examples/paxos/model"
	"github.com/tlacover/tlacover/go/runner"
)

//go:generate go run ../../go/cmd/tlacover counterexample Paxos.tla --config Disjoint.cfg -o disagreement.itf.json

// The code is faithful to the spec, so quorums that break the design break the code too.
func TestDisjointQuorumsChooseTwoCommands(t *testing.T) {
	var d *driver
	model.Run(t, func(c model.Constants) *driver {
		d = newDriver(c)
		return d
	}, runner.Trace("disagreement.itf.json"), runner.Strict())
	first, second := d.leaders[0].log[0], d.leaders[1].log[0]
	if !first.chosen || !second.chosen || first.command == second.command {
		t.Errorf("want two commands chosen for the first slot, got %+v and %+v", first, second)
	}
}
