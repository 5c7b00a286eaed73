//go:build with_tla

package main

import (
	"bytes"
	"slices"
	"testing"

	"go.etcd.io/raft/v3/raftpb"

	"github.com/tlacover/tlacover/go/runner"
)

//go:generate sh prepare.sh AsWritten.cfg AsWritten.prepared --engine=native

func (c *cluster) campaign(id uint64) {
	c.must(c.nodes[id].Campaign())
	c.flush(id)
}

// deliver hands over the latest message of a type from one node to another.
func (c *cluster) deliver(kind raftpb.MessageType, from, to uint64) {
	c.t.Helper()
	for i, m := range slices.Backward(c.inFlight) {
		if m.Type == kind && m.From == from && m.To == to {
			c.must(c.nodes[to].Step(c.take(i)))
			c.flush(to)
			return
		}
	}
	c.t.Fatalf("no %s is on its way from %d to %d", kind, from, to)
}

// ask delivers a node's requests of a type, and the answers.
func (c *cluster) ask(kind raftpb.MessageType, from uint64, others ...uint64) {
	c.t.Helper()
	for _, to := range others {
		c.deliver(kind, from, to)
		c.deliver(map[raftpb.MessageType]raftpb.MessageType{raftpb.MsgVote: raftpb.MsgVoteResp, raftpb.MsgApp: raftpb.MsgAppResp}[kind], to, from)
	}
}

func (c *cluster) lines() int { return bytes.Count(c.log.Bytes(), []byte("\n")) }

func TestANodeThatKnowsItsLeaderRefusesAVoteThatTheSpecGrants(t *testing.T) {
	c := newCluster(t, 3, 0)
	c.campaign(1)
	c.ask(raftpb.MsgVote, 1, 2)
	// A heartbeat leaves node 3's log as it is, so that the late request is still good enough.
	c.nodes[1].Tick()
	c.flush(1)
	c.deliver(raftpb.MsgHeartbeat, 1, 3)
	before := c.lines()
	c.deliver(raftpb.MsgVote, 1, 3)

	runner.Validate(t, "Logged", converted(t, "vote.ndjson", c.log.Bytes()))
	mustReject(t, "AsWritten", "vote.ndjson", c.log.Bytes(), before+2, "mvoteGranted |-> FALSE, msource |-> 3, mdest |-> 1] is not in")
}

func TestACrashBringsBackAnOverwrittenEntryThatTheSpecHasLost(t *testing.T) {
	c := newCluster(t, 3, 0)
	c.campaign(1)
	c.ask(raftpb.MsgVote, 1, 2)
	c.campaign(3)
	c.campaign(3)
	c.ask(raftpb.MsgVote, 3, 2)
	// Node 1 replaces its entry of term 2, and crashes before it stores that.
	c.must(c.nodes[1].Step(c.take(slices.IndexFunc(c.inFlight, func(m raftpb.Message) bool { return m.Type == raftpb.MsgApp && m.From == 3 && m.To == 1 }))))
	c.start(1)
	before := c.lines()
	c.campaign(1)

	mustReject(t, "Logged", "crash.ndjson", c.log.Bytes(), before+3, `["mlastLogTerm"] = 2, but the nearest outcome has 3`)
}

// overtake has nodes 1 and last each lead and append an entry that nobody hears of. Then node 1 leads again.
func (c *cluster) overtake(last uint64, voters ...uint64) {
	c.campaign(1)
	c.ask(raftpb.MsgVote, 1, voters...)
	c.campaign(last)
	c.campaign(last)
	c.ask(raftpb.MsgVote, last, voters...)
	c.deliver(raftpb.MsgVote, last, 1)
	c.campaign(1)
	c.ask(raftpb.MsgVote, 1, voters...)
}

func TestAStaleLeaderMayLackAnEntryOfAnEarlierTerm(t *testing.T) {
	c := newCluster(t, 3, 0)
	c.overtake(3, 2)
	c.ask(raftpb.MsgApp, 1, 2, 2)
	c.deliver(raftpb.MsgApp, 1, 2)
	before := c.lines()
	c.deliver(raftpb.MsgAppResp, 2, 1)

	mustReject(t, "Logged", "stale.ndjson", c.log.Bytes(), before+2, "the invariant LeaderCompletenessInv is violated")
}

func TestALogThatIsMoreUpToDateMayLackACommittedEntry(t *testing.T) {
	c := newCluster(t, 5, 0)
	c.overtake(5, 2, 3)
	c.deliver(raftpb.MsgVote, 1, 5)
	c.ask(raftpb.MsgApp, 1, 2, 2, 2, 3, 3, 3)
	// Node 4 gets just the old entry, and learns that it is committed.
	c.ask(raftpb.MsgApp, 1, 4)
	before := c.lines()
	c.deliver(raftpb.MsgApp, 1, 4)

	mustReject(t, "Logged", "behind.ndjson", c.log.Bytes(), before+1, "the invariant MoreUpToDateCorrectInv is violated")
}
