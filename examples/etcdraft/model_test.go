package etcdraft

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"go.etcd.io/raft/v3"
	"go.etcd.io/raft/v3/raftpb"
	"go.etcd.io/raft/v3/tracker"

	"github.com/tlacover/tlacover/examples/etcdraft/model"
	"github.com/tlacover/tlacover/go/runner"
	"github.com/tlacover/tlacover/go/tla"
)

//go:generate go run ../../go/cmd/tlacover cover EtcdRaft.tla -o EtcdRaft.cover
//go:generate go run ../../go/cmd/tlacover cover EtcdRaft.tla --config Pair.cfg -o Pair.cover
//go:generate go run ../../go/cmd/tlacover gen EtcdRaft.cover --package model -o model

// EtcdRaft.cfg leaves heartbeats and proposals to Pair.cfg.
func TestModel(t *testing.T) {
	model.Run(t, newDriver, runner.Strict(), runner.Allow(model.ActionHeartbeat, model.ActionPropose))
}

type driver struct {
	newStorage func() storage
	send       transport
	nodes      []*node // from ID 1

	// The packets in flight, and each of them in the spec's terms.
	packets [][]byte
	network []model.Message
}

func newDriver(c model.Constants) *driver {
	var members []uint64
	for i := range c.Nodes {
		members = append(members, uint64(i+1))
	}
	d := &driver{
		newStorage: func() storage { return &sliceStorage{members: members} },
		nodes:      make([]*node, c.Nodes),
	}
	d.send = d.post
	return d
}

func (d *driver) Reset(model.State) (err error) {
	d.packets, d.network = nil, nil
	for i := range d.nodes {
		d.nodes[i], err = openNode(uint64(i+1), d.newStorage(), d.send)
		if err != nil {
			return err
		}
	}
	return nil
}

// Only leaders are ticked, so the library's random election timeout never fires.
func (d *driver) Heartbeat(n int) error { return d.nodes[n-1].tick() }
func (d *driver) Campaign(n int) error  { return d.nodes[n-1].campaign() }
func (d *driver) Propose(n int) error   { return d.nodes[n-1].propose([]byte{byte(n)}) }

func (d *driver) Restart(n int) (err error) {
	d.nodes[n-1], err = openNode(uint64(n), d.nodes[n-1].storage, d.send)
	return err
}

func (d *driver) Deliver(m model.Message) error {
	packet, err := d.take(m)
	if err != nil {
		return err
	}
	return d.nodes[m.To-1].receive(packet)
}

func (d *driver) Lose(m model.Message) error {
	_, err := d.take(m)
	return err
}

// post loses a packet if its twin is in flight, since the spec's network is a set.
func (d *driver) post(to uint64, packet []byte) {
	if m := specMessage(to, packet); d.find(m) < 0 {
		d.packets, d.network = append(d.packets, packet), append(d.network, m)
	}
}

// take returns the bytes that a node sent, not ones made from the spec's message.
func (d *driver) take(m model.Message) ([]byte, error) {
	i := d.find(m)
	if i < 0 {
		return nil, fmt.Errorf("%+v is not in flight", m)
	}
	packet := d.packets[i]
	d.packets, d.network = slices.Delete(d.packets, i, i+1), slices.Delete(d.network, i, i+1)
	return packet, nil
}

func (d *driver) find(m model.Message) int {
	if len(m.Entries) == 0 {
		m.Entries = nil // as in specEntries
	}
	return slices.IndexFunc(d.network, func(sent model.Message) bool { return reflect.DeepEqual(sent, m) })
}

func (d *driver) State() model.State {
	state := model.State{Network: d.network}
	for _, n := range d.nodes {
		state.Node = append(state.Node, specNode(n, len(d.nodes)))
	}
	return state
}

var roles = map[raft.StateType]model.Role{
	raft.StateFollower:  model.RoleFollower,
	raft.StateCandidate: model.RoleCandidate,
	raft.StateLeader:    model.RoleLeader,
}

// specNode reads two things by reflection, which the library has no call for: a candidate's tally, and sentCommit.
func specNode(n *node, nodes int) model.NodeState {
	status := n.raw.BasicStatus()
	state := model.NodeState{
		Role:     roles[status.RaftState],
		Term:     int(status.Term),
		Vote:     int(status.Vote),
		Leader:   int(status.Lead),
		Log:      specEntries(storedLog(n.storage)),
		Commit:   int(status.Commit),
		Applied:  specEntries(n.applied),
		Progress: make([]tla.Optional[model.Progress], nodes),
	}
	switch status.RaftState {
	case raft.StateCandidate:
		tally := reflect.ValueOf(n.raw).Elem().FieldByName("raft").Elem().FieldByName("trk").FieldByName("Votes")
		for voter, granted := range tally.Seq2() {
			if granted.Bool() {
				state.Granted = append(state.Granted, int(voter.Uint()))
			} else {
				state.Refused = append(state.Refused, int(voter.Uint()))
			}
		}
	case raft.StateLeader:
		n.raw.WithProgress(func(id uint64, _ raft.ProgressType, p tracker.Progress) {
			if id != status.ID {
				state.Progress[id-1] = tla.Some(model.Progress{
					Match:      int(p.Match),
					Next:       int(p.Next),
					Probing:    p.State == tracker.StateProbe,
					Paused:     p.IsPaused(),
					SentCommit: int(reflect.ValueOf(p).FieldByName("sentCommit").Uint()),
				})
			}
		})
	}
	return state
}

func storedLog(s storage) []raftpb.Entry {
	last, err := s.LastIndex()
	check(err)
	entries, err := s.Entries(1, last+1, math.MaxUint64)
	check(err)
	return entries
}

var types = map[raftpb.MessageType]model.Type{
	raftpb.MsgVote:          model.TypeVote,
	raftpb.MsgVoteResp:      model.TypeVoteResp,
	raftpb.MsgApp:           model.TypeApp,
	raftpb.MsgAppResp:       model.TypeAppResp,
	raftpb.MsgHeartbeat:     model.TypeHeartbeat,
	raftpb.MsgHeartbeatResp: model.TypeHeartbeatResp,
}

func specMessage(to uint64, packet []byte) model.Message {
	var m raftpb.Message
	check(m.Unmarshal(packet))
	return model.Message{
		Type:    types[m.Type],
		From:    int(m.From),
		To:      int(to),
		Term:    int(m.Term),
		Index:   int(m.Index),
		LogTerm: int(m.LogTerm),
		Entries: specEntries(m.Entries),
		Commit:  int(m.Commit),
		Reject:  m.Reject,
		Hint:    int(m.RejectHint),
	}
}

func specEntries(entries []raftpb.Entry) (spec []model.Entry) {
	for _, e := range entries {
		entry := model.Entry{Term: int(e.Term)}
		if len(e.Data) > 0 {
			entry.Command = int(e.Data[0])
		}
		spec = append(spec, entry)
	}
	return spec
}

// check is for callers that cannot return an error. The runner reports the panic with its step.
func check(err error) {
	if err != nil {
		panic(err)
	}
}
