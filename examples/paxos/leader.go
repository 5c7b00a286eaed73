package paxos

import "errors"

var errNotLeading = errors.New("phase 1 is not over")

// A leader keeps nothing on disk: after a crash, another takes over with a higher ballot.
type leader struct {
	ballot         ballot
	phase1, phase2 quorums
	broadcast      func(message)
	election       *election // nil once phase 1 is over
	log            []entry
}

type election struct {
	promisers group
	latest    []proposal // by slot
}

type entry struct {
	command command
	acks    group // until it is chosen
	chosen  bool
}

// campaign starts phase 1, for all slots at once.
func campaign(b ballot, phase1, phase2 quorums, broadcast func(message)) *leader {
	broadcast(message{kind: kindPrepare, ballot: b})
	return &leader{ballot: b, phase1: phase1, phase2: phase2, broadcast: broadcast, election: new(election)}
}

// propose starts phase 2 in the next free slot.
func (l *leader) propose(c command) error {
	if l.election != nil {
		return errNotLeading
	}
	l.start(c)
	return nil
}

func (l *leader) start(c command) {
	l.log = append(l.log, entry{command: c})
	l.broadcast(message{kind: kindAccept, ballot: l.ballot, slot: len(l.log) - 1, command: c})
}

func (l *leader) receive(m message) {
	switch {
	case m.ballot != l.ballot:
	case m.kind == kindPromise && l.election != nil:
		l.countPromise(m)
	case m.kind == kindAccepted && m.slot < len(l.log) && !l.log[m.slot].chosen:
		e := &l.log[m.slot]
		e.acks = e.acks.with(m.from)
		if l.phase2.reachedBy(e.acks) {
			e.acks, e.chosen = 0, true
		}
	}
}

func (l *leader) countPromise(m message) {
	e := l.election
	for slot, vote := range m.votes {
		if slot >= len(e.latest) || vote.ballot > e.latest[slot].ballot {
			e.latest = put(e.latest, slot, vote)
		}
	}
	e.promisers = e.promisers.with(m.from)
	if !l.phase1.reachedBy(e.promisers) {
		return
	}
	l.election = nil
	// Any of these may have been chosen. A slot without a vote gets the empty command.
	for _, vote := range e.latest {
		l.start(vote.command)
	}
}
