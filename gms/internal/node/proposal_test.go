package node

import (
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/internal/testing/memcluster"
)

func TestAChangeWaitsForAMajorityOfTheNewMembers(t *testing.T) {
	c := newCluster(t)
	next := &pb.Members{Epoch: 1, NextId: 3, Members: []*pb.Members_Member{{Id: 0, Address: "a"}, {Id: 2, Address: "c"}}}
	change := &pb.Command{Op: pb.Command_CHANGE_MEMBERS, Members: next}
	c.Links = memcluster.Without(2)
	for range 3 {
		if got := c.ask(0, change); !strings.Contains(got.GetUnready(), "replica 2 at c") {
			t.Fatalf("got {%v}", got)
		}
	}
	c.Links = memcluster.Without()
	c.ask(0, change)
	c.expect(0, change, pb.Code_OK)
	c.expect(0, change, pb.Code_MISMATCH)
	if role := c.Nodes[1].Status().Role; role != pb.Status_REMOVED || c.ask(1, get("k")).GetNotLeader().GetLeader() == "" {
		t.Errorf("the removed replica is %v, and says %v", role, c.replies)
	}
}

func TestALaggardFetchesTheNextEpochInPiecesFromWhoeverIsUp(t *testing.T) {
	c := newCluster(t)
	c.Links = memcluster.Without(2)
	large := write(pb.Command_PUT, 1, "k")
	large.Value = make([]byte, 3*windowBytes)
	c.expect(0, large, pb.Code_OK)
	change := &pb.Command{Op: pb.Command_CHANGE_MEMBERS, Members: proto.CloneOf(c.Nodes[0].Members())}
	change.Members.Epoch++
	c.ask(0, change)
	c.expect(0, change, pb.Code_OK)
	// Replica 2 gets a notice and one piece from replica 0, which then goes down.
	c.Links = func(from, to int) bool { return to != 2 || from == 0 && len(c.Nodes[2].fetch.Data) == 0 }
	c.tick(2)
	if len(c.Nodes[2].fetch.Data) == 0 || c.Nodes[2].Status().Epoch != 0 {
		t.Fatalf("it has %d bytes, and is {%v}", len(c.Nodes[2].fetch.Data), c.Nodes[2].Status())
	}
	c.Links = memcluster.Without(0)
	c.tick(5 * TimeoutTicks)
	c.expect(2, get("k"), pb.Code_OK)
}
