package faulttest

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"os"
	"testing"
)

var (
	faultCount = flag.Int("gms.faults", len(faults), "how many faults each cluster gets")
	seed       = flag.Uint64("gms.seed", 1, "picks the faults and the operations, but not their timing")
)

func TestFaults(t *testing.T) {
	t.Parallel()
	if *faultCount < len(faults) {
		t.Fatalf("-gms.faults must be at least %d, one of each kind", len(faults))
	}
	binary := serverBinary(t)
	for _, replicas := range []int{3, 5} {
		t.Run(fmt.Sprint(replicas, "_replicas"), func(t *testing.T) {
			t.Parallel()
			r := newRun(t, binary, replicas, *seed)
			must(t, r.execute(*faultCount))
			if r.lastView == 0 || r.network.snapshotDownloads.Load() == 0 || r.network.lostReplies.Load() == 0 {
				t.Error("the faults did not cause all of a view change, a snapshot's download and a lost reply")
			}
		})
	}
}

func TestStaleReadsAreCaught(t *testing.T) {
	t.Parallel()
	binary := staleBinary(t)
	// The deposed leader is wrong for one timeout, which a busy machine can miss.
	for attempt := range uint64(5) {
		r := newRun(t, binary, 3, *seed+attempt)
		err := r.execute(len(faults))
		if err == nil {
			continue
		}
		if !errors.Is(err, errNotLinearizable) {
			t.Fatalf("the run failed for another reason: %v", err)
		}
		t.Logf("as it should be, %v", err)
		if picture, err := os.ReadFile(r.artifact("history.html")); err != nil || !bytes.Contains(picture, []byte("get → ")) {
			t.Errorf("no picture of the history: %v", err)
		}
		must(t, os.RemoveAll(r.artifacts))
		return
	}
	t.Error("a server with stale reads passed")
}
