package vr

import "fmt"

// Status says whether a replica is in a view or between two.
type Status uint8

const (
	// Normal means that the leader of the view has been chosen.
	Normal Status = iota
	// ViewChange means that the replica has left the previous view and waits
	// for this one to start.
	ViewChange
)

// An Entry of the log is a client's query or a view block, which a new leader
// appends before any query of its own. View 0 has no block.
type Entry struct {
	View  int // the view that a view block starts; 0 in a query
	Query []byte
}

// IsViewBlock reports whether e is a view block rather than a query.
func (e Entry) IsViewBlock() bool { return e.View != 0 }

// Header is the durable state of a replica, apart from its log.
type Header struct {
	Status Status
	View   int // never falls
	Commit int // committed entries; never falls, and never passes the log's end

	// StartViewChangeQuorum is set in ViewChange once a quorum is known to have
	// left the previous view.
	StartViewChangeQuorum bool

	// Downloading is set in Normal until the log holds this view's block. The
	// missing entries come from Donor, which is otherwise 0.
	Downloading bool
	Donor       int
}

// State is all that a replica must remember across a crash. The zero State is
// that of a first boot. It must never stand in for a state that is unreadable:
// a replica that forgets what it has promised can lose committed entries.
type State struct {
	Header
	Snapshot Snapshot
	Log      []Entry // the entries after the snapshot
}

// A Write changes the stored State: it replaces the header, cuts the log after
// position Keep and appends Entries. A crash must leave all of it or none.
type Write struct {
	Header

	// Snapshot, unless nil, replaces the stored one and the whole stored log.
	// Keep is then its last position, and Entries are all that follow it.
	Snapshot *Snapshot

	Keep    int
	Entries []Entry
}

// validate rejects a state that the configured replica cannot have stored.
func (s State) validate(config Config) error {
	lastView, dropped := s.Snapshot.Last.View, s.Snapshot.Last.Position
	if lastView < 0 || dropped < 0 || dropped == 0 && (lastView != 0 || len(s.Snapshot.Data) != 0) {
		return fmt.Errorf("impossible snapshot at position %d of view %d", dropped, lastView)
	}
	for i, entry := range s.Log {
		if !entry.IsViewBlock() {
			continue
		}
		if entry.View <= lastView {
			return fmt.Errorf("the block of view %d at position %d follows view %d", entry.View, dropped+i+1, lastView)
		}
		lastView = entry.View
	}
	working := s.Status == Normal && !s.Downloading
	switch {
	case s.Status != Normal && s.Status != ViewChange:
		return fmt.Errorf("unknown status %d", s.Status)
	case s.Commit < dropped || s.Commit > dropped+len(s.Log):
		return fmt.Errorf("commit number %d is outside the log, from %d to %d", s.Commit, dropped, dropped+len(s.Log))
	case lastView > s.View || working != (lastView == s.View):
		return fmt.Errorf("a log that ends in view %d does not fit %+v", lastView, s.Header)
	case s.Downloading && (s.Status != Normal || !config.isPeer(s.Donor)):
		return fmt.Errorf("impossible download in %+v", s.Header)
	}
	return nil
}
