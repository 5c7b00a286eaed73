package faulttest

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"
)

const (
	viewTimeout    = 200 * time.Millisecond
	snapshotBytes  = 4 << 10
	writesPerFault = 60
	checkerTimeout = 2 * time.Minute
)

// A run is a cluster behind proxies, its clients, and a series of faults.
type run struct {
	t        *testing.T
	seed     uint64
	random   *rand.Rand
	network  *network
	cluster  *cluster
	workload *workload

	sawViewChange bool
	changes       int    // of members
	artifacts     string // made on the first failure
}

func newRun(t *testing.T, binary string, replicas int, seed uint64) *run {
	r := &run{t: t, seed: seed, random: rand.New(rand.NewPCG(seed, uint64(replicas))), network: newNetwork(t, replicas)}
	r.cluster = newCluster(t, binary, r.network.addresses,
		"--listen=127.0.0.1:0", fmt.Sprint("--view-timeout=", viewTimeout), fmt.Sprint("--snapshot-bytes=", snapshotBytes))
	return r
}

func (r *run) start(id int) error {
	if err := r.cluster.start(id); err != nil {
		return err
	}
	r.network.route(id, r.cluster.processes[id].address)
	return nil
}

// execute injects count faults of the given kinds, and returns the verdict.
func (r *run) execute(count int, kinds []fault) error {
	return r.judge(count, func() error { return r.injectFaults(count, kinds) })
}

// judge starts the cluster and its clients, and lets harm do about count faults.
func (r *run) judge(count int, harm func() error) error {
	for id := range r.cluster.processes {
		if err := r.start(id); err != nil {
			return err
		}
	}
	r.workload = startWorkload(r.cluster.servers(), r.seed)
	err := r.awaitProgress()
	if err == nil {
		err = harm()
	}
	r.workload.finish()
	if err == nil {
		err = r.windDown()
	}
	// What the clients saw may explain why the cluster got stuck.
	history := r.workload.history
	err = errors.Join(err, history.check(count*writesPerFault/2, checkerTimeout, func() string { return r.artifact("history.html") }))
	err = errors.Join(err, r.workload.transactions.check(r.t, checkerTimeout, func() string { return r.artifact("transactions.html") }))
	r.t.Logf("seed %d, %d faults: %+v; %d changes of members; %d snapshots downloaded; %d replies lost",
		r.seed, count, history.count(), r.changes, r.network.snapshotDownloads.Load(), r.network.lostReplies.Load())
	r.t.Logf("checking the history took Porcupine %s, and the spec %s", history.byPorcupine, history.bySpec)
	if err != nil {
		r.saveLogs()
	}
	return err
}

// injectFaults takes every kind in turn, in a random order.
func (r *run) injectFaults(count int, kinds []fault) error {
	var order []int
	// It goes on until no first member is left, if it replaces any.
	for i := 0; i < count || r.changes > 0 && slices.Min(r.cluster.members) < r.cluster.first; i++ {
		if i%len(kinds) == 0 {
			order = r.random.Perm(len(kinds))
		}
		f := kinds[order[i%len(kinds)]]
		if i >= count {
			f = fault{"replace a first member", (*run).replaceOldest}
		}
		leader, err := r.cluster.awaitLeader()
		if err == nil {
			r.sawViewChange = r.sawViewChange || leader.View > 0
			err = f.inject(r, r.leaderFirst(leader.Replica))
		}
		// Half the faults strike while the cluster is still recovering.
		if err == nil && r.random.IntN(2) == 0 {
			err = r.awaitProgress()
		}
		if err != nil {
			return fmt.Errorf("fault %d, %s: %w", i+1, f.name, err)
		}
		r.workload.firstKey.Add(1)
	}
	return nil
}

// windDown reads everything back from replicas that have only their disks.
func (r *run) windDown() error {
	if err := r.whileKilled(r.leaderFirst(0), func() error { return nil }); err != nil {
		return err
	}
	if err := r.workload.readBack(); err != nil {
		return errors.Join(err, r.cluster.checkAlive())
	}
	if err := r.cluster.awaitAgreement(); err != nil {
		return err
	}
	for _, id := range r.cluster.members {
		r.network.route(id, "")
		if err := r.cluster.processes[id].stop(); err != nil {
			return err
		}
	}
	return nil
}

// artifact returns a path that outlives the test, among Bazel's outputs if it has any.
func (r *run) artifact(name string) string {
	if r.artifacts == "" {
		var err error
		r.artifacts, err = os.MkdirTemp(os.Getenv("TEST_UNDECLARED_OUTPUTS_DIR"), "gms-faults-")
		must(r.t, err)
	}
	return filepath.Join(r.artifacts, name)
}

func (r *run) saveLogs() {
	for id := range r.cluster.processes {
		log, err := os.ReadFile(r.cluster.logPath(id))
		must(r.t, err)
		must(r.t, os.WriteFile(r.artifact(filepath.Base(r.cluster.logPath(id))), log, 0o644))
	}
	r.t.Logf("the replicas' logs are in %s", r.artifacts)
}
