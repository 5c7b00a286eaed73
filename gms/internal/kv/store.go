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
}

// Version1 returns the limits of format version 1. Only tests use others.
func Version1() Limits { return Limits{Keys: 100_000, Bytes: 64 << 20, Sessions: 4096} }

// A Store is one replica's copy of the data.
type Store struct {
	limits   Limits
	values   map[string][]byte // never changed in place, so results may share them
	bytes    int
	sessions *sessions
}

// New returns an empty store.
func New(limits Limits) *Store {
	return &Store{limits: limits, values: map[string][]byte{}, sessions: newSessions(limits.Sessions)}
}

// Apply runs the next committed command, and keeps its value.
func (s *Store) Apply(c *pb.Command) *pb.Result {
	switch {
	case Validate(c) != nil:
		return &pb.Result{Code: pb.Code_INVALID}
	case c.Op == pb.Command_OPEN_SESSION:
		return &pb.Result{Code: pb.Code_OK, Session: s.sessions.open()}
	case c.Op == pb.Command_GET:
		return s.get(c.Key)
	}
	return &pb.Result{Code: s.writeOnce(c)}
}

func (s *Store) get(key []byte) *pb.Result {
	value, found := s.values[string(key)]
	if !found {
		return &pb.Result{Code: pb.Code_ABSENT}
	}
	return &pb.Result{Code: pb.Code_OK, Value: value}
}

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
	key := string(c.Key)
	old, found := s.values[key]
	switch {
	case c.Op == pb.Command_DELETE && !found:
		return pb.Code_ABSENT
	case c.Op == pb.Command_DELETE:
		delete(s.values, key)
		s.bytes -= len(key) + len(old)
		return pb.Code_OK
	case c.Op == pb.Command_CREATE && found:
		return pb.Code_MISMATCH
	case c.Op == pb.Command_COMPARE_AND_SET && !(found && bytes.Equal(old, c.Expected)):
		return pb.Code_MISMATCH
	}
	return s.set(key, c.Value)
}

func (s *Store) set(key string, value []byte) pb.Code {
	keys, size := len(s.values)+1, s.bytes+len(key)+len(value)
	if old, found := s.values[key]; found {
		keys, size = keys-1, size-len(key)-len(old)
	}
	if keys > s.limits.Keys || size > s.limits.Bytes {
		return pb.Code_FULL
	}
	s.values[key], s.bytes = value, size
	return pb.Code_OK
}

// Size returns the number of keys, and the bytes of all keys and values.
func (s *Store) Size() (keys, bytes int) { return len(s.values), s.bytes }
