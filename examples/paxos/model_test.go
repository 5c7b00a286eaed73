package paxos

import (
	"fmt"
	"slices"
	"strconv"
	"testing"

	"github.com/tlacover/tlacover/examples/paxos/model"
	"github.com/tlacover/tlacover/go/runner"
	"github.com/tlacover/tlacover/go/tla"
)

//go:generate go run ../../go/cmd/tlacover cover Paxos.tla -o Paxos.cover
//go:generate go run ../../go/cmd/tlacover cover Paxos.tla --config ThreeBallots.cfg -o ThreeBallots.cover
//go:generate go run ../../go/cmd/tlacover gen Paxos.cover --package model -o model

func TestModel(t *testing.T) { model.Run(t, newDriver, runner.Strict()) }

type memoryStore struct {
	promised ballot
	votes    []proposal
}

func (s *memoryStore) savePromise(b ballot) error { s.promised = b; return nil }
func (s *memoryStore) load() (ballot, []proposal) { return s.promised, slices.Clone(s.votes) }
func (s *memoryStore) saveVote(slot int, vote proposal) error {
	s.votes = put(s.votes, slot, vote)
	return nil
}

type driver struct {
	phase1, phase2 quorums
	newStore       func() store
	acceptors      []*acceptor
	leaders        []*leader // by ballot, from 1; nil before its campaign

	// The messages that the code sent, and each of them in the spec's terms.
	sent     []message
	sentSpec []model.Message
}

func newDriver(c model.Constants) *driver {
	return &driver{
		phase1:    toQuorums(c.Phase1Quorums),
		phase2:    toQuorums(c.Phase2Quorums),
		newStore:  func() store { return new(memoryStore) },
		acceptors: make([]*acceptor, c.Acceptors),
		leaders:   make([]*leader, c.Ballots),
	}
}

func (d *driver) Reset(model.State) error {
	d.sent, d.sentSpec = nil, nil
	clear(d.leaders)
	for id := range d.acceptors {
		d.acceptors[id] = openAcceptor(id, d.newStore(), d.send)
	}
	return nil
}

func (d *driver) Campaign(b int) error {
	d.leaders[b-1] = campaign(ballot(b), d.phase1, d.phase2, d.send)
	return nil
}

func (d *driver) Propose(b int) error { return d.leaders[b-1].propose(command(strconv.Itoa(b))) }

func (d *driver) Restart(a int) error {
	d.acceptors[a] = openAcceptor(a, d.acceptors[a].store, d.send)
	return nil
}

func (d *driver) ReceivePrepare(a int, m model.Message) error {
	return d.deliver(m, d.acceptors[a].receive)
}
func (d *driver) ReceiveAccept(a int, m model.Message) error {
	return d.deliver(m, d.acceptors[a].receive)
}
func (d *driver) ReceivePromise(m model.Message) error  { return d.deliver(m, d.toLeaders) }
func (d *driver) ReceiveAccepted(m model.Message) error { return d.deliver(m, d.toLeaders) }

// toLeaders shows a reply to every leader, since each must ignore those of other ballots.
func (d *driver) toLeaders(m message) error {
	for _, l := range d.leaders {
		if l != nil {
			l.receive(m)
		}
	}
	return nil
}

func (d *driver) send(m message) {
	if spec := specMessage(m); d.find(spec) < 0 {
		d.sent, d.sentSpec = append(d.sent, m), append(d.sentSpec, spec)
	}
}

// deliver hands over the message that the code sent, not one made from the spec's.
func (d *driver) deliver(m model.Message, receive func(message) error) error {
	i := d.find(m)
	if i < 0 {
		return fmt.Errorf("%+v was never sent", m)
	}
	return receive(d.sent[i])
}

func (d *driver) find(m model.Message) int {
	promise, ok := m.(model.Promise)
	if !ok {
		return slices.Index(d.sentSpec, m)
	}
	// A set comes in no particular order, and specVotes goes by slot.
	slices.SortFunc(promise.Votes, func(a, b model.Vote) int { return a.Slot - b.Slot })
	return slices.IndexFunc(d.sentSpec, func(sent model.Message) bool {
		p, ok := sent.(model.Promise)
		return ok && p.Ballot == promise.Ballot && p.From == promise.From && slices.Equal(p.Votes, promise.Votes)
	})
}

func (d *driver) State() model.State {
	state := model.State{Sent: d.sentSpec}
	for _, a := range d.acceptors {
		state.Acceptor = append(state.Acceptor, model.AcceptorState{Promised: int(a.promised), Votes: specVotes(a.votes)})
	}
	for _, l := range d.leaders {
		state.Leader = append(state.Leader, specLeader(l))
	}
	return state
}

func specLeader(l *leader) model.LeaderState {
	if l == nil {
		return model.LeaderState{Role: model.RoleIdle}
	}
	state := model.LeaderState{Role: model.RoleLeading}
	if e := l.election; e != nil {
		state = model.LeaderState{Role: model.RolePreparing, Promisers: members(e.promisers), Reported: specVotes(e.latest)}
	}
	for _, e := range l.log {
		state.Log = append(state.Log, model.Entry{Command: specCommand(e.command), Acks: members(e.acks), Chosen: e.chosen})
	}
	return state
}

func specMessage(m message) model.Message {
	b := int(m.ballot)
	switch m.kind {
	case kindPrepare:
		return model.Prepare{Ballot: b}
	case kindPromise:
		return model.Promise{Ballot: b, From: m.from, Votes: specVotes(m.votes)}
	case kindAccept:
		return model.Accept{Ballot: b, Slot: m.slot + 1, Command: specCommand(m.command)}
	default:
		return model.Accepted{Ballot: b, Slot: m.slot + 1, From: m.from}
	}
}

func specVotes(votes []proposal) (set tla.Set[model.Vote]) {
	for slot, vote := range votes {
		if vote != (proposal{}) {
			set = append(set, model.Vote{Slot: slot + 1, Ballot: int(vote.ballot), Command: specCommand(vote.command)})
		}
	}
	return set
}

func specCommand(c command) int {
	if c == "" {
		return 0
	}
	number, err := strconv.Atoi(string(c))
	if err != nil {
		panic(fmt.Sprintf("nobody proposed %q", c))
	}
	return number
}

func members(g group) (set tla.Set[int]) {
	for id := 0; g != 0; id, g = id+1, g>>1 {
		if g&1 != 0 {
			set = append(set, id)
		}
	}
	return set
}

func toQuorums(sets tla.Set[tla.Set[int]]) quorums {
	qs := make(quorums, len(sets))
	for i, set := range sets {
		for _, id := range set {
			qs[i] = qs[i].with(id)
		}
	}
	return qs
}
