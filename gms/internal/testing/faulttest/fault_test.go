package faulttest

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

var (
	faultCount = flag.Int("gms.faults", len(faults), "how many faults each cluster gets")
	groups     = flag.Int("gms.groups", 1, "how many groups of three clients run transactions")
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
			must(t, r.execute(*faultCount, faults))
			if !r.sawViewChange || r.network.snapshotDownloads.Load() == 0 || r.network.lostReplies.Load() == 0 {
				t.Error("the faults did not cause all of a view change, a snapshot's download and a lost reply")
			}
			if h := r.workload.transactions; h.outcomes[committed] < *faultCount || h.conflicts == 0 {
				t.Errorf("%v: %v, with %d conflicts", errTooThin, h.outcomes, h.conflicts)
			}
		})
	}
}

func TestSeededServersAreCaught(t *testing.T) {
	t.Parallel()
	binary := seededBinary(t)
	i := slices.IndexFunc(faults, func(f fault) bool { return strings.Contains(f.name, "wake it isolated") })
	for bug, want := range map[string]error{"stale-read": errNotLinearizable, "lost-update": errNotIsolated, "dirty-read": errNotIsolated, "read-skew": errNotIsolated} {
		t.Run(bug, func(t *testing.T) {
			// A bug needs the right timing, which a busy machine can miss.
			for attempt := range uint64(10) {
				r := newRun(t, binary, 3, *seed+attempt)
				r.cluster.env = []string{"GMS_BUG=" + bug}
				err := r.execute(1, faults[i:i+1])
				if err == nil {
					continue
				} else if !errors.Is(err, want) {
					t.Fatalf("the run failed for another reason: %v", err)
				}
				t.Logf("as it should be, %v", err)
				if pictures, err := filepath.Glob(r.artifact("*.html")); err != nil || len(pictures) == 0 {
					t.Errorf("no picture of the history: %v", err)
				}
				must(t, os.RemoveAll(r.artifacts))
				return
			}
			t.Error("the server passed")
		})
	}
}
