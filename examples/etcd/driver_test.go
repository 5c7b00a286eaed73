package etcd

import (
	"errors"
	"io"
	"log"
	"math"
	"reflect"
	"slices"

	"go.etcd.io/raft/v3"
	pb "go.etcd.io/raft/v3/raftpb"

	"github.com/tlacover/tlacover/examples/etcd/model"
	"github.com/tlacover/tlacover/go/tla"
)

// A node's writes reach its disk, and its messages the network, at the spec's Ready.
type node struct {
	*raft.RawNode
	*raft.MemoryStorage
	voters    []uint64
	outbox    []pb.Message
	diskState pb.HardState
	diskLog   []pb.Entry
}

func (n *node) InitialState() (pb.HardState, pb.ConfState, error) {
	return n.diskState, pb.ConfState{Voters: n.voters}, nil
}

type driver struct {
	model.Constants
	nodes   map[int]*node
	network []pb.Message
}

func newDriver(c model.Constants) *driver { return &driver{Constants: c, nodes: map[int]*node{}} }

func (d *driver) Reset(model.State) (err error) {
	d.network = nil
	for _, i := range d.Server {
		d.nodes[i] = &node{voters: []uint64{1, 2, 3}[:len(d.Server)], diskState: pb.HardState{Term: 1, Commit: 1}, diskLog: []pb.Entry{{Term: 1, Index: 1}}}
		err = errors.Join(err, d.Crash(i))
	}
	return err
}

func (d *driver) Crash(i int) (err error) {
	n := d.nodes[i]
	n.MemoryStorage, n.outbox = raft.NewMemoryStorage(), nil
	if err := n.Append(n.diskLog); err != nil {
		return err
	}
	n.RawNode, err = raft.NewRawNode(&raft.Config{
		ID: uint64(i), Storage: n, AsyncStorageWrites: true, ElectionTick: math.MaxInt32, HeartbeatTick: 1,
		MaxSizePerMsg: math.MaxUint64, MaxInflightMsgs: 64, Logger: &raft.DefaultLogger{Logger: log.New(io.Discard, "", 0)},
	})
	return err
}

// settle takes what the library asks for after a call that has ended with an error, or none.
func (n *node) settle(err error) error {
	for err == nil && n.HasReady() {
		for _, request := range n.Ready().Messages {
			if request.Type == pb.MsgStorageAppend {
				err = errors.Join(err, n.Append(request.Entries))
			} else if request.Type != pb.MsgStorageApply {
				n.outbox = append(n.outbox, request)
			}
			for _, m := range request.Responses {
				if raft.IsLocalMsgTarget(m.From) {
					err = errors.Join(err, n.Step(m))
				} else {
					n.outbox = append(n.outbox, m)
				}
			}
		}
	}
	return err
}

func (n *node) log() []pb.Entry {
	last, _ := n.LastIndex() // A MemoryStorage that is never compacted cannot fail.
	entries, _ := n.Entries(1, last+1, math.MaxUint64)
	return slices.Clone(entries)
}

func (d *driver) Campaign(i int) error { return d.nodes[i].settle(d.nodes[i].Campaign()) }
func (d *driver) Propose(i int) error  { return d.nodes[i].settle(d.nodes[i].Propose([]byte{1})) }
func (d *driver) Tick(i int) error     { d.nodes[i].Tick(); return d.nodes[i].settle(nil) }

func (d *driver) Ready(i int) error {
	n := d.nodes[i]
	n.diskState, n.diskLog = n.BasicStatus().HardState, n.log()
	d.network, n.outbox = append(d.network, n.outbox...), nil
	return nil
}

// take returns a message that a node really sent, and not one made from the spec's.
func (d *driver) take(m model.MessagesKey) pb.Message {
	at := slices.IndexFunc(d.network, func(sent pb.Message) bool { return isSame(d.specMessage(sent), m) })
	sent := d.network[at]
	d.network = slices.Delete(d.network, at, at+1)
	return sent
}

func (d *driver) Deliver(m model.MessagesKey) error {
	sent := d.take(m)
	return d.nodes[int(sent.To)].settle(d.nodes[int(sent.To)].Step(sent))
}

func (d *driver) DropMessage(m model.MessagesKey) error { d.take(m); return nil }

func (d *driver) DuplicateMessage(m model.MessagesKey) error {
	sent := d.take(m)
	d.network = append(d.network, sent, sent)
	return nil
}

func (d *driver) State() model.State {
	s := model.State{CurrentTerm: map[int]int{}, State: map[int]string{}, VotedFor: map[int]int{}, CommitIndex: map[int]int{},
		Log: map[int][]model.MentriesItem{}, Matched: map[int]map[int]int{}, Messages: d.addToBag(nil, d.network)}
	for i, n := range d.nodes {
		status := n.Status()
		s.CurrentTerm[i], s.State[i], s.VotedFor[i], s.CommitIndex[i] = int(status.Term), status.RaftState.String(), int(status.Vote), int(status.Commit)
		s.Log[i], s.Matched[i], s.PendingMessages = d.specEntries(n.log()), map[int]int{}, d.addToBag(s.PendingMessages, n.outbox)
		for _, j := range d.Server {
			s.Matched[i][j] = int(status.Progress[uint64(j)].Match)
		}
	}
	return s
}

func (d *driver) addToBag(bag tla.Map[model.MessagesKey, int], messages []pb.Message) tla.Map[model.MessagesKey, int] {
	for _, sent := range messages {
		m := d.specMessage(sent)
		if at := slices.IndexFunc(bag, func(e tla.Entry[model.MessagesKey, int]) bool { return isSame(e.Key, m) }); at >= 0 {
			bag[at].Value++
		} else {
			bag = append(bag, tla.Entry[model.MessagesKey, int]{Key: m, Value: 1})
		}
	}
	return bag
}

func isSame(a, b model.MessagesKey) bool { return reflect.DeepEqual(a, b) }

func (d *driver) specMessage(m pb.Message) model.MessagesKey {
	from, to, term, subtype := int(m.From), int(m.To), int(m.Term), "app"
	if m.Type == pb.MsgHeartbeat || m.Type == pb.MsgHeartbeatResp {
		subtype = "heartbeat"
	}
	switch {
	case m.Type == pb.MsgVote:
		return model.MessagesKeyVote{Msource: from, Mdest: to, Mterm: term, MlastLogIndex: int(m.Index), MlastLogTerm: int(m.LogTerm)}
	case m.Type == pb.MsgVoteResp:
		return model.MessagesKeyVoteResp{Msource: from, Mdest: to, Mterm: term, MvoteGranted: !m.Reject}
	case m.Type == pb.MsgApp || m.Type == pb.MsgHeartbeat:
		return model.MessagesKeyApp{Msource: from, Mdest: to, Mterm: term, Msubtype: subtype,
			MprevLogIndex: int(m.Index), MprevLogTerm: int(m.LogTerm), Mentries: d.specEntries(m.Entries), McommitIndex: int(m.Commit)}
	case m.Reject:
		return model.MessagesKeyAppResp{Msource: from, Mdest: to, Mterm: term, Msubtype: subtype}
	}
	return model.MessagesKeyAppResp{Msource: from, Mdest: to, Mterm: term, Msubtype: subtype, Msuccess: true, MmatchIndex: int(m.Index)}
}

func (d *driver) specEntries(entries []pb.Entry) []model.MentriesItem {
	spec := []model.MentriesItem{}
	for _, e := range entries {
		spec = append(spec, model.MentriesItem{Term: int(e.Term), Type: d.ValueEntry, Value: model.Value{Val: len(e.Data)}})
	}
	return spec
}
