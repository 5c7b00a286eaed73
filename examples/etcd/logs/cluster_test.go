//go:build with_tla

package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"math/rand/v2"
	"slices"
	"testing"

	"go.etcd.io/raft/v3"
	"go.etcd.io/raft/v3/raftpb"

	"github.com/tlacover/tlacover/go/runner"
)

var seeds = flag.Uint64("seeds", 4, "the number of random runs")

// A cluster runs real nodes on one goroutine, and the test plays their network and their timers.
type cluster struct {
	t        *testing.T
	nodes    map[uint64]*raft.RawNode
	disks    map[uint64]*raft.MemoryStorage
	inFlight []raftpb.Message
	log      bytes.Buffer
	// maxBytes bounds the entries of a message. It has one at least.
	maxBytes uint64
}

func newCluster(t *testing.T, size, maxBytes uint64) *cluster {
	c := &cluster{t: t, maxBytes: maxBytes, nodes: map[uint64]*raft.RawNode{}, disks: map[uint64]*raft.MemoryStorage{}}
	var peers []raft.Peer
	for id := range size {
		peers = append(peers, raft.Peer{ID: id + 1})
	}
	for _, peer := range peers {
		c.disks[peer.ID] = raft.NewMemoryStorage()
		c.start(peer.ID)
		c.must(c.nodes[peer.ID].Bootstrap(peers))
		c.flush(peer.ID)
	}
	return c
}

func (c *cluster) must(err error) {
	c.t.Helper()
	if err != nil && !errors.Is(err, raft.ErrProposalDropped) {
		c.t.Fatal(err)
	}
}

func (c *cluster) TraceEvent(e *raft.TracingEvent) {
	c.must(json.NewEncoder(&c.log).Encode(record{"event": e}))
}

// start loses all that a node has not written to its disk.
func (c *cluster) start(id uint64) {
	node, err := raft.NewRawNode(&raft.Config{
		ID: id, Storage: c.disks[id], ElectionTick: 1 << 20, HeartbeatTick: 1, MaxSizePerMsg: c.maxBytes, MaxCommittedSizePerReady: 1 << 20, MaxInflightMsgs: 8,
		TraceLogger: c, Logger: &raft.DefaultLogger{Logger: log.New(io.Discard, "", 0)},
	})
	c.must(err)
	c.nodes[id] = node
	c.flush(id)
}

// flush stores, sends and applies what a node has ready.
func (c *cluster) flush(id uint64) {
	for node := c.nodes[id]; node.HasReady(); {
		ready := node.Ready()
		c.must(c.disks[id].Append(ready.Entries))
		if !raft.IsEmptyHardState(ready.HardState) {
			c.must(c.disks[id].SetHardState(ready.HardState))
		}
		c.inFlight = append(c.inFlight, ready.Messages...)
		for _, entry := range ready.CommittedEntries {
			if entry.Type == raftpb.EntryConfChange {
				var change raftpb.ConfChange
				c.must(change.Unmarshal(entry.Data))
				node.ApplyConfChange(change)
			}
		}
		node.Advance(ready)
	}
}

func (c *cluster) take(index int) raftpb.Message {
	m := c.inFlight[index]
	c.inFlight = slices.Delete(c.inFlight, index, index+1)
	return m
}

func (c *cluster) takeRandomStep(dice *rand.Rand) {
	id := 1 + dice.Uint64N(uint64(len(c.nodes)))
	switch roll := dice.IntN(100); {
	case roll < 3:
		c.must(c.nodes[id].Campaign())
	case roll < 5:
		c.start(id)
	case roll < 15 || len(c.inFlight) == 0:
		c.nodes[id].Tick()
	case roll < 30:
		c.must(c.nodes[id].Propose([]byte("x")))
	case roll < 40:
		c.take(dice.IntN(len(c.inFlight)))
	default:
		m := c.take(dice.IntN(len(c.inFlight)))
		id = m.To
		c.must(c.nodes[id].Step(m))
	}
	// A node may take more steps before it stores these, or crash first.
	if dice.IntN(4) > 0 {
		c.flush(id)
	}
}

func TestRandomRunsAreAccepted(t *testing.T) {
	for seed := range *seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			c, dice := newCluster(t, 3+seed%2*2, 20), rand.New(rand.NewPCG(seed, 0))
			for range 800 {
				c.takeRandomStep(dice)
			}
			if elections := bytes.Count(c.log.Bytes(), []byte(`"BecomeLeader"`)); elections == 0 {
				t.Error("no leader was elected, so the run shows little")
			}
			runner.Validate(t, "Logged", converted(t, "cluster.ndjson", c.log.Bytes()))
		})
	}
}
