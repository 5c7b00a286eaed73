package kv

import (
	"fmt"
	"maps"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/tlacover/tlacover/gms/internal/pb"
)

// Snapshot encodes the whole store. Equal stores give equal bytes.
func (s *Store) Snapshot() []byte {
	snapshot := &pb.StoreSnapshot{Pairs: s.pairs(), SessionsOpened: s.sessions.opened, Revision: s.versions.revision, Undo: s.versions.undo}
	snapshot.Members = s.members
	for element := s.sessions.order.Front(); element != nil; element = element.Next() {
		last := element.Value.(*session)
		snapshot.Sessions = append(snapshot.Sessions, &pb.StoreSnapshot_Session{Id: last.id, Sequence: last.sequence, Code: last.code})
	}
	return pb.Marshal(snapshot)
}

func (s *Store) pairs() (pairs []*pb.StoreSnapshot_Pair) {
	for _, key := range slices.Sorted(maps.Keys(s.values)) {
		pairs = append(pairs, &pb.StoreSnapshot_Pair{Key: []byte(key), Value: s.values[key]})
	}
	return pairs
}

// Restore returns the store that a snapshot encodes.
func Restore(limits Limits, data []byte) (*Store, error) {
	var snapshot pb.StoreSnapshot
	if err := proto.Unmarshal(data, &snapshot); err != nil {
		return nil, fmt.Errorf("the snapshot is malformed: %w", err)
	}
	s := New(limits)
	for _, pair := range snapshot.Pairs {
		if s.change(&pb.Command_Write{Key: pair.Key, Value: pair.Value}) != pb.Code_OK {
			return nil, fmt.Errorf("the snapshot holds more than %d keys or %d bytes", limits.Keys, limits.Bytes)
		}
	}
	s.sessions.opened = snapshot.SessionsOpened
	for i, last := range snapshot.Sessions {
		if i >= limits.Sessions || last.Id > snapshot.SessionsOpened || s.sessions.byID[last.Id] != nil {
			return nil, fmt.Errorf("the snapshot holds an impossible session, %d", last.Id)
		}
		s.sessions.add(&session{id: last.Id, sequence: last.Sequence, code: last.Code})
	}
	if len(snapshot.Undo) > 0 && snapshot.Revision <= uint64(len(snapshot.Undo)) {
		return nil, fmt.Errorf("the snapshot holds %d versions at revision %d", len(snapshot.Undo), snapshot.Revision)
	}
	s.versions.revision = snapshot.Revision - uint64(len(snapshot.Undo))
	for _, undo := range snapshot.Undo {
		s.versions.add(undo, limits)
	}
	s.members = snapshot.Members
	if s.members != nil {
		if err := validateMembers(s.members); err != nil {
			return nil, fmt.Errorf("in the snapshot, %w", err)
		}
	}
	return s, nil
}
