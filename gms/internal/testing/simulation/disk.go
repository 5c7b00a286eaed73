package simulation

import (
	"bytes"
	"errors"

	"github.com/tlacover/tlacover/gms/internal/node"
	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/internal/storage"
	"github.com/tlacover/tlacover/gms/internal/testing/memcluster"
	"github.com/tlacover/tlacover/gms/internal/testing/memdisk"
	"github.com/tlacover/tlacover/gms/vr"
)

// How many times each operation of the log touches the disk. A crash comes
// before any of them, or after all.
const (
	appendSteps   = 3
	snapshotSteps = 6
	recoverySteps = 5
)

// A pendingCrash is a crash that waits for a write.
type pendingCrash struct {
	downFor       duration
	needsSnapshot bool
	twice         bool // another crash follows the recovery
}

func (r *replica) planSync() {
	delay := r.w.upTo(r.w.plan.syncTime)
	if r.w.injects(r.w.plan.stalls) {
		delay = r.w.upTo(viewTimeout)
		r.w.noteDelay(delay)
	}
	r.later(delay, r.finishWrite)
}

func (r *replica) finishWrite() {
	if d := r.pendingCrash; d != nil && (!d.needsSnapshot || r.disk().Write.Snapshot != nil) {
		r.pendingCrash = nil
		r.crash(d.downFor)
		if d.twice {
			r.w.after(d.downFor+1, func() { r.crash(d.downFor) })
		}
		return
	}
	must(r.store(), "store a write")
	r.afterEvent()
}

// store gives the log the write that is under way. If that fails, the write stays
// in progress, since a recovery may yet find it.
func (r *replica) store() error {
	write, before := r.disk().Write, r.stored()
	if err := r.log.Store(write); err != nil {
		return err
	}
	switch {
	case write.Snapshot == nil && write.Keep < memcluster.Length(before):
		r.w.reached[truncation]++
	case write.Snapshot == nil:
	case write.Keep <= before.Commit:
		r.w.reached[snapshotTaken]++
	case r.leads(write.View):
		r.w.reached[leaderSnapshotDownload]++
	default:
		r.w.reached[snapshotDownload]++
	}
	raised := before.Header
	raised.Commit = write.Commit
	if raised != write.Header || write.Snapshot != nil || len(write.Entries) > 0 {
		r.synced = write.Commit
	}
	must(r.w.cluster.Sync(r.id), "report a write")
	r.checkStored(before, write.Keep)
	return nil
}

// checkStored checks the invariants of what is durable. The log is as it was
// before up to position kept.
func (r *replica) checkStored(before vr.State, kept int) {
	w, next := r.w, r.stored()
	if w.trace != nil {
		w.logf("%v has stored %s", r, memcluster.Summary(next))
	}
	if next.View < before.View || next.Commit < before.Commit || next.Commit > memcluster.Length(next) || next.Commit < memcluster.Dropped(next) {
		failf("replica %v stored %s over %s", r, memcluster.Summary(next), memcluster.Summary(before))
	}
	if memcluster.Dropped(next) != memcluster.Dropped(before) && !w.oracle.holdsSnapshot(next.Snapshot) {
		failf("replica %v stored a snapshot at %+v that is not the committed state there\n\n%s", r, next.Snapshot.Last, showStore(next.Snapshot.Data))
	}
	r.committed = w.oracle.match(next, min(kept, r.committed), w.oracle.length())
	if r.committed < min(next.Commit, w.oracle.length()) {
		failf("replica %v committed an entry at position %d that differs from the committed log", r, r.committed+1)
	}
	for position := w.oracle.length() + 1; position <= next.Commit; position++ {
		w.oracle.commit(memcluster.Entry(next, position))
	}
	holders := 0
	for _, peer := range w.replicas {
		peer.committed = w.oracle.match(peer.stored(), peer.committed, w.oracle.length())
		if peer.committed == w.oracle.length() {
			holders++
		}
	}
	if holders < w.quorum() {
		failf("%d entries are committed, and only %d of the disks hold them\n\n%s", w.oracle.length(), holders, w.describe())
	}
}

