package client

import (
	"context"
	"errors"
	"io"
	"time"

	"github.com/tlacover/tlacover/gms/internal/backup"
	"github.com/tlacover/tlacover/gms/internal/kv"
	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/internal/wire"
)

// A Pair is a key and its value.
type Pair struct {
	Key   string
	Value []byte
}

// List returns a page of the keys that begin with prefix and come after the key
// after, in the order of their bytes. A page has at most limit keys, and at most
// 1,000 keys or 192 KiB. If there are more, pass its last key as after.
// Each page is one read, so writes may come between two pages.
func (c *Client) List(ctx context.Context, prefix, after string, limit int) (page []Pair, more bool, err error) {
	result, err := c.run(ctx, &pb.Command{Op: pb.Command_LIST, Key: []byte(prefix), After: []byte(after), Limit: uint32(min(max(limit, 0), kv.MaxBatch))})
	for _, pair := range result.GetPairs() {
		page = append(page, Pair{string(pair.Key), pair.Value})
	}
	return page, result.GetMore(), err
}

// Backup writes all keys and values as they were at one moment of the call, in the
// form that gms init --from reads. It writes nothing until it has them all.
func (c *Client) Backup(ctx context.Context, w io.Writer) error {
	result, err := c.run(ctx, &pb.Command{Op: pb.Command_BACKUP})
	if err == nil {
		_, err = w.Write(backup.Encode(result.Value))
	}
	return err
}

// receiveRest adds the later pieces of a backup to its first.
func (l *lane) receiveRest(ctx context.Context, timeout time.Duration, whole *pb.Result) error {
	conn := l.conn
	defer conn.SetDeadline(time.Time{})
	defer context.AfterFunc(ctx, func() { conn.Close() })()
	for whole.GetMore() {
		var next pb.Response
		conn.SetDeadline(time.Now().Add(timeout))
		if err := conn.Receive(&next, wire.MaxClientFrame); err != nil {
			return err
		} else if next.GetResult() == nil || len(whole.Value) > backup.MaxBytes {
			return errors.New("what came is not a backup")
		}
		whole.Value, whole.More = append(whole.Value, next.GetResult().Value...), next.GetResult().More
	}
	return nil
}
