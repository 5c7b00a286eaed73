// Package etcd tests one node of go.etcd.io/raft/v3, unmodified. The driver plays its peers and its clients.
package etcd

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"testing"

	"go.etcd.io/raft/v3"
	pb "go.etcd.io/raft/v3/raftpb"
	"go.etcd.io/raft/v3/tracker"

	"bugs/etcd/model"
	"github.com/tlacover/tlacover/go/runner"
	"github.com/tlacover/tlacover/go/tla"
)

//go:generate tlacover cover Node.tla -o Node.cover --lib ../lib --result out --observe Applied --observe Unconfirmed
//go:generate tlacover cover Node.tla -o Elections.cover --config Elections.cfg --lib ../lib --result out --observe Applied --observe Unconfirmed
//go:generate tlacover prepare Node.tla -o Node.prepared --config Large.cfg --lib ../lib --result out --observe Applied --observe Unconfirmed
//go:generate tlacover gen Node.cover --package model -o model

var hidden = runner.Omit(model.VarPreVote, model.VarCheckQuorum,
	model.VarHeard, model.VarTally, model.VarRounds, model.VarReads, model.VarAcked, model.VarEarly)

// Node.cfg has reads in one term, and Elections.cfg has three terms and prevote.
func TestModel(t *testing.T) {
	model.Run(t, newDriver, hidden, runner.Strict(), runner.Allow(model.ActionRequestPreVote, model.ActionStrayReply))
}

func TestElections(t *testing.T) {
	model.Run(t, newDriver, hidden, runner.Strict(), runner.CoverFile("Elections.cover"),
		runner.Allow(model.ActionReadIndex, model.ActionReadReply, model.ActionHeartbeatReply, model.ActionTick))
}

func TestExploration(t *testing.T) {
	model.Explore(t, newDriver, hidden, runner.Strict(), runner.Steps(60_000))
}

type outputs = tla.Set[model.Output]

type driver struct {
	constants model.Constants
	*node
}

func newDriver(c model.Constants) *driver { return &driver{constants: c} }

func (d *driver) Reset(initial model.State) error {
	d.node = newNode(d.constants.Nodes)
	d.config.PreVote, d.config.CheckQuorum = initial.PreVote, initial.CheckQuorum
	return d.start()
}

var roles = map[raft.StateType]model.Role{
	raft.StateFollower: model.RoleFollower, raft.StatePreCandidate: model.RolePreCandidate,
	raft.StateCandidate: model.RoleCandidate, raft.StateLeader: model.RoleLeader,
}

// What must be durable is read from the storage.
func (d *driver) State() model.State {
	status := d.raw.BasicStatus()
	state := model.State{Role: roles[status.RaftState], Leader: int(status.Lead), Log: d.log(), Applied: d.applied, Match: map[int]int{}}
	state.Term, state.Vote, state.Commit = d.storage.hardState()
	// No call tells how many reads wait, and one that outlives its term would show only many steps later.
	state.Unconfirmed = reflect.ValueOf(*d.raw).FieldByName("raft").Elem().FieldByName("readOnly").Elem().FieldByName(readsField).Len()
	d.raw.WithProgress(func(id uint64, _ raft.ProgressType, progress tracker.Progress) {
		if id != self {
			state.Match[int(id)] = int(progress.Match)
		}
	})
	return state
}

// The election timeout is random, so time passes until the node has something to do.
func (d *driver) Timeout() (outputs, error) {
	for i := 0; i < 2*electionTicks && !d.raw.HasReady(); i++ {
		d.raw.Tick()
	}
	return d.flush(nil)
}

func (d *driver) Pause() (outputs, error) {
	for range electionTicks - 1 {
		d.raw.Tick()
	}
	return d.flush(nil)
}

func (d *driver) Tick() (outputs, error) {
	d.raw.Tick()
	return d.flush(nil)
}

func (d *driver) HearOnly(peers tla.Set[int]) (out outputs, err error) {
	heartbeats := maps.Clone(d.heartbeats)
	for i := 0; i < 2*electionTicks && d.leads(); i++ {
		for _, p := range peers {
			err = errors.Join(err, d.raw.Step(toLibrary(message{kind: pb.MsgHeartbeatResp, peer: p, term: d.term()})))
		}
		if _, err = d.flush(err); err == nil {
			_, err = d.Tick()
		}
	}
	if d.leads() {
		d.heartbeats = heartbeats
	}
	return nil, err
}

