package etcd

import (
	"errors"
	"fmt"
	"io"
	"log"
	"reflect"
	"strings"

	"go.etcd.io/raft/v3"
	pb "go.etcd.io/raft/v3/raftpb"

	"bugs/etcd/model"
	"github.com/tlacover/tlacover/go/runner"
)

const (
	self          = 1
	electionTicks = 10 // more than MaxRounds, so that only HearOnly comes to a check of the quorum
)

// A message is the library's in a form that suits every version. The peer is its sender or its receiver.
type message struct {
	kind                                     pb.MessageType
	peer, term, index, logTerm, commit, hint int
	reject                                   bool
	entries                                  []entry
	context                                  []byte
}

type entry struct {
	index, term int
	data        []byte
}

// newEntry makes a term's no-op or, after an entry of the same term, a command.
func newEntry(index, term, termBefore int) entry {
	if term != termBefore {
		return entry{index, term, nil}
	}
	return entry{index, term, []byte{byte(index), byte(term)}}
}

type storage struct {
	*raft.MemoryStorage
	voters []uint64
}

// A node is a RawNode with its storage, its state machine, and what it has sent as leader.
type node struct {
	raw     *raft.RawNode
	config  raft.Config
	taken   *raft.Ready // the last one, if Advance has yet to be called
	storage storage
	applied []int

	appends     map[int][]message
	heartbeats  map[int][][]byte // the contexts that each peer was sent in this term
	lastContext []byte           // of any term
}

var quiet = &raft.DefaultLogger{Logger: log.New(io.Discard, "", 0)}

func newNode(nodes int) *node {
	n := &node{storage: storage{MemoryStorage: raft.NewMemoryStorage()}, appends: map[int][]message{}, heartbeats: map[int][][]byte{}}
	for id := range nodes {
		n.storage.voters = append(n.storage.voters, uint64(id+1))
	}
	n.config = raft.Config{ID: self, Storage: n.storage, Logger: quiet,
		ElectionTick: electionTicks, HeartbeatTick: 1, MaxSizePerMsg: 1 << 20, MaxInflightMsgs: 64}
	return n
}

func (n *node) start() (err error) {
	n.applied, n.taken = nil, nil
	n.raw, err = raft.NewRawNode(&n.config)
	return err
}

func (n *node) step(m message) (outputs, error) { return n.flush(n.raw.Step(toLibrary(m))) }

// flush follows a call that has returned err. It stores, sends and applies what the library asks for.
func (n *node) flush(err error) (out outputs, _ error) {
	if n.taken != nil {
		n.raw.Advance(*n.taken)
		n.taken = nil
	}
	for err == nil && n.taken == nil && n.raw.HasReady() {
		ready := n.raw.Ready()
		if !raft.IsEmptyHardState(ready.HardState) {
			err = n.storage.SetHardState(ready.HardState)
		}
		err = errors.Join(err, n.storage.Append(ready.Entries))
		for _, sent := range ready.Messages {
			if m := fromLibrary(sent); m.kind == pb.MsgApp {
				n.appends[m.peer] = append(n.appends[m.peer], m)
				err = errors.Join(err, n.checkAppend(m))
			} else {
				out = append(out, n.output(m))
			}
		}
		for _, read := range ready.ReadStates {
			out = append(out, model.Answer{To: self, Context: decode(read.RequestCtx), Index: int(read.Index)})
		}
		for _, e := range entriesOf(ready.CommittedEntries) {
			n.applied = append(n.applied, e.term)
		}
		// A follower gets its next call before Advance, as it would with a slow disk.
		if n.raw.BasicStatus().RaftState == raft.StateFollower {
			n.taken = &ready
		} else {
			n.raw.Advance(ready)
		}
	}
	if err == nil && !n.leads() {
		clear(n.heartbeats)
	}
	return out, err
}

// checkAppend accepts any part of a leader's log.
func (n *node) checkAppend(m message) error {
	term, _, commit := n.storage.hardState()
	log := append([]entry{{}}, n.entries()...) // from index 0
	last := m.index + len(m.entries)
	if !n.leads() || m.term != term || m.commit > commit || last >= len(log) ||
		m.logTerm != log[m.index].term || (last > m.index && !reflect.DeepEqual(m.entries, log[m.index+1:last+1])) {
		return fmt.Errorf("the node may not send the append %+v", m)
	}
	return nil
}

func (n *node) output(m message) model.Output {
	notice := model.Notice{Type: model.Type(strings.TrimPrefix(m.kind.String(), "Msg")), To: m.peer, Term: m.term}
	switch m.kind {
	case pb.MsgVote, pb.MsgPreVote:
		return model.Canvass{Pre: m.kind == pb.MsgPreVote, To: m.peer, Term: m.term, Last: m.index, LastTerm: m.logTerm}
	case pb.MsgVoteResp, pb.MsgPreVoteResp:
		return model.Verdict{Pre: m.kind == pb.MsgPreVoteResp, To: m.peer, Term: m.term, Granted: !m.reject}
	case pb.MsgReadIndexResp:
		return model.Answer{To: m.peer, Context: decode(m.entries[0].data), Index: m.index}
	case pb.MsgAppResp:
		if m.reject {
			return model.Rejection{To: m.peer, Term: m.term, Prev: m.index, Hint: m.hint, HintTerm: m.logTerm}
		}
		notice.Value = m.index
	case pb.MsgHeartbeat:
		n.heartbeats[m.peer], n.lastContext = append(n.heartbeats[m.peer], m.context), m.context
		notice.Value = m.commit
	case pb.MsgHeartbeatResp:
		notice.Value = decode(m.context)
	case pb.MsgReadIndex:
		notice.Value = decode(m.entries[0].data)
	}
	return notice
}

func (n *node) leads() bool { return n.raw.BasicStatus().RaftState == raft.StateLeader }

func (n *node) term() int {
	term, _, _ := n.storage.hardState()
	return term
}

func (n *node) entries() []entry {
	last, err := n.storage.LastIndex()
	check(err)
	if last == 0 {
		return nil
	}
	stored, err := n.storage.Entries(1, last+1, 1<<20)
	check(err)
	return entriesOf(stored)
}

func (n *node) log() (terms []int) {
	before := 0
	for i, e := range n.entries() {
		if !reflect.DeepEqual(e, newEntry(i+1, e.term, before)) {
			check(fmt.Errorf("entry %d is %+v, which nobody proposed", i+1, e))
		}
		terms, before = append(terms, e.term), e.term
	}
	return terms
}

// The context 0 is none.
func encode(context int) []byte { return make([]byte, context) }
func decode(context []byte) int { return len(context) }

func check(err error) {
	if err != nil {
		panic(runner.Unreadable(err))
	}
}
