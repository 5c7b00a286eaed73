// Package etcdraft runs go.etcd.io/raft/v3 through RawNode, with a storage and a wire format of its own.
package etcdraft

import (
	"io"
	"log"

	"go.etcd.io/raft/v3"
	"go.etcd.io/raft/v3/raftpb"
)

// A transport carries encoded messages. It may lose and reorder them.
type transport func(to uint64, packet []byte)

// A node is one member of a cluster. It has no goroutine and no clock: each call does all its work before it returns.
type node struct {
	raw     *raft.RawNode
	storage storage
	send    transport
	applied []raftpb.Entry // the state machine, which is in memory only
}

var quiet = &raft.DefaultLogger{Logger: log.New(io.Discard, "", 0)}

// openNode starts a node from its storage, and applies what that has committed.
func openNode(id uint64, s storage, send transport) (*node, error) {
	raw, err := raft.NewRawNode(&raft.Config{
		ID:              id,
		Storage:         s,
		ElectionTick:    10,
		HeartbeatTick:   1,
		MaxSizePerMsg:   1 << 20,
		MaxInflightMsgs: 64,
		Logger:          quiet,
	})
	if err != nil {
		return nil, err
	}
	n := &node{raw: raw, storage: s, send: send}
	return n, n.flush()
}

// tick advances the clock. A leader sends heartbeats; any other node campaigns after a random number of ticks.
func (n *node) tick() error {
	n.raw.Tick()
	return n.flush()
}

// campaign starts an election at once.
func (n *node) campaign() error {
	if err := n.raw.Campaign(); err != nil {
		return err
	}
	return n.flush()
}

func (n *node) propose(command []byte) error {
	if err := n.raw.Propose(command); err != nil {
		return err
	}
	return n.flush()
}

func (n *node) receive(packet []byte) error {
	var m raftpb.Message
	if err := m.Unmarshal(packet); err != nil {
		return err
	}
	if err := n.raw.Step(m); err != nil {
		return err
	}
	return n.flush()
}

// flush does what the library asks for, in the order that safety needs: store, send, apply.
func (n *node) flush() error {
	for n.raw.HasReady() {
		ready := n.raw.Ready()
		if err := n.storage.save(ready.HardState, ready.Entries); err != nil {
			return err
		}
		for _, m := range ready.Messages {
			packet, err := m.Marshal()
			if err != nil {
				return err
			}
			n.send(m.To, packet)
		}
		n.applied = append(n.applied, ready.CommittedEntries...)
		n.raw.Advance(ready)
	}
	return nil
}
