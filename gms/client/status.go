package client

import (
	"context"
	"fmt"
	"strings"

	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/internal/wire"
)

// Status is what one replica says of itself. It does not go through the log, so
// it may be out of date.
type Status struct {
	Cluster  string
	Replica  int
	Role     string // "leader", "backup", "downloading", "leaderless", "joining" or "removed"
	View     uint64
	Applied  uint64 // the last position of the log that the store reflects
	Snapshot uint64 // the last position that the snapshot covers
	Keys     uint64
	Bytes    uint64 // of all keys and values
	Epoch    uint64 // how many changes of members it has seen
}

// Status asks the replica at address, once.
func (c *Client) Status(ctx context.Context, address string) (Status, error) {
	conn, identity, err := c.dial(ctx, address, c.config.RetryAfter)
	if err != nil {
		return Status{}, err
	}
	defer conn.Close()
	request, response := &pb.Request{Body: &pb.Request_Status_{}}, &pb.Response{}
	if err := conn.Exchange(ctx, c.config.RetryAfter, request, response, wire.MaxClientFrame); err != nil {
		return Status{}, fmt.Errorf("no answer: %w", err)
	}
	status := response.GetStatus()
	if status == nil {
		return Status{}, fmt.Errorf("unexpected answer {%v}", response)
	}
	return Status{
		Cluster:  fmt.Sprintf("%016x", identity.Cluster),
		Replica:  int(identity.Replica),
		Role:     strings.ToLower(status.Role.String()),
		View:     status.View,
		Applied:  status.Applied,
		Snapshot: status.Snapshot,
		Keys:     status.Keys,
		Bytes:    status.Bytes,
		Epoch:    status.Epoch,
	}, nil
}
