package kv

import (
	"errors"
	"fmt"

	"github.com/tlacover/tlacover/gms/internal/pb"
)

// The largest key and value, in bytes.
const (
	MaxKey   = 1 << 10
	MaxValue = 64 << 10
)

// IsWrite reports whether op may change a key, and so needs a session.
func IsWrite(op pb.Command_Op) bool {
	return op == pb.Command_PUT || op == pb.Command_DELETE || op == pb.Command_COMPARE_AND_SET || op == pb.Command_CREATE
}

// Validate rejects a command that is malformed or too large, whatever its session.
func Validate(c *pb.Command) error {
	op, longest := c.GetOp(), max(len(c.GetValue()), len(c.GetExpected()))
	switch {
	case op != pb.Command_OPEN_SESSION && op != pb.Command_GET && !IsWrite(op):
		return fmt.Errorf("unknown operation %d", op)
	case op != pb.Command_OPEN_SESSION && len(c.Key) == 0:
		return errors.New("the key is empty")
	case len(c.Key) > MaxKey:
		return fmt.Errorf("the key has %d bytes, and the limit is %d", len(c.Key), MaxKey)
	case longest > MaxValue:
		return fmt.Errorf("the value has %d bytes, and the limit is %d", longest, MaxValue)
	}
	return nil
}
