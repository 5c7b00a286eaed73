// Package kv is the replicated state machine: keys, values, and the sessions
// that keep a retried write from running twice. It is deterministic, and all of
// it is rebuilt from a snapshot and the committed log.
package kv

import (
	"bytes"

	"github.com/tlacover/tlacover/gms/internal/pb"
)

// Limits bound a store. They decide results, so they must be the same in every
// replica of a cluster and in every replay of its log.
type Limits struct {
	Keys     int
	Bytes    int // of all keys and values
	Sessions int

	// Transactions can look back over this many changes, and this many bytes of
	// their keys and of the values that they replaced.
	Versions     int
	VersionBytes int
}

// StandardLimits returns the limits that are part of the format. Only tests use others.
func StandardLimits() Limits {
	return Limits{Keys: 100_000, Bytes: 64 << 20, Sessions: 4096, Versions: 100_000, VersionBytes: 16 << 20}
}

// A Store is one replica's copy of the data.
type Store struct {
	limits   Limits
	values   map[string][]byte // never changed in place, so results may share them
	bytes    int
	sessions *sessions
	versions versions
	members  *pb.Members // nil in epoch 0
}

// New returns an empty store.
func New(limits Limits) *Store {
	return &Store{limits: limits, values: map[string][]byte{}, sessions: newSessions(limits.Sessions)}
}

// Apply runs the next committed command. The store keeps the command's value without copying
// it.
func (s *Store) Apply(c *pb.Command) *pb.Result {
	switch {
	case Validate(c) != nil:
		return &pb.Result{Code: pb.Code_INVALID}
	case c.Op == pb.Command_OPEN_SESSION:
		return &pb.Result{Code: pb.Code_OK, Session: s.sessions.open()}
	case IsRead(c.Op):
		return s.Read(c)
	case c.Op == pb.Command_KEEP_VERSIONS:
		s.versions.revision = max(s.versions.revision, 1)
		return s.begin()
	case c.Op == pb.Command_CHANGE_MEMBERS && c.Members.Epoch != s.members.GetEpoch()+1:
		return &pb.Result{Code: pb.Code_MISMATCH}
	case c.Op == pb.Command_CHANGE_MEMBERS:
		s.members = c.Members
		return &pb.Result{Code: pb.Code_OK}
	}
	return &pb.Result{Code: s.writeOnce(c)}
}

// Members returns nil until the first change of members.
func (s *Store) Members() *pb.Members { return s.members }

// KeepsVersions reports whether transactions have been turned on.
func (s *Store) KeepsVersions() bool { return s.versions.revision > 0 }

// writeOnce deduplicates at commit and not at submission, so a copy that a view
// change cuts from the log leaves no record to block its retry.
func (s *Store) writeOnce(c *pb.Command) pb.Code {
	session := s.sessions.use(c.Session)
	switch {
	case c.Sequence == 0:
		return pb.Code_INVALID
	case session == nil:
		return pb.Code_SESSION_EXPIRED
	case c.Sequence < session.sequence:
		return pb.Code_SUPERSEDED
	case c.Sequence > session.sequence:
		session.sequence, session.code = c.Sequence, s.write(c)
	}
	return session.code
}

func (s *Store) write(c *pb.Command) pb.Code {
	old, found := s.values[string(c.Key)]
	switch {
	case c.Op == pb.Command_COMMIT:
		return s.commit(c)
	case c.Op == pb.Command_DELETE && !found:
		return pb.Code_ABSENT
	case c.Op == pb.Command_CREATE && found:
		return pb.Code_MISMATCH
	case c.Op == pb.Command_COMPARE_AND_SET && !(found && bytes.Equal(old, c.Expected)):
		return pb.Code_MISMATCH
	}
	return s.change(&pb.Command_Write{Key: c.Key, Value: c.Value, Delete: c.Op == pb.Command_DELETE})
}

// change makes all the writes or none. Their keys differ.
func (s *Store) change(writes ...*pb.Command_Write) pb.Code {
	keys, size := len(s.values), s.bytes
	for _, w := range writes {
		if old, found := s.values[string(w.Key)]; found {
			keys, size = keys-1, size-len(w.Key)-len(old)
		}
		if !w.Delete {
			keys, size = keys+1, size+len(w.Key)+len(w.Value)
		}
	}
	if keys > s.limits.Keys || size > s.limits.Bytes {
		return pb.Code_FULL
	}
	for _, w := range writes {
		if old, found := s.values[string(w.Key)]; s.KeepsVersions() {
			s.versions.add(&pb.Command_Write{Key: w.Key, Value: old, Delete: !found}, s.limits)
		}
		if w.Delete {
			delete(s.values, string(w.Key))
		} else {
			s.values[string(w.Key)] = w.Value
		}
	}
	s.bytes = size
	return pb.Code_OK
}

// Size returns the number of keys, and the bytes of all keys and values.
func (s *Store) Size() (keys, bytes int) { return len(s.values), s.bytes }
