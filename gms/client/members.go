package client

import (
	"context"
	"slices"

	"github.com/tlacover/tlacover/gms/internal/pb"
)

// A Member is one replica of a cluster.
type Member struct {
	ID      int
	Address string
	Token   uint64 // from the directory of an added replica, and 0 in any other
}

// Members are the replicas of a cluster between two changes.
type Members struct {
	Epoch    uint64 // how many changes there have been
	Replicas []Member
	NextID   int // which the next added replica must have
}

// Members returns the cluster's replicas, by id. Like any read, it needs a majority of them.
func (c *Client) Members(ctx context.Context) (Members, error) {
	result, err := c.run(ctx, &pb.Command{Op: pb.Command_MEMBERS})
	found := result.GetMembers()
	members := Members{Epoch: found.GetEpoch(), NextID: int(found.GetNextId())}
	for _, m := range found.GetMembers() {
		members.Replicas = append(members.Replicas, Member{int(m.Id), m.Address, m.Token})
	}
	slices.SortFunc(members.Replicas, func(a, b Member) int { return a.ID - b.ID })
	return members, err
}

// ChangeMembers replaces the replicas, unless the cluster has left the epoch of
// now. It returns nil once that epoch is over, by this change or another, and
// [Client.Members] then tells which. At most one replica may be new, and it must
// be running, as under gms add. Errors are those of a write.
func (c *Client) ChangeMembers(ctx context.Context, now Members, replicas []Member) error {
	next := &pb.Members{Epoch: now.Epoch + 1, NextId: uint32(now.NextID)}
	for _, m := range replicas {
		next.Members = append(next.Members, &pb.Members_Member{Id: uint32(m.ID), Address: m.Address, Token: m.Token})
		next.NextId = max(next.NextId, uint32(m.ID)+1)
	}
	_, err := c.write(ctx, &pb.Command{Op: pb.Command_CHANGE_MEMBERS, Members: next})
	return err
}
