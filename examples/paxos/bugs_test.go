package paxos

import (
	"errors"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/examples/paxos/model"
	"github.com/tlacover/tlacover/go/runner"
)

// A votesOnlyStore takes promises for not worth a write.
type votesOnlyStore struct{ memoryStore }

func (*votesOnlyStore) savePromise(ballot) error { return nil }

func TestSeededBugsAreCaught(t *testing.T) {
	for _, bug := range []struct {
		name               string
		seed               func(*driver)
		action, difference string
	}{
		{
			name:       "a restart forgets a promise",
			seed:       func(d *driver) { d.newStore = func() store { return new(votesOnlyStore) } },
			action:     "Restart(",
			difference: ".promised: want",
		},
		{
			name:       "phase 1 uses the quorums of phase 2",
			seed:       func(d *driver) { d.phase1 = d.phase2 },
			action:     "ReceivePromise(",
			difference: `.role: want "Preparing", got "Leading"`,
		},
	} {
		t.Run(bug.name, func(t *testing.T) {
			_, err := model.Replay(func(c model.Constants) *driver {
				d := newDriver(c)
				bug.seed(d)
				return d
			})
			var failure *runner.Failure
			if !errors.As(err, &failure) || !strings.HasPrefix(failure.Action, bug.action) ||
				!strings.Contains(strings.Join(failure.Differences, "\n"), bug.difference) {
				t.Fatalf("want a mismatch at %s with %s, got %v", bug.action, bug.difference, err)
			}
			t.Log(failure)
		})
	}
}
