package vr

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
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
	id := r.random.IntN(len(r.nodes))
	n := r.nodes[id]
	switch dice := r.random.IntN(1000); {
	case dice >= 975:
		n.Timeout()
	case dice >= 960:
		r.compact(id)
	case dice < 6:
		if n.write != nil && dice%2 == 0 {
			n.writeToDisk()
		}
		r.boot(id, n.disk)
	case dice < 40:
		n.Retransmit()
	case dice < 80:
		err := n.Submit(fmt.Append(nil, "q", step))
		if err != nil && !errors.Is(err, ErrNotLeader) && !errors.Is(err, ErrBusy) {
			r.t.Fatal(err)
		}
	case dice < 400:
		if n.write != nil {
			n.writeToDisk()
			n.Stored()
		}
	case len(r.inFlight) > 0:
		id = r.moveMessage()
	}
	before := len(r.nodes[id].applied)
	r.collect(r.nodes[id])
	r.checkApplied(id, before)
}

// moveMessage delivers, repeats or loses one message, and returns its addressee.
func (r *randomRun) moveMessage() int {
	i := r.random.IntN(len(r.inFlight))
	m, fate := r.inFlight[i], r.random.IntN(10)
	if fate != 0 {
		r.inFlight = slices.Delete(r.inFlight, i, i+1)
	}
	if fate != 1 {
		r.receive(m)
	}
	return m.To
}

// checkApplied demands that what a replica has just applied agrees with what
// any other ever did, and that a quorum has it on disk.
func (r *randomRun) checkApplied(id, from int) {
	applied := r.nodes[id].applied
	if len(applied) == from {
		return
	}
	if !isPrefix(applied, r.history) && !isPrefix(r.history, applied) {
		r.t.Fatalf("replica %d applied %q after another applied %q", id, format(applied), format(r.history))
	}
	if len(applied) > len(r.history) {
		r.history = slices.Clone(applied)
	}
	holders := 0
	for _, n := range r.nodes {
		if isPrefix(r.history, n.storedLog()) {
			holders++
		}
	}
	if holders <= len(r.nodes)/2 {
		r.t.Fatalf("only %d disks hold the committed log %q", holders, format(r.history))
	}
}

// heal demands that the timers alone bring every replica to the same log.
func (r *randomRun) heal() {
	r.runTimers(6, without())
	final := r.nodes[r.nodes[0].Leader()].storedLog()
	if !isPrefix(r.history, final) {
		r.t.Errorf("the final log %q lacks some of %q", format(final), format(r.history))
	}
	for id, n := range r.nodes {
		if !n.isWorking() {
			r.t.Errorf("replica %d is stuck in %+v", id, n.header)
		}
		r.wantApplied(id, format(final))
	}
}

func isPrefix(a, b []Entry) bool {
	return len(a) <= len(b) && slices.EqualFunc(a, b[:len(a)], func(x, y Entry) bool {
		return x.View == y.View && string(x.Query) == string(y.Query)
	})
}
