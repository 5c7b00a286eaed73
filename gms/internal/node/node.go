// Package node is all of a GMS replica that decides anything: the protocol, the
// store, the waiting requests, when to take a snapshot, and the timers. Like
// gms/vr it has no I/O, goroutine, clock or randomness, so the server and the
// simulator run the same code. It is not safe for concurrent use.
//
// The caller feeds it [Node.Request], [Node.Receive], [Node.Tick] and
// [Node.Stored]. After one event or many, it carries out [Node.Output].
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
	Replica vr.Config

	// Addresses, by replica, are what redirects name.
	Addresses []string

	// SnapshotBytes is how large the applied log grows before a snapshot replaces
	// it, unless the previous snapshot is larger still.
	SnapshotBytes int

	// Limits are those of format version 1 if left zero.
	Limits kv.Limits
}

// Output is what a node wants done, in any order.
type Output struct {
	// Write, unless nil, is to be stored and synced, and then reported with
	// [Node.Stored]. No other comes before that.
	Write *vr.Write

	Messages []vr.Message
	Replies  []Reply
}

// A Node is one replica of the key-value store.
type Node struct {
	config  Config
	replica *vr.Replica
	machine machine
	waiting waiting

	quietTicks int  // since the view timer restarted
	timedOut   bool // and the view has shown no sign of life since

	out     Output
	failure error
}

// New resumes from a stored state, and applies what it holds as committed.
func New(config Config, stored vr.State) (*Node, error) {
	config.SnapshotBytes = cmp.Or(config.SnapshotBytes, DefaultSnapshotBytes)
	config.Limits = cmp.Or(config.Limits, kv.Version1())
	replica, err := vr.New(config.Replica, stored)
	if err != nil {
		return nil, err
	}
	n := &Node{config: config, replica: replica, machine: machine{store: kv.New(config.Limits)}}
	if n.collect(); n.failure != nil {
		return nil, n.failure
	}
	return n, nil
}

// Receive handles a peer's message. An error means that no correct peer can
// have sent it.
func (n *Node) Receive(m vr.Message) error { return n.replica.Receive(m) }

// Stored reports that the latest Write is synced.
func (n *Node) Stored() { n.replica.Stored() }

// Tick advances the timers.
func (n *Node) Tick() {
	n.collect() // a sign of life may be waiting there
	if n.quietTicks++; n.quietTicks < TimeoutTicks {
		n.replica.Retransmit()
		return
	}
	view := n.replica.State().View
	n.replica.Timeout()
	n.interruptWaiting()
	n.collect()
	n.timedOut = n.replica.State().View == view
}

// Output returns what the events since the previous call have caused. An error
// must halt the replica.
func (n *Node) Output() (Output, error) {
	if n.collect(); n.failure != nil {
		return Output{}, n.failure
	}
	out := n.out
	n.out = Output{}
	return out, nil
}

// collect moves the replica's output to the node's, and applies what is committed.
func (n *Node) collect() {
	for again := true; again && n.failure == nil; again = n.compact() {
		out := n.replica.Output()
		n.out.Write = cmp.Or(out.Write, n.out.Write)
		n.out.Messages = append(n.out.Messages, out.Messages...)
		if out.RestartViewTimer {
			n.quietTicks, n.timedOut = 0, false
		}
		// In a later view, other commands may take the positions that are awaited.
		if n.replica.State().View != n.waiting.view {
			n.interruptWaiting()
		}
		if out.Restore != nil {
			if n.failure = n.machine.restore(n.config.Limits, out.Restore); n.failure != nil {
				return
			}
		}
		for _, entry := range out.Committed {
			result := n.machine.apply(entry)
			n.answer(n.machine.applied, result)
		}
	}
}

// compact reports whether it took a snapshot. Waiting until the log outweighs
// the last one keeps their cost in proportion to the writes.
func (n *Node) compact() bool {
	m := &n.machine
	if m.logBytes < max(n.config.SnapshotBytes, m.snapshotBytes) {
		return false
	}
	n.failure = n.replica.Compact(m.applied, m.snapshot())
	return true
}

// State returns the protocol's state, which may be ahead of the stored one.
func (n *Node) State() vr.State { return n.replica.State() }

// Data returns the position up to which the log is applied, and the store there
// in the encoding of a snapshot.
func (n *Node) Data() (applied int, data []byte) {
	return n.machine.applied, n.machine.store.Snapshot()
}

// Status describes the node.
func (n *Node) Status() *pb.Status {
	state := n.replica.State()
	keys, bytes := n.machine.store.Size()
	return &pb.Status{
		Role:     n.role(),
		View:     uint64(state.View),
		Applied:  uint64(n.machine.applied),
		Snapshot: uint64(state.Snapshot.Last.Position),
		Keys:     uint64(keys),
		Bytes:    uint64(bytes),
	}
}

func (n *Node) role() pb.Status_Role {
	switch state := n.replica.State(); {
	case n.timedOut || state.Status == vr.ViewChange:
		return pb.Status_LEADERLESS
	case state.Downloading:
		return pb.Status_DOWNLOADING
	case n.replica.Leader() == n.config.Replica.ID:
		return pb.Status_LEADER
	}
	return pb.Status_BACKUP
}
