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
	snapshot := &pb.StoreSnapshot{SessionsOpened: s.sessions.opened}
	for _, key := range slices.Sorted(maps.Keys(s.values)) {
		snapshot.Pairs = append(snapshot.Pairs, &pb.StoreSnapshot_Pair{Key: []byte(key), Value: s.values[key]})
	}
	for element := s.sessions.order.Front(); element != nil; element = element.Next() {
		last := element.Value.(*session)
		snapshot.Sessions = append(snapshot.Sessions, &pb.StoreSnapshot_Session{Id: last.id, Sequence: last.sequence, Code: last.code})
	}
	return pb.Marshal(snapshot)
}

// Restore returns the store that a snapshot encodes.
func Restore(limits Limits, data []byte) (*Store, error) {
	var snapshot pb.StoreSnapshot
	if err := proto.Unmarshal(data, &snapshot); err != nil {
		return nil, fmt.Errorf("the snapshot is malformed: %w", err)
	}
	s := New(limits)
	for _, pair := range snapshot.Pairs {
		if s.set(string(pair.Key), pair.Value) != pb.Code_OK {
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
	return s, nil
}
