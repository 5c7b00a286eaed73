package paxos

import "slices"

// A store keeps what an acceptor must not forget. A save returns once it would survive a crash.
type store interface {
	savePromise(ballot) error
	saveVote(slot int, vote proposal) error
	load() (promised ballot, votes []proposal)
}

type acceptor struct {
	id       int
	store    store
	send     func(message)
	promised ballot // holds for every slot, and is at least the ballot of every vote
	votes    []proposal
}

func openAcceptor(id int, s store, send func(message)) *acceptor {
	a := &acceptor{id: id, store: s, send: send}
	a.promised, a.votes = s.load()
	// A vote is a promise too, which spares phase 2 a second write.
	for _, vote := range a.votes {
		a.promised = max(a.promised, vote.ballot)
	}
	return a
}

func (a *acceptor) receive(m message) error {
	switch {
	case m.kind == kindPrepare && m.ballot > a.promised:
		if err := a.store.savePromise(m.ballot); err != nil {
			return err
		}
		a.promised = m.ballot
		a.send(message{kind: kindPromise, ballot: m.ballot, from: a.id, votes: slices.Clone(a.votes)})
	case m.kind == kindAccept && m.ballot >= a.promised:
		vote := proposal{m.ballot, m.command}
		if err := a.store.saveVote(m.slot, vote); err != nil {
			return err
		}
		a.promised, a.votes = m.ballot, put(a.votes, m.slot, vote)
		a.send(message{kind: kindAccepted, ballot: m.ballot, from: a.id, slot: m.slot})
	}
	return nil
}
