package node

import (
	"fmt"
	"slices"

	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/vr"
)

// An epoch is one run of the protocol, among fixed members. It ends at the first
// change of members that it commits, and the next starts from the store at that
// entry. specs/vr/epochs/Epochs.tla describes it.
type epoch struct {
	number  int
	members *pb.Members // nil until an added replica has the state

	// A node that takes no part has no replica: it is joining, removed, or in transition.
	replica    *vr.Replica
	idleState  vr.State // what State returns while there is no replica
	transition transitionStage

	previousEnd vr.Viewstamp // the entry that ended the epoch before, if known
	fetch       fetch
	proposal    proposal
}

// A transitionStage says how far a node is on its way to a later epoch. The node neither sends
// nor receives until it has stored that epoch's first state.
type transitionStage uint8

const (
	noTransition transitionStage = iota
	awaitingDisk
	writingNext
)

func (n *Node) id() int { return n.config.Replica.ID }

// indexIn returns a replica's place among the members, which is its ID in gms/vr, or -1.
func indexIn(members *pb.Members, id int) int {
	return slices.IndexFunc(members.GetMembers(), func(m *pb.Members_Member) bool { return int(m.Id) == id })
}

func (n *Node) leader() int { return int(n.members.Members[n.replica.Leader()].Id) }

func (n *Node) isRemoved() bool { return n.members != nil && indexIn(n.members, n.id()) < 0 }

// isQuorum reports whether a majority of members pass a test.
func isQuorum(members *pb.Members, passes func(id int) bool) bool {
	count := 0
	for _, m := range members.GetMembers() {
		if passes(int(m.Id)) {
			count++
		}
	}
	return count > len(members.GetMembers())/2
}

// Members returns nil until an added replica has the state. The caller must not change it.
func (n *Node) Members() *pb.Members { return n.members }

// enterEpoch starts the epoch of a stored state. The machine must already hold that state's
// snapshot.
func (n *Node) enterEpoch(stored vr.State) {
	n.epoch = epoch{number: n.machine.epoch(), members: n.withAddresses(n.machine.store.Members()), previousEnd: n.previousEnd}
	n.waiting, n.reads, n.quietTicks, n.timedOut = waiting{}, reads{}, 0, false
	if n.members == nil {
		n.number = n.config.Since - 1
	}
	config := n.config.Replica
	config.ID, config.Replicas = indexIn(n.members, n.id()), len(n.members.GetMembers())
	switch {
	case config.ID < 0:
		n.idleState = stored
	case n.members.Members[config.ID].Token != n.config.Token:
		n.failure = fmt.Errorf("another replica has been added with the id %d", n.id())
	default:
		n.replica, n.failure = vr.New(config, stored)
	}
}

// withAddresses returns the stored members, or the cluster's first ones if none are stored.
// The first replicas get their addresses from the configuration, since those may change
// between runs.
func (n *Node) withAddresses(stored *pb.Members) *pb.Members {
	if stored == nil && n.config.Since > 0 {
		return nil
	} else if stored == nil {
		stored = &pb.Members{NextId: uint32(n.config.Replica.Replicas)}
		for id := range stored.NextId {
			stored.Members = append(stored.Members, &pb.Members_Member{Id: id})
		}
	}
	members := &pb.Members{Epoch: stored.Epoch, NextId: stored.NextId}
	for _, m := range stored.Members {
		if int(m.Id) < len(n.config.Addresses) {
			m = &pb.Members_Member{Id: m.Id, Token: m.Token, Address: n.config.Addresses[m.Id]}
		}
		members.Members = append(members.Members, m)
	}
	return members
}

// endEpoch follows the change of members that the machine has just applied.
func (n *Node) endEpoch() {
	end := stampAt(n.State(), n.machine.applied)
	n.leaveFor(vr.Snapshot{Last: vr.Viewstamp{Position: end.Position}, Data: n.machine.snapshot()})
	n.previousEnd = end
}

// stampAt returns the viewstamp at a position, which must lie between the snapshot's last
// entry and the log's end.
func stampAt(s vr.State, position int) vr.Viewstamp {
	stamp := vr.Viewstamp{View: s.Snapshot.Last.View, Position: position}
	for _, entry := range s.Log[:position-s.Snapshot.Last.Position] {
		stamp.View = max(stamp.View, entry.View)
	}
	return stamp
}

// leaveFor begins the transition to a later epoch. Any committed snapshot of that epoch is a
// safe start, since the node has promised nothing there yet.
func (n *Node) leaveFor(start vr.Snapshot) {
	n.interruptWaiting()
	n.idleState = vr.State{Header: vr.Header{View: start.Last.View, Commit: start.Last.Position}, Snapshot: start}
	n.replica, n.transition, n.previousEnd = nil, awaitingDisk, vr.Viewstamp{}
}

func (n *Node) writeNextEpoch() {
	next := n.idleState
	n.write(&vr.Write{Header: next.Header, Snapshot: &next.Snapshot, Keep: next.Commit})
	n.transition = writingNext
}

func (n *Node) finishTransition() {
	before := n.members
	n.enterEpoch(n.idleState)
	for _, p := range n.peers {
		p.notified = false
		clear(p.inFlight)
	}
	for _, m := range slices.Concat(before.GetMembers(), n.members.Members) {
		n.notify(int(m.Id))
	}
}

// MayStop reports whether the replica has been removed, and a quorum of those who
// took over holds the state.
func (n *Node) MayStop() bool {
	superseded := false
	tookOver := isQuorum(n.members, func(id int) bool {
		superseded = superseded || n.peer(id).seen.epoch > n.number
		return n.peer(id).seen.epoch >= n.number
	})
	return n.isRemoved() && (tookOver || superseded)
}
