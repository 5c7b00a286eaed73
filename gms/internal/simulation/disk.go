package simulation

import (
	"bytes"
	"errors"

	"github.com/tlacover/tlacover/gms/internal/memdisk"
	"github.com/tlacover/tlacover/gms/internal/node"
	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/internal/storage"
	"github.com/tlacover/tlacover/gms/vr"
)

// How many times each operation of the log touches the disk. A crash comes
// before any of them, or after all.
const (
	appendSteps   = 3
	snapshotSteps = 6
	recoverySteps = 5
)

// A doom is a crash that waits for a write.
type doom struct {
	downFor       duration
	needsSnapshot bool
	twice         bool // another crash follows the recovery
}

func (r *replica) startWrite(write *vr.Write) {
	if r.write != nil {
		failf("replica %v began a write before the previous one was stored", r)
	}
	r.write = write
	delay := r.w.upTo(r.w.plan.syncTime)
	if r.w.mishap(r.w.plan.stalls) {
		delay = r.w.upTo(viewTimeout)
		r.w.expectStraggler(delay)
	}
	r.later(delay, r.finishWrite)
}

func (r *replica) finishWrite() {
	if d := r.doom; d != nil && (!d.needsSnapshot || r.write.Snapshot != nil) {
		r.doom = nil
		r.crash(d.downFor)
		if d.twice {
			r.w.after(d.downFor+1, func() { r.crash(d.downFor) })
		}
		return
	}
	must(r.store(), "store a write")
	r.node.Stored()
	r.afterEvent()
}

// store gives the log the write that is under way.
func (r *replica) store() error {
	write := r.write
	r.write = nil
	next := written(r.stored, write)
	if err := r.log.Store(write); err != nil {
		r.cutShort = &next
		return err
	}
	switch {
	case write.Snapshot == nil && write.Keep < length(r.stored):
		r.w.reached[truncation]++
	case write.Snapshot == nil:
	case write.Keep <= r.stored.Commit:
		r.w.reached[snapshotTaken]++
	case r.leads(write.View):
		r.w.reached[leaderSnapshotDownload]++
	default:
		r.w.reached[snapshotDownload]++
	}
	r.setStored(next, write.Keep)
	return nil
}

// setStored checks the invariants of what is durable. The log is as it was up to
// position kept.
func (r *replica) setStored(next vr.State, kept int) {
	w, before := r.w, r.stored
	r.stored, r.cutShort = next, nil
	if w.trace != nil {
		w.logf("%v has stored %s", r, summary(next))
	}
	if next.View < before.View || next.Commit < before.Commit || next.Commit > length(next) || next.Commit < dropped(next) {
		failf("replica %v stored %s over %s", r, summary(next), summary(before))
	}
	if dropped(next) != dropped(before) && !w.ledger.holdsSnapshot(next.Snapshot) {
		failf("replica %v stored a snapshot at %+v that is not the committed state there\n\n%s", r, next.Snapshot.Last, showStore(next.Snapshot.Data))
	}
	r.committed = w.ledger.match(next, min(kept, r.committed), w.ledger.length())
	if r.committed < min(next.Commit, w.ledger.length()) {
		failf("replica %v committed an entry at position %d that differs from the committed log", r, r.committed+1)
	}
	for position := w.ledger.length() + 1; position <= next.Commit; position++ {
		w.ledger.commit(entry(next, position))
	}
	holders := 0
	for _, peer := range w.replicas {
		if peer.committed = w.ledger.match(peer.stored, peer.committed, w.ledger.length()); peer.committed == w.ledger.length() {
			holders++
		}
	}
	if holders < w.quorum() {
		failf("%d entries are committed, and only %d of the disks hold them\n\n%s", w.ledger.length(), holders, w.describe())
	}
}

// crash stops a write at any step.
func (r *replica) crash(downFor duration) {
	if r.node == nil || r.w.calm {
		return
	}
	r.w.logf("%v crashes", r)
	if r.write != nil {
		steps, isSnapshot := appendSteps, r.write.Snapshot != nil
		if isSnapshot {
			steps = snapshotSteps
		}
		r.disk.FailAfter(r.w.random.IntN(steps + 1))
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
	r.process = process{}
	if r.w.random.IntN(3) > 0 {
		r.disk.Crash(r.w.random)
	}
	r.w.after(downFor, r.boot)
}

// mend ends every fault of the replica.
func (r *replica) mend() {
	r.doom, r.pausedUntil = nil, 0
	r.boot()
}

func (r *replica) boot() {
	if r.node != nil {
		return
	}
	w := r.w
	w.logf("%v boots", r)
	r.disk.FailAfter(-1)
	if w.now > 0 && w.mishap(250) {
		r.disk.FailAfter(w.random.IntN(recoverySteps))
	}
	var found vr.State
	log, tornBytes, err := storage.Open(r.disk, func(_ *pb.Identity, state vr.State) error {
		found = state
		return nil
	})
	if errors.Is(err, memdisk.ErrFailed) {
		w.reached[crashInRecovery]++
		r.die(w.upTo(tick))
		return
	}
	must(err, "open the log after a crash")
	r.disk.FailAfter(-1)
	if tornBytes > 0 {
		w.reached[tornWriteRepaired]++
	}
	if !equal(found, r.stored) && (r.cutShort == nil || !equal(found, *r.cutShort)) {
		failf("replica %v had stored %s, and recovered %s", r, summary(r.stored), summary(found))
	}
	r.setStored(found, 0)
	if w.mishap(250) {
		r.tryDamagedCopy()
	}

	n, err := node.New(w.nodeConfig(r.id), found)
	must(err, "resume from the stored state")
	r.process = process{node: n, log: log, requests: map[node.RequestID]*request{}}
	r.tickEvery(tick - tick/10 + w.upTo(tick/5)) // no two clocks agree
	r.carryOut()
}

// tryDamagedCopy flips a bit in a copy of a log that is all synced. The replica
// itself could never come back from that.
func (r *replica) tryDamagedCopy() {
	data := r.disk.Files()[storage.FileName]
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