func (d *driver) Restart() (outputs, error) { return d.flush(d.start()) }

func (d *driver) RequestVote(b model.Ballot) (outputs, error) { return d.step(ballot(pb.MsgVote, b)) }

func (d *driver) RequestPreVote(b model.Ballot) (outputs, error) {
	return d.step(ballot(pb.MsgPreVote, b))
}

func ballot(kind pb.MessageType, b model.Ballot) message {
	return message{kind: kind, peer: b.From, term: b.Term, index: b.Last, logTerm: b.LastTerm}
}

func (d *driver) VoteReply(p int, pre, grants bool) (outputs, error) {
	m := message{kind: pb.MsgVoteResp, peer: p, term: d.term(), reject: !grants}
	if pre {
		m.kind = pb.MsgPreVoteResp
	}
	if pre && grants && d.raw.BasicStatus().RaftState == raft.StatePreCandidate {
		m.term++ // A prevote is granted for the term to come.
	}
	return d.step(m)
}

func (d *driver) StrayReply(kind model.Type, t int) (outputs, error) {
	m := message{kind: pb.MessageType(pb.MessageType_value["Msg"+string(kind)]), peer: 2, term: t, index: len(d.log())}
	m.context = d.lastContext
	return d.step(m)
}

func leaderOf(term int) int { return 2 + term%2 }

func (d *driver) AppendEntries(r model.Request) (outputs, error) {
	m := message{kind: pb.MsgApp, peer: leaderOf(r.Term), term: r.Term, index: r.Prev, logTerm: r.PrevTerm, commit: r.Commit}
	before := r.PrevTerm
	for i, term := range r.Entries {
		m.entries, before = append(m.entries, newEntry(r.Prev+i+1, term, before)), term
	}
	return d.step(m)
}

func (d *driver) Heartbeat(t, index, context int) (outputs, error) {
	return d.step(message{kind: pb.MsgHeartbeat, peer: leaderOf(t), term: t, commit: index, context: encode(context)})
}

func (d *driver) ReadReply(context, index int) (outputs, error) {
	entries := []entry{{data: encode(context)}}
	return d.step(message{kind: pb.MsgReadIndexResp, peer: leaderOf(d.term()), term: d.term(), index: index, entries: entries})
}

func (d *driver) Propose() (outputs, error) {
	err := d.raw.Propose(newEntry(len(d.log())+1, d.term(), d.term()).data)
	if errors.Is(err, raft.ErrProposalDropped) {
		out, err := d.flush(nil)
		return append(out, model.Dropped{Dropped: true}), err
	}
	return d.flush(err)
}

func (d *driver) ReadIndex(from, context int) (outputs, error) {
	if from != self {
		return d.step(message{kind: pb.MsgReadIndex, peer: from, entries: []entry{{data: encode(context)}}})
	}
	d.raw.ReadIndex(encode(context))
	return d.flush(nil)
}

// The reply carries whatever context the node put in that heartbeat.
func (d *driver) HeartbeatReply(p, round int) (outputs, error) {
	if round > len(d.heartbeats[p]) {
		return nil, fmt.Errorf("the node has sent only %d heartbeats to %d", len(d.heartbeats[p]), p)
	}
	return d.step(message{kind: pb.MsgHeartbeatResp, peer: p, term: d.term(), context: d.heartbeats[p][round-1]})
}

func (d *driver) AppendReply(p, index int) (outputs, error) {
	return d.step(message{kind: pb.MsgAppResp, peer: p, term: d.term(), index: index})
}

func (d *driver) CatchUp(p, has int) (outputs, error) {
	log := slices.Concat([]int{0}, d.log()) // from index 0
	d.appends[p] = nil
	out, err := d.step(message{kind: pb.MsgHeartbeatResp, peer: p, term: d.term()})
	for i := 0; err == nil && i < len(d.appends[p]); i++ {
		if i > 2*len(log) {
			return nil, fmt.Errorf("the node does not stop sending appends to %d", p)
		}
		m := d.appends[p][i]
		reply := message{kind: pb.MsgAppResp, peer: p, term: m.term, index: m.index + len(m.entries)}
		if m.index > has {
			reply.index, reply.reject, reply.hint, reply.logTerm = m.index, true, has, log[has]
		} else {
			has = max(has, reply.index)
		}
		var more outputs
		more, err = d.step(reply)
		out = append(out, more...)
	}
	return out, err
}
