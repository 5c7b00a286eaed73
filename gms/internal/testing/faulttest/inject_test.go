package faulttest

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"time"

	"github.com/tlacover/tlacover/gms/internal/storage"
)

// A fault harms the cluster and mends it. It gets the replicas with the leader
// first and the rest in random order.
type fault struct {
	name   string
	inject func(r *run, ids []int) error
}

func minority(ids []int) int { return (len(ids) - 1) / 2 }

var faults = []fault{
	{"kill the leader", func(r *run, ids []int) error {
		return r.whileKilled(ids[:1], r.awaitProgress)
	}},
	{"kill a minority of backups", func(r *run, ids []int) error {
		return r.whileKilled(ids[1:1+minority(ids)], r.awaitProgress)
	}},
	{"kill all", func(r *run, ids []int) error {
		return r.whileKilled(ids, r.holdFault)
	}},
	{"pause a minority", func(r *run, ids []int) error {
		first := r.random.IntN(2)
		return r.whilePaused(ids[first:first+minority(ids)], r.awaitProgress)
	}},
	{"isolate the leader", func(r *run, ids []int) error {
		return r.whileParted(r.awaitProgress, ids[1:])
	}},
	// It has missed its own timeout, so it wakes up sure that it leads.
	{"pause the leader and wake it isolated", func(r *run, ids []int) error {
		return r.whileParted(func() error {
			defer r.workload.readThrough(r.cluster.addresses[ids[0]])
			return r.whilePaused(ids[:1], r.awaitProgress)
		}, ids[1:])
	}},
	{"split in halves", func(r *run, ids []int) error {
		r.shuffle(ids)
		return r.whileParted(r.awaitProgress, ids[:minority(ids)], ids[minority(ids):])
	}},
	{"join halves by a bridge", func(r *run, ids []int) error {
		bridge := minority(ids)
		return r.whileParted(r.awaitProgress, ids[:bridge+1], ids[bridge:])
	}},
	{"isolate all", func(r *run, ids []int) error {
		return r.whileParted(r.holdFault, ids[:1])
	}},
	// Clients retry what has been applied, also on the next leader.
	{"lose replies, then kill the leader", func(r *run, ids []int) error {
		r.network.losingReplies.Store(true)
		defer r.network.losingReplies.Store(false)
		if err := r.awaitProgress(); err != nil {
			return err
		}
		return r.whileKilled(ids[:1], r.awaitProgress)
	}},
	// The leader hears only backups that cannot hear it.
	{"cut links one way", func(r *run, ids []int) error {
		var cuts []link
		for i, id := range ids[1:] {
			cuts = append(cuts, []link{{ids[0], id}, {id, ids[0]}}[i%2])
		}
		r.network.cut(cuts...)
		defer r.network.cut()
		return r.awaitProgress()
	}},
	{"slow the links while a backup catches up", func(r *run, ids []int) error {
		if err := r.whileKilled(ids[1:2], r.awaitProgress); err != nil {
			return err
		}
		r.network.slow(linkSpeed{bytesPerSecond: 1 << 20, latency: viewTimeout / 20})
		defer r.network.slow(linkSpeed{})
		return r.awaitProgress()
	}},
	{"wipe a disk, and replace its replica under a partition", (*run).replaceOldest},
	{"add a replica, and remove one that runs", (*run).addAndRemove},
	{"restore the leader from an old copy", (*run).restoreOldCopy},
}

func (r *run) shuffle(ids []int) {
	r.random.Shuffle(len(ids), func(i, j int) { ids[i], ids[j] = ids[j], ids[i] })
}

func (r *run) leaderFirst(leader int) []int {
	ids := slices.Clone(r.cluster.members)
	r.shuffle(ids)
	i := max(0, slices.Index(ids, leader))
	ids[0], ids[i] = ids[i], ids[0]
	return ids
}

// holdFault lets a fault last for up to two view timeouts.
func (r *run) holdFault() error {
	time.Sleep(time.Duration(r.random.Int64N(int64(2 * viewTimeout))))
	return nil
}

// awaitProgress demands that a majority which can talk serves its clients. The
// count is more than were under way, and enough for a snapshot.
func (r *run) awaitProgress() error {
	r.holdFault()
	goal := r.workload.history.count().writes + writesPerFault
	return r.cluster.await("writes to succeed", func() bool { return r.workload.history.count().writes >= goal })
}

func (r *run) whileParted(meanwhile func() error, groups ...[]int) error {
	r.network.partition(groups...)
	defer r.network.partition()
	return meanwhile()
}

func (r *run) whilePaused(ids []int, meanwhile func() error) error {
	for _, id := range ids {
		r.cluster.processes[id].signal(syscall.SIGSTOP)
		defer r.cluster.processes[id].signal(syscall.SIGCONT)
	}
	return meanwhile()
}

func (r *run) whileKilled(ids []int, meanwhile func() error) error {
	if err := r.cluster.checkAlive(); err != nil {
		return err
	}
	for _, id := range ids {
		r.network.route(id, "")
		r.cluster.processes[id].signal(syscall.SIGKILL)
	}
	for _, id := range ids {
		r.cluster.kill(id)
	}
	if err := meanwhile(); err != nil {
		return err
	}
	for _, id := range ids {
		if err := errors.Join(r.tear(id), r.start(id)); err != nil {
			return err
		}
	}
	return nil
}

// tear may append the remains of a write that a loss of power has cut short. SIGKILL alone
// never leaves any.
func (r *run) tear(id int) error {
	file, err := os.OpenFile(filepath.Join(r.cluster.dir(id), storage.FileName), os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	const torn = "\x20\x00\x00\x00a record that ends early"
	_, err = file.WriteString(torn[:r.random.IntN(len(torn))])
	return errors.Join(err, file.Close())
}
