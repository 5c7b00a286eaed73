package kv

import (
	"slices"

	"github.com/tlacover/tlacover/gms/internal/pb"
)

// versions lets a transaction see the past. Each change of one key makes a
// revision. What is collected depends only on the log, so all replicas agree on
// which transactions are too old.
type versions struct {
	revision uint64              // 0 while none are kept
	undo     []*pb.Command_Write // what takes back each of the latest changes, oldest first
	byKey    map[string][]uint64 // the revisions of those changes, in order
	bytes    int
}

// oldest returns the first revision that can still be read.
func (v *versions) oldest() uint64 { return v.revision - uint64(len(v.undo)) }

func (v *versions) add(undo *pb.Command_Write, limits Limits) {
	if v.byKey == nil {
		v.byKey = map[string][]uint64{}
	}
	v.revision++
	v.undo, v.bytes = append(v.undo, undo), v.bytes+len(undo.Key)+len(undo.Value)
	v.byKey[string(undo.Key)] = append(v.byKey[string(undo.Key)], v.revision)
	for len(v.undo) > limits.Versions || v.bytes > limits.VersionBytes {
		key := string(v.undo[0].Key)
		v.byKey[key] = v.byKey[key][1:]
		if len(v.byKey[key]) == 0 {
			delete(v.byKey, key)
		}
		v.bytes -= len(key) + len(v.undo[0].Value)
		v.undo[0], v.undo = nil, v.undo[1:]
	}
}

// undoSince returns what takes a key back to a revision, or nil if it has not changed.
func (v *versions) undoSince(key []byte, revision uint64) *pb.Command_Write {
	changes := v.byKey[string(key)]
	if i, _ := slices.BinarySearch(changes, revision+1); i < len(changes) {
		return v.undo[changes[i]-v.oldest()-1]
	}
	return nil
}

func (v *versions) check(revision uint64) pb.Code {
	switch {
	case revision == 0 || revision > v.revision:
		return pb.Code_INVALID
	case revision < v.oldest():
		return pb.Code_TOO_OLD
	}
	return pb.Code_OK
}

func (s *Store) begin() *pb.Result {
	if !s.KeepsVersions() {
		return &pb.Result{Code: pb.Code_ABSENT}
	}
	return &pb.Result{Code: pb.Code_OK, Revision: s.versions.revision}
}

func (s *Store) getAt(key []byte, revision uint64) *pb.Result {
	if code := s.versions.check(revision); code != pb.Code_OK {
		return &pb.Result{Code: code}
	}
	if undo := s.versions.undoSince(key, revision); undo != nil {
		return valueResult(undo.Value, !undo.Delete)
	}
	return s.get(key)
}

// commit fails if a key that the transaction writes has changed since it began: the first
// committer wins.
func (s *Store) commit(c *pb.Command) pb.Code {
	if code := s.versions.check(c.Revision); code != pb.Code_OK {
		return code
	}
	for _, w := range c.Writes {
		if s.versions.undoSince(w.Key, c.Revision) != nil {
			return pb.Code_CONFLICT
		}
	}
	return s.change(c.Writes...)
}
