package node

import (
	"fmt"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/tlacover/tlacover/gms/internal/pb"
)

// A proposal is a change of members that stays out of the log until the new members have
// echoed a mark. A change to members who cannot be reached would stop the cluster, and could
// not be undone.
type proposal struct {
	members *pb.Members
	mark    uint64
	made    int // at this tick
}

// propose returns the command to submit if the change can go ahead, and else the response for
// the client.
func (n *Node) propose(next *pb.Members) (*pb.Command, *pb.Response) {
	switch {
	case next.Epoch <= uint64(n.number):
		return nil, resultOf(&pb.Result{Code: pb.Code_MISMATCH})
	case next.Epoch > uint64(n.number)+1:
		return nil, unready("it is still in epoch %d", n.number)
	}
	if err := checkChange(n.members, next); err != nil {
		return nil, invalid(err)
	}
	p := &n.proposal
	if !proto.Equal(p.members, next) || n.ticks-p.made > TimeoutTicks {
		*p = proposal{next, n.tickets + 1, n.ticks}
	}
	answers := func(id int) bool { return id == n.id() || n.peer(id).echoed >= p.mark }
	isNew := func(id int) bool { return indexIn(n.members, id) < 0 }
	var silent []string
	ready := isQuorum(next, answers)
	for _, m := range next.Members {
		if id := int(m.Id); !answers(id) {
			n.mark(id)
			silent, ready = append(silent, fmt.Sprintf("replica %d at %s", id, m.Address)), ready && !isNew(id)
		}
	}
	if !ready {
		return nil, unready("the change needs the added replica and a majority of the new members, and the leader has no answer from %q", silent)
	}
	// The first member leads, so it should be one that can do so at once.
	ordered := proto.CloneOf(next)
	rank := func(m *pb.Members_Member) int {
		id := int(m.Id)
		return slices.Index([]bool{id == n.id(), answers(id) && !isNew(id), isNew(id), true}, true)
	}
	slices.SortStableFunc(ordered.Members, func(a, b *pb.Members_Member) int { return rank(a) - rank(b) })
	return &pb.Command{Op: pb.Command_CHANGE_MEMBERS, Members: ordered}, nil
}

// checkChange keeps a replica that has lost its disk from coming back under its old id.
func checkChange(now, next *pb.Members) error {
	added := uint32(0)
	for _, m := range next.Members {
		if i := indexIn(now, int(m.Id)); i >= 0 && now.Members[i].Token == m.Token {
			continue
		}
		if m.Id != now.NextId || m.Token == 0 {
			return fmt.Errorf("an added replica needs a token and the id %d, not %d", now.NextId, m.Id)
		}
		added++
	}
	if next.NextId != now.NextId+added {
		return fmt.Errorf("the next id must be %d, not %d", now.NextId+added, next.NextId)
	}
	return nil
}

// Address returns where a member or a proposed member listens, or "".
func (n *Node) Address(id int) string {
	for _, members := range []*pb.Members{n.members, n.proposal.members} {
		if i := indexIn(members, id); i >= 0 {
			return members.Members[i].Address
		}
	}
	return ""
}
