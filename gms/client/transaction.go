package client

import (
	"bytes"
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/tlacover/tlacover/gms/internal/pb"
)

var errCommitted = errors.New("Commit has been called on this transaction; begin another")

// A Txn is a transaction with snapshot isolation. It reads the store as it was at
// Begin, with its own writes, and nobody else sees those before Commit.
//
// It is not serializable: two transactions may each write a key that the other has
// only read. To prevent that, write the key that you depend on as well.
//
// A Txn holds nothing in the cluster, so to abort one, drop it. It is not safe for
// concurrent use.
type Txn struct {
	client   *Client
	revision uint64
	writes   map[string]*pb.Command_Write

	committed bool
	outcome   error
}

// Begin starts a transaction that sees every write acknowledged before the call.
func (c *Client) Begin(ctx context.Context) (*Txn, error) {
	result, err := c.run(ctx, &pb.Command{Op: pb.Command_BEGIN})
	if result.GetCode() == pb.Code_ABSENT {
		result, err = c.run(ctx, &pb.Command{Op: pb.Command_KEEP_VERSIONS})
	}
	if err != nil {
		return nil, err
	}
	return &Txn{client: c, revision: result.Revision, writes: map[string]*pb.Command_Write{}}, nil
}

// Get returns the value of a key, and whether it has one.
func (t *Txn) Get(ctx context.Context, key string) (value []byte, found bool, err error) {
	if t.committed {
		return nil, false, errCommitted
	} else if own := t.writes[key]; own != nil {
		return bytes.Clone(own.Value), !own.Delete, nil
	}
	result, err := t.client.run(ctx, &pb.Command{Op: pb.Command_GET_AT, Key: []byte(key), Revision: t.revision})
	if result.GetCode() == pb.Code_TOO_OLD {
		err = ErrTooOld
	}
	return result.GetValue(), result.GetCode() == pb.Code_OK, err
}

// Put sets a key at Commit. It fails only after Commit has been called.
func (t *Txn) Put(key string, value []byte) error {
	return t.write(&pb.Command_Write{Key: []byte(key), Value: bytes.Clone(value)})
}

// Delete removes a key at Commit. It fails only after Commit has been called.
func (t *Txn) Delete(key string) error {
	return t.write(&pb.Command_Write{Key: []byte(key), Delete: true})
}

func (t *Txn) write(w *pb.Command_Write) error {
	if t.committed {
		return errCommitted
	}
	t.writes[string(w.Key)] = w
	return nil
}

// Commit makes all the writes or none, and at most once. Its error wraps
// [ErrNotApplied] or [ErrUnknown], and a second call returns the same. A
// transaction writes at most 1,000 keys, with 192 KiB of keys and values.
func (t *Txn) Commit(ctx context.Context) error {
	if !t.committed && len(t.writes) > 0 {
		command := &pb.Command{Op: pb.Command_COMMIT, Revision: t.revision}
		for _, key := range slices.Sorted(maps.Keys(t.writes)) {
			command.Writes = append(command.Writes, t.writes[key])
		}
		_, t.outcome = t.client.write(ctx, command)
	}
	t.committed = true
	return t.outcome
}
