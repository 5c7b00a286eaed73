package etcdraft

import (
	"slices"

	"go.etcd.io/raft/v3"
	"go.etcd.io/raft/v3/raftpb"
)

// A storage outlives its node.
type storage interface {
	raft.Storage
	// save keeps the state, unless it is empty, and replaces the log from the first of the entries on.
	save(raftpb.HardState, []raftpb.Entry) error
}

// A sliceStorage serves a fixed set of members, and never compacts its log.
type sliceStorage struct {
	members []uint64
	state   raftpb.HardState
	log     []raftpb.Entry // from index 1
}

func (s *sliceStorage) save(state raftpb.HardState, entries []raftpb.Entry) error {
	if len(entries) > 0 {
		s.log = append(s.log[:entries[0].Index-1], entries...)
	}
	if !raft.IsEmptyHardState(state) {
		s.state = state
	}
	return nil
}

func (s *sliceStorage) InitialState() (raftpb.HardState, raftpb.ConfState, error) {
	return s.state, raftpb.ConfState{Voters: s.members}, nil
}

func (s *sliceStorage) Entries(from, to, maxSize uint64) ([]raftpb.Entry, error) {
	if from == 0 {
		return nil, raft.ErrCompacted
	}
	if to-1 > uint64(len(s.log)) {
		return nil, raft.ErrUnavailable
	}
	entries := s.log[from-1 : to-1]
	var size uint64
	for i := range entries {
		if size += uint64(entries[i].Size()); size > maxSize && i > 0 {
			entries = entries[:i]
			break
		}
	}
	// The library keeps the result, and a later save may overwrite the log.
	return slices.Clone(entries), nil
}

func (s *sliceStorage) Term(index uint64) (uint64, error) {
	switch {
	case index == 0:
		return 0, nil
	case index > uint64(len(s.log)):
		return 0, raft.ErrUnavailable
	}
	return s.log[index-1].Term, nil
}

func (s *sliceStorage) FirstIndex() (uint64, error) { return 1, nil }
func (s *sliceStorage) LastIndex() (uint64, error)  { return uint64(len(s.log)), nil }

func (s *sliceStorage) Snapshot() (raftpb.Snapshot, error) {
	return raftpb.Snapshot{}, raft.ErrSnapshotTemporarilyUnavailable
}
