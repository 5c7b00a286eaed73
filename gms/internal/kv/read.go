package kv

import (
	"slices"
	"strings"

	"github.com/tlacover/tlacover/gms/internal/pb"
)

// Read answers a valid command that changes nothing.
func (s *Store) Read(c *pb.Command) *pb.Result {
	switch c.Op {
	case pb.Command_LIST:
		return s.list(string(c.Key), string(c.After), int(c.Limit))
	case pb.Command_BACKUP:
		return &pb.Result{Code: pb.Code_OK, Value: pb.Marshal(&pb.StoreSnapshot{Pairs: s.pairs()})}
	case pb.Command_BEGIN:
		return s.begin()
	case pb.Command_GET_AT:
		return s.getAt(c.Key, c.Revision)
	case pb.Command_MEMBERS:
		return &pb.Result{Code: pb.Code_OK, Members: s.members}
	}
	return s.get(c.Key)
}

func (s *Store) get(key []byte) *pb.Result {
	value, found := s.values[string(key)]
	return valueResult(value, found)
}

func valueResult(value []byte, found bool) *pb.Result {
	if !found {
		return &pb.Result{Code: pb.Code_ABSENT}
	}
	return &pb.Result{Code: pb.Code_OK, Value: value}
}

func (s *Store) list(prefix, after string, limit int) *pb.Result {
	// One key past the page tells whether there is another.
	var keys []string
	bound := ""
	for key := range s.values {
		if key <= after || bound != "" && key > bound || !strings.HasPrefix(key, prefix) {
			continue
		}
		if keys = append(keys, key); len(keys) > 2*limit {
			slices.Sort(keys)
			keys, bound = keys[:limit+1], keys[limit]
		}
	}
	slices.Sort(keys)
	page, size := &pb.Result{Code: pb.Code_OK}, 0
	for i, key := range keys {
		if size += len(key) + len(s.values[key]); i == limit || size > MaxBatchBytes {
			page.More = true
			break
		}
		page.Pairs = append(page.Pairs, &pb.StoreSnapshot_Pair{Key: []byte(key), Value: s.values[key]})
	}
	return page
}
