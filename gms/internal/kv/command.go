package kv

import (
	"errors"
	"fmt"

	"github.com/tlacover/tlacover/gms/internal/pb"
)

const (
	// The largest key and value, in bytes.
	MaxKey   = 1 << 10
	MaxValue = 64 << 10

	// The most keys that a transaction writes or a page lists, and the most bytes
	// of those keys and their values.
	MaxBatch      = 1000
	MaxBatchBytes = 192 << 10

	MaxMembers = 9
	MaxAddress = 300 // bytes
)

// IsWrite reports whether op may change a key, and so needs a session.
func IsWrite(op pb.Command_Op) bool {
	return pb.Command_PUT <= op && op <= pb.Command_CREATE || op == pb.Command_COMMIT
}

// IsRead reports whether op changes nothing, and so needs no entry in the log.
func IsRead(op pb.Command_Op) bool {
	return op == pb.Command_GET || pb.Command_LIST <= op && op <= pb.Command_MEMBERS
}

// Validate rejects a command that is malformed or too large, whatever its session.
func Validate(c *pb.Command) error {
	switch op := c.GetOp(); {
	case op < pb.Command_OPEN_SESSION || op > pb.Command_CHANGE_MEMBERS:
		return fmt.Errorf("unknown operation %d", op)
	case op != pb.Command_COMMIT && len(c.Writes) > 0, op != pb.Command_CHANGE_MEMBERS && c.Members != nil, op != pb.Command_LIST && len(c.After) > 0:
		return fmt.Errorf("%v has the fields of another operation", op)
	case op == pb.Command_COMMIT:
		return errors.Join(validateWrites(c.Writes), validateSizes(c.Key, c.Value, c.Expected))
	case op == pb.Command_CHANGE_MEMBERS:
		return errors.Join(validateMembers(c.Members), validateSizes(c.Key, c.Value, c.Expected))
	case op == pb.Command_LIST && (c.Limit < 1 || c.Limit > MaxBatch):
		return fmt.Errorf("a page has from 1 to %d keys", MaxBatch)
	case len(c.Key) == 0 && (op == pb.Command_GET || op == pb.Command_GET_AT || IsWrite(op)):
		return errEmptyKey
	}
	return errors.Join(validateSizes(c.Key, c.Value, c.Expected), validateSizes(c.After, nil, nil))
}

var errEmptyKey = errors.New("the key is empty")

func validateSizes(key, value, expected []byte) error {
	switch longest := max(len(value), len(expected)); {
	case len(key) > MaxKey:
		return fmt.Errorf("the key has %d bytes, and the limit is %d", len(key), MaxKey)
	case longest > MaxValue:
		return fmt.Errorf("the value has %d bytes, and the limit is %d", longest, MaxValue)
	}
	return nil
}

func validateWrites(writes []*pb.Command_Write) error {
	size, seen := 0, map[string]bool{}
	for _, w := range writes {
		if err := validateSizes(w.Key, w.Value, nil); err != nil {
			return err
		} else if len(w.Key) == 0 {
			return errEmptyKey
		} else if seen[string(w.Key)] {
			return fmt.Errorf("the key %q is written twice", w.Key)
		}
		size, seen[string(w.Key)] = size+len(w.Key)+len(w.Value), true
	}
	if len(writes) > MaxBatch || size > MaxBatchBytes {
		return fmt.Errorf("the transaction writes %d keys and %d bytes, and the limits are %d and %d; split it", len(writes), size, MaxBatch, MaxBatchBytes)
	}
	return nil
}

func validateMembers(m *pb.Members) error {
	if count := len(m.GetMembers()); count < 1 || count > MaxMembers {
		return fmt.Errorf("a cluster has from 1 to %d replicas, not %d", MaxMembers, count)
	}
	for i, member := range m.Members {
		if member.Id >= m.NextId || member.Address == "" || len(member.Address) > MaxAddress {
			return fmt.Errorf("replica %d has an impossible id or address", member.Id)
		}
		for _, other := range m.Members[:i] {
			if other.Id == member.Id || other.Address == member.Address {
				return fmt.Errorf("replicas %d and %d would share an id, or the address %s", other.Id, member.Id, member.Address)
			}
		}
	}
	return nil
}
