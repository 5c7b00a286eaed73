package vr_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tlacover/tlacover/gms/internal/testing/memcluster"
	. "github.com/tlacover/tlacover/gms/vr"
)

// TestRandomFaults goes past the bounds of the specs, with 3 and 5 replicas.
func TestRandomFaults(t *testing.T) {
	committed := 0
	for seed := range uint64(200) {
		t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) {
			replicas := 3 + 2*int(seed%2)
			run := randomRun{
				cluster: newCluster(t, 3, make([]State, replicas)...),
				random:  rand.New(rand.NewPCG(seed, 0)),
			}
			for step := range 4000 {
				run.step(step)
			}
			committed += len(run.history)
			run.heal()
		})
	}
	if committed == 0 {
		t.Error("nothing was committed while faults were on")
	}
}

type randomRun struct {
	*cluster
	random  *rand.Rand
	history []Entry // the longest log that any replica has applied
}

func (r *randomRun) step(step int) {
	id := r.random.IntN(len(r.Nodes))
	n, writing := r.Nodes[id], r.Disks[id].Write != nil
	switch dice := r.random.IntN(1000); {
	case dice >= 975:
		n.Timeout()
	case dice >= 960:
		r.compact(id)
	case dice < 6:
		r.must(r.Restart(id, writing && dice%2 == 0))
	case dice < 40:
		n.Retransmit()
	case dice < 80:
		err := n.Submit(fmt.Append(nil, "q", step))
		if err != nil && !errors.Is(err, ErrNotLeader) && !errors.Is(err, ErrBusy) {
			r.t.Fatal(err)
		}
	case dice < 400:
		if writing {
			r.must(r.Sync(id))
		}
	case len(r.InFlight) > 0:
		id = r.moveMessage()
	}
	before := r.Nodes[id].Position()
	r.must(r.Collect(id))
	if r.Nodes[id].Position() != before {
		r.checkApplied(id)
	}
}

// moveMessage delivers, repeats or loses one message, and returns its addressee.
func (r *randomRun) moveMessage() int {
	i := r.random.IntN(len(r.InFlight))
	m, fate := r.InFlight[i], r.random.IntN(10)
	if fate != 0 {
		r.InFlight = slices.Delete(r.InFlight, i, i+1)
	}
	if fate != 1 {
		r.receive(m)
	}
	return m.To
}

// checkApplied demands that what a replica has just applied agrees with what
// any other ever did, and that a quorum has it on disk.
func (r *randomRun) checkApplied(id int) {
	applied := r.applied(id)
	if !isPrefix(applied, r.history) && !isPrefix(r.history, applied) {
		r.t.Fatalf("replica %d applied %q after another applied %q", id, Format(applied), Format(r.history))
	}
	if len(applied) > len(r.history) {
		r.history = applied
	}
	holders := 0
	for holder := range r.Nodes {
		if isPrefix(r.history, r.storedLog(holder)) {
			holders++
		}
	}
	if holders <= len(r.Nodes)/2 {
		r.t.Fatalf("only %d disks hold the committed log %q", holders, Format(r.history))
	}
}

// heal demands that the timers alone bring every replica to the same log.
func (r *randomRun) heal() {
	r.runTimers(6, memcluster.Without())
	final := r.storedLog(r.Nodes[0].Leader())
	if !isPrefix(r.history, final) {
		r.t.Errorf("the final log %q lacks some of %q", Format(final), Format(r.history))
	}
	for id, n := range r.Nodes {
		if header := n.State().Header; header.Status != Normal || header.Downloading {
			r.t.Errorf("replica %d is stuck in %+v", id, header)
		}
		r.wantApplied(id, Format(final))
	}
}

func isPrefix(a, b []Entry) bool {
	return len(a) <= len(b) && slices.EqualFunc(a, b[:len(a)], memcluster.SameEntry)
}
