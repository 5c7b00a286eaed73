package internalsteps

import (
	"errors"
	"slices"

	"github.com/tlacover/tlacover/go/internal/testing/internalsteps/journal"
	"github.com/tlacover/tlacover/go/runner"
)

// A follower handles a message in one go. Its first fields say how it behaves.
type follower struct {
	// flushes is asked after each call. The follower never does so unasked if it is nil.
	flushes func(f *follower) bool
	// pingsOnTerm is the number of pings at each new term.
	pingsOnTerm int
	// refusesUndo makes it refuse what the spec forbids, where it would else fail.
	refusesUndo bool
	// bug comes after each message, and may change the reply.
	bug func(f *follower, cut int, reply *int)

	term, pings int
	log, disk   []int
}

func (f follower) make(journal.Constants) *follower { return &f }

func (f *follower) Reset(journal.State) error {
	f.term, f.pings, f.log, f.disk = 0, 0, nil, nil
	return nil
}

func (f *follower) State() journal.State {
	return journal.State{Term: f.term, Log: f.log, Disk: f.disk, Pings: f.pings}
}

func (f *follower) settle() {
	if f.flushes != nil && f.flushes(f) {
		f.disk = slices.Clone(f.log)
	}
}

func (f *follower) Receive(m journal.InboxItem) (int, error) {
	if m.Term > f.term {
		f.term, f.pings = m.Term, f.pings+f.pingsOnTerm
	}
	cut := max(len(f.log)-m.Index+1, 0)
	f.log = append(f.log[:len(f.log)-cut], f.term)
	reply := len(f.log)
	if f.bug != nil {
		f.bug(f, cut, &reply)
	}
	f.settle()
	return reply, nil
}

func (f *follower) Crash() (int, error) {
	f.log = slices.Clone(f.disk)
	return 0, nil
}

func (f *follower) Read() (int, error) {
	f.disk = slices.Clone(f.log)
	return len(f.disk), nil
}

func (f *follower) Undo() (int, error) {
	switch {
	case len(f.log) > len(f.disk):
		return f.Crash()
	case f.refusesUndo:
		return 0, runner.ErrRefused
	}
	return 0, errors.New("there is nothing to undo")
}
