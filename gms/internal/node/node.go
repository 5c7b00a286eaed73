// Package node is all of a GMS replica that decides anything: the protocol, the
// store, the waiting requests, the members, when to take a snapshot, and the
// timers. Like gms/vr it has no I/O, goroutine, clock or randomness, so the server
// and the simulator run the same code. It is not safe for concurrent use.
//
// The caller feeds it [Node.Request], [Node.Receive], [Node.Tick] and
// [Node.Stored]. After one event or many, it carries out [Node.Output].
// Its messages name replicas by their ids, and have the bodies of package codec too.
package node

import (
	"cmp"

	"github.com/tlacover/tlacover/gms/internal/kv"
	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/vr"
)

const (
	// TimeoutTicks is the length of the view timer.
	TimeoutTicks = 10

	// DefaultSnapshotBytes is the default of [Config.SnapshotBytes].
	DefaultSnapshotBytes = 8 << 20
)

// Config describes a node.
type Config struct {
	// Replica has the node's id, and how many replicas the cluster began with.
	Replica vr.Config

	// Addresses are those of the first replicas, by id.
	Addresses []string

	// An added replica has no count of replicas and no addresses. Since is the epoch that adds it,
	// and Token tells it from any other replica that asks to be added with the same id.
	Since int
	Token uint64

	// Run must differ each time that the replica starts.
	Run uint64

	// SnapshotBytes is how large the applied log grows before a snapshot replaces
	// it, unless the previous snapshot is larger still.
	SnapshotBytes int

	// Limits are the standard ones if left zero.
	Limits kv.Limits
}

// Output is what a node wants done, in any order.
type Output struct {
	// Write, unless nil, is to be stored and synced, and then reported with
	// [Node.Stored]. No other comes before that. A crash may undo a write that
	// only raises the commit number.
	Write *vr.Write

	Messages []vr.Message
	Replies  []Reply
}

// A Node is one replica of the key-value store.
type Node struct {
	config  Config
	machine machine
	epoch
	waiting waiting
	reads   reads
	peers   map[int]*peer // by id
	tickets uint64        // the number of the last ticket issued

	ticks      int
	quietTicks int  // since the view timer restarted
	timedOut   bool // the view timer has run out, and the view has shown no sign of life since

	writing bool
	out     Output
	failure error
}

// New resumes from a stored state, and applies what it holds as committed.
func New(config Config, stored vr.State) (*Node, error) {
	config.SnapshotBytes = cmp.Or(config.SnapshotBytes, DefaultSnapshotBytes)
	config.Limits = cmp.Or(config.Limits, kv.StandardLimits())
	n := &Node{config: config, peers: map[int]*peer{}}
	if err := n.machine.restore(config.Limits, &stored.Snapshot); err != nil {
		return nil, err
	}
	n.enterEpoch(stored)
	n.collect()
	if n.failure != nil {
		return nil, n.failure
	}
	return n, nil
}

// Stored reports that the latest Write is synced.
func (n *Node) Stored() {
	n.writing = false
	switch {
	case n.replica != nil:
		n.replica.Stored()
	case n.transition == writingNext:
		n.finishTransition()
	}
}

// Tick advances the timers.
func (n *Node) Tick() {
	n.collect() // the replica may have asked to restart the view timer
	n.ticks++
	n.expireReads()
	n.quietTicks++
	if n.quietTicks < TimeoutTicks || n.replica == nil {
		n.Retransmit()
	} else {
		n.Timeout()
	}
}

// Retransmit repeats whatever awaits an answer. Tick calls it unless the view timer has run
// out.
func (n *Node) Retransmit() {
	if n.transition != noTransition {
		return
	}
	if n.replica != nil {
		n.replica.Retransmit()
	}
	n.collect()
	if n.transition == noTransition {
		n.repeatFetch()
		n.repeatReads()
		n.sendDueMarks()
	}
}

// Timeout reports that the view timer has run out. Tick calls it, and so may a test.
func (n *Node) Timeout() {
	if n.replica == nil {
		return
	}
	view := n.State().View
	n.replica.Timeout()
	n.interruptWaiting()
	n.collect()
	n.timedOut = n.State().View == view
}

// Output returns what the events since the previous call have caused. An error
// must halt the replica.
func (n *Node) Output() (Output, error) {
	n.collect()
	if n.failure != nil {
		return Output{}, n.failure
	}
	n.advanceReads()
	out := n.out
	n.out = Output{}
	return out, nil
}

// collect moves the replica's output to the node's, and applies what is committed.
func (n *Node) collect() {
	for again := true; again && n.replica != nil && n.failure == nil; again = n.compact() {
		out := n.replica.Output()
		n.write(out.Write)
		if out.RestartViewTimer {
			n.quietTicks, n.timedOut = 0, false
		}
		// In a later view, other commands may take the positions that are awaited.
		if n.replica.State().View != n.waiting.view {
			n.interruptWaiting()
		}
		n.noteLeadership()
		if out.Restore != nil && out.Restore.Last.Position > n.machine.applied {
			n.failure = n.machine.restore(n.config.Limits, out.Restore)
			if n.failure != nil {
				return
			}
		}
		for _, m := range out.Messages {
			n.send(int(n.members.Members[m.To].Id), m.View, m.Body)
		}
		n.apply(out.Committed)
	}
	if n.transition == awaitingDisk && !n.writing {
		n.writeNextEpoch()
	}
}

func (n *Node) write(w *vr.Write) {
	if w != nil {
		n.out.Write, n.writing = w, true
	}
}

// apply stops at a change of members. What follows it in this epoch's log is void.
func (n *Node) apply(committed []vr.Entry) {
	for _, entry := range committed {
		result := n.machine.apply(entry)
		n.answer(n.machine.applied, result)
		if n.machine.epoch() != n.number {
			n.endEpoch()
			return
		}
	}
}

// compact reports whether it took a snapshot. Waiting until the log outweighs
// the last one keeps their cost in proportion to the writes.
func (n *Node) compact() bool {
	m := &n.machine
	if n.replica == nil || m.logBytes < max(n.config.SnapshotBytes, m.snapshotBytes) {
		return false
	}
	n.failure = n.replica.Compact(m.applied, m.snapshot())
	return true
}

// State returns the protocol's state, which may be ahead of the stored one.
func (n *Node) State() vr.State {
	if n.replica == nil {
		return n.idleState
	}
	return n.replica.State()
}

func length(s vr.State) int { return s.Snapshot.Last.Position + len(s.Log) }

// Data returns the position up to which the log is applied, and the store there
// in the encoding of a snapshot.
func (n *Node) Data() (applied int, data []byte) {
	return n.machine.applied, n.machine.store.Snapshot()
}

// Status describes the node.
func (n *Node) Status() *pb.Status {
	state := n.State()
	keys, bytes := n.machine.store.Size()
	return &pb.Status{
		Role:     n.role(),
		Epoch:    uint64(n.number),
		View:     uint64(state.View),
		Applied:  uint64(n.machine.applied),
		Snapshot: uint64(state.Snapshot.Last.Position),
		Keys:     uint64(keys),
		Bytes:    uint64(bytes),
	}
}

func (n *Node) role() pb.Status_Role {
	switch state := n.State(); {
	case n.members == nil:
		return pb.Status_JOINING
	case n.isRemoved():
		return pb.Status_REMOVED
	case n.replica == nil || n.timedOut || state.Status == vr.ViewChange:
		return pb.Status_LEADERLESS
	case state.Downloading:
		return pb.Status_DOWNLOADING
	case n.leader() == n.id():
		return pb.Status_LEADER
	}
	return pb.Status_BACKUP
}