// crash stops a write at any step.
func (r *replica) crash(downFor duration) {
	if r.node() == nil || r.w.faultsEnded {
		return
	}
	r.w.logf("%v crashes", r)
	if r.disk().Write != nil {
		steps, isSnapshot := appendSteps, r.disk().Write.Snapshot != nil
		if isSnapshot {
			steps = snapshotSteps
		}
		r.files.FailAfter(r.w.random.IntN(steps + 1))
		if err := r.store(); !errors.Is(err, memdisk.ErrFailed) {
			must(err, "store a write")
		} else if isSnapshot {
			r.w.reached[crashInSnapshot]++
		}
	}
	r.die(downFor)
}

// die loses power, or only the process, which leaves the system's cache.
func (r *replica) die(downFor duration) {
	r.process, r.w.cluster.Nodes[r.id] = process{}, nil
	if r.w.random.IntN(3) > 0 {
		r.files.Crash(r.w.random)
	}
	r.w.after(downFor, r.boot)
}

// heal ends every fault of the replica.
func (r *replica) heal() {
	r.pendingCrash, r.pausedUntil = nil, 0
	r.boot()
}

func (r *replica) boot() {
	if r.node() != nil {
		return
	}
	w := r.w
	w.logf("%v boots", r)
	r.files.FailAfter(-1)
	if w.now > 0 && w.injects(250) {
		r.files.FailAfter(w.random.IntN(recoverySteps))
	}
	var found vr.State
	log, tornBytes, err := storage.Open(r.files, func(_ *pb.Identity, state vr.State) error {
		found = state
		return nil
	})
	if errors.Is(err, memdisk.ErrFailed) {
		w.reached[crashInRecovery]++
		r.die(w.upTo(tick))
		return
	}
	must(err, "open the log after a crash")
	r.files.FailAfter(-1)
	if tornBytes > 0 {
		w.reached[tornWriteRepaired]++
	}
	before := r.stored()
	if r.synced <= found.Commit && found.Commit < before.Commit {
		before.Commit = found.Commit
		w.reached[commitForgotten]++
	}
	r.synced = found.Commit
	if !memcluster.Equal(found, before) && (r.disk().Write == nil || !memcluster.Equal(found, r.disk().Written())) {
		failf("replica %v had stored %s, and recovered %s", r, memcluster.Summary(before), memcluster.Summary(found))
	}
	must(w.cluster.Boot(r.id, found), "resume from the stored state")
	r.checkStored(before, 0)
	for _, peer := range w.replicas {
		if peer != r && peer.node() != nil && node.IsBehind(r.node().Progress(), peer.node().Seen(r.id)) {
			failf("replica %v would take %s for an old copy, having seen {%v}", peer, memcluster.Summary(found), peer.node().Seen(r.id))
		}
	}
	if w.injects(250) {
		r.tryDamagedCopy()
	}
	r.process = process{log: log, requests: map[node.RequestID]*request{}}
	r.tickEvery(tick - tick/10 + w.upTo(tick/5)) // no two clocks agree
	r.carryOut()
}

// tryDamagedCopy flips a bit in a copy of a log that is all synced. The replica
// itself could never come back from that.
func (r *replica) tryDamagedCopy() {
	data := r.files.Files()[storage.FileName]
	at := r.w.random.IntN(len(data))
	data[at] ^= 1 << r.w.random.IntN(8)
	disk := memdisk.New()
	disk.SetFile(storage.FileName, data)
	_, _, err := storage.Open(disk, func(*pb.Identity, vr.State) error { return nil })
	if !errors.Is(err, storage.ErrDamaged) || !bytes.Equal(disk.Files()[storage.FileName], data) {
		failf("a log with a bit flipped at byte %d of %d was not refused as damaged and left alone; the error was %v", at, len(data), err)
	}
	r.w.reached[damageRefused]++
}
