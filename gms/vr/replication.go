package vr

import (
	"errors"
	"fmt"
	"slices"
)

// ErrNotLeader means that the replica does not lead a view that has started,
// or has lost its quorum. [Replica.Leader] says whom to try.
var ErrNotLeader = errors.New("vr: not the leader of a started view")

// ErrBusy means that the leader's uncommitted entries overflow 16 windows, by
// count or by size. The query can be submitted again when some have committed.
var ErrBusy = errors.New("vr: too many queries are waiting for a quorum")

const backlogWindows = 16

// backup is what the leader knows of another replica in the current view.
type backup struct {
	acknowledged int // it has stored the leader's log up to here
	pausedAt     int // where a resend stopped for want of window, or 0
	awaited      int // the first position that it lacked at the last heartbeat, or 0
}

// Submit appends a client's query to the leader's log. The query has taken
// effect only when it comes back in [Output.Committed]: until then a view change
// may drop it.
func (r *Replica) Submit(query []byte) error {
	if !r.isLeader() || !r.isWorking() || r.prevote.suspects {
		return ErrNotLeader
	}
	room := r.log.fit(r.header.Commit, backlogWindows*r.config.Window, backlogWindows*r.config.WindowBytes)
	if r.header.Commit+room < r.log.length() {
		return ErrBusy
	}
	r.log.append(Entry{Query: query})
	r.broadcastPrepare()
	r.advanceCommit() // a lone replica is its own quorum
	return nil
}

// broadcastPrepare skips a backup that is catching up, since that would drop the Prepare.
func (r *Replica) broadcastPrepare() {
	var prepare Body = r.prepare(r.log.length())
	for id, b := range r.backups {
		if id != r.config.ID && b.pausedAt == 0 {
			r.send(id, prepare)
		}
	}
}

func (r *Replica) prepare(position int) Prepare {
	return Prepare{Position: position, Query: r.log.entry(position).Query, Commit: r.header.Commit}
}

func (r *Replica) receivePrepare(p Prepare) {
	if r.isWorking() && p.Position == r.log.length()+1 {
		r.log.append(Entry{Query: p.Query})
	}
	r.receiveCommit(p.Commit)
}

// receiveCommit always answers, in case an earlier PrepareOK was lost.
func (r *Replica) receiveCommit(commit int) {
	if !r.isWorking() {
		return // the log may still end in a tail that the leader does not have
	}
	// A new leader's commit number can be behind ours.
	r.header.Commit = max(r.header.Commit, min(commit, r.log.length()))
	r.acknowledge()
}

func (r *Replica) acknowledge() {
	r.send(r.Leader(), PrepareOK{Position: r.log.length()})
}

func (r *Replica) receivePrepareOK(from int, ok PrepareOK) error {
	// Entries of older views commit only together with this view's block. A
	// quorum that held them without it could still lose to a log that ends in
	// a view between theirs and ours.
	if !r.isWorking() || ok.Position < r.log.lastBlock().Position || ok.Position > r.log.length() {
		return fmt.Errorf("position %d is not in this view's part of the log", ok.Position)
	}
	r.hearBackup(from)
	b := &r.backups[from]
	b.acknowledged = max(b.acknowledged, ok.Position)
	r.advanceCommit()
	if b.pausedAt != 0 && b.acknowledged >= b.pausedAt {
		r.resendPrepares(from)
	}
	return nil
}

// advanceCommit commits the longest prefix that a quorum holds. The leader may
// count entries that it has not stored yet, because the commit number takes
// effect only with the write that holds them too.
func (r *Replica) advanceCommit() {
	var buffer [maxReplicas]int
	held := buffer[:r.config.Replicas]
	for id, b := range r.backups {
		held[id] = b.acknowledged
	}
	held[r.config.ID] = r.log.length()
	slices.Sort(held)
	r.header.Commit = max(r.header.Commit, held[len(held)-r.config.quorum()])
}

// hearBackup keeps a leader in its view for as long as a quorum answers it.
func (r *Replica) hearBackup(id int) {
	r.heard.add(id)
	r.checkQuorumHeard()
}

func (r *Replica) checkQuorumHeard() {
	if r.heard.size()+1 >= r.config.quorum() {
		r.heard = 0
		r.noteSignOfLife()
	}
}

func (r *Replica) sendHeartbeat() {
	for id := range r.backups {
		if id != r.config.ID {
			r.resendIfStalled(id)
		}
	}
	r.broadcast(Commit{Commit: r.header.Commit})
	r.checkQuorumHeard() // a lone replica hears from nobody else
}

// resendIfStalled waits until a backup has lacked the same entry for a whole
// heartbeat. Under load some are always on their way.
func (r *Replica) resendIfStalled(to int) {
	b := &r.backups[to]
	awaited := r.prepared(to) + 1
	if awaited > r.log.length() {
		return
	}
	if awaited == b.awaited {
		r.resendPrepares(to)
	}
	b.awaited = awaited
}

// prepared returns the position after which a backup needs Prepares. What lies
// before the view block, it downloads.
func (r *Replica) prepared(id int) int {
	return max(r.backups[id].acknowledged, r.log.lastBlock().Position)
}

// resendPrepares sends a backup one window of the queries that it has not
// acknowledged, or offers it the snapshot that has replaced them.
func (r *Replica) resendPrepares(to int) {
	b, from := &r.backups[to], r.prepared(to)
	if from < r.log.dropped() {
		r.offerSnapshot(to)
		b.pausedAt = r.log.dropped()
		return
	}
	count := r.window(from)
	for i := range count {
		r.send(to, r.prepare(from+1+i))
	}
	b.pausedAt = 0
	if from+count < r.log.length() {
		b.pausedAt = from + count
	}
}

// window counts the entries after position from that a lagging peer is sent at once.
func (r *Replica) window(from int) int {
	return r.log.fit(from, r.config.Window, r.config.WindowBytes)
}
