package vr

import (
	"errors"
	"fmt"
	"slices"
)

// ErrNotLeader means that the replica does not lead a view that has started.
// [Replica.Leader] says whom to try.
var ErrNotLeader = errors.New("vr: not the leader of a started view")

// backup is what the leader knows of another replica in the current view.
type backup struct {
	acknowledged int // it has stored the leader's log up to here
	pausedAt     int // where a resend stopped for want of window, or 0
}

// Submit appends a client's query to the leader's log. The query has taken
// effect only when it comes back in [Output.Committed]: until then a view change
// may drop it.
func (r *Replica) Submit(query []byte) error {
	if !r.isLeader() || !r.isWorking() {
		return ErrNotLeader
	}
	r.log.append(Entry{Query: query})
	r.broadcast(r.prepare(r.log.length()))
	r.advanceCommit() // a lone replica is its own quorum
	return nil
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
		r.restartViewTimer()
	}
}

func (r *Replica) sendHeartbeat() {
	for id := range r.backups {
		if id != r.config.ID {
			r.resendPrepares(id)
		}
	}
	r.broadcast(Commit{Commit: r.header.Commit})
	r.checkQuorumHeard() // a lone replica hears from nobody else
}

// resendPrepares sends a backup one window of the queries that it has not
// acknowledged. What lies before them, up to the view block, it downloads.
func (r *Replica) resendPrepares(to int) {
	b := &r.backups[to]
	from := max(b.acknowledged, r.log.lastBlock().Position)
	count := min(r.log.length()-from, r.config.Window)
	for i := range count {
		r.send(to, r.prepare(from+1+i))
	}
	b.pausedAt = 0
	if from+count < r.log.length() {
		b.pausedAt = from + count
	}
}
