package epochtest

import (
	"slices"

	"github.com/tlacover/tlacover/gms/internal/codec"
	"github.com/tlacover/tlacover/gms/internal/node"
	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/internal/testing/memcluster"
	"github.com/tlacover/tlacover/gms/vr"
)

const token = 7

var (
	key            = []byte("key")
	firstAddresses = []string{"first0", "first1", "first2"}

	// withSession is what the first replicas start from.
	withSession = vr.State{Header: vr.Header{Commit: 1}, Snapshot: vr.Snapshot{
		Last: vr.Viewstamp{Position: 1},
		Data: pb.Marshal(&pb.StoreSnapshot{SessionsOpened: 1, Sessions: []*pb.StoreSnapshot_Session{{Id: 1}}}),
	}}
)

// cluster is every replica that may ever exist, and the replies of the current step.
type cluster struct {
	memcluster.Cluster[*node.Node]
	runs    uint64
	lastID  node.RequestID
	replies map[node.RequestID]*pb.Response
}

func (c *cluster) reset(replicas int) error {
	c.replies = map[node.RequestID]*pb.Response{}
	c.Start = func(id int, stored vr.State) (*node.Node, error) {
		c.runs++
		config := node.Config{Replica: vr.Config{ID: id}, Run: c.runs, Since: 1, Token: token}
		if id < len(firstAddresses) {
			config.Replica.Replicas, config.Addresses, config.Since, config.Token = len(firstAddresses), firstAddresses, 0, 0
		}
		return node.New(config, stored)
	}
	c.Output = func(_ *memcluster.Cluster[*node.Node], id int) (*vr.Write, []vr.Message, error) {
		out, err := c.Nodes[id].Output()
		for _, reply := range out.Replies {
			c.replies[reply.ID] = reply.Response
		}
		return out.Write, out.Messages, err
	}
	disks := make([]vr.State, replicas)
	for id := range firstAddresses {
		disks[id] = withSession
	}
	return c.Reset(disks...)
}

func (c *cluster) request(to int, command *pb.Command) node.RequestID {
	c.lastID++
	clear(c.replies)
	c.Nodes[to].Request(c.lastID, command)
	return c.lastID
}

func (c *cluster) retransmit(ids ...int) {
	for _, id := range ids {
		c.Nodes[id].Retransmit()
	}
}

func (c *cluster) epochOf(id int) int { return int(c.Nodes[id].Members().GetEpoch()) }

// A message is a vr.Message with its epoch unwrapped.
type message struct {
	vr.Message
	epoch int
}

func (m message) among(ids ...int) bool {
	return slices.Contains(ids, m.From) && slices.Contains(ids, m.To)
}

func (m message) note() *pb.Note {
	note, _ := m.Body.(codec.Note)
	return note.Note
}

func is[Body vr.Body](m message) bool {
	_, found := m.Body.(Body)
	return found
}

func nothing(message) bool { return false }

func isMarkOrEcho(m message) bool { return m.note().GetMark() != nil || m.note().GetEcho() != nil }

// exchange lands every write at once, and delivers what carries allows, until nothing is left.
func (c *cluster) exchange(carries func(message) bool) error {
	err := c.DrainAll()
	for err == nil && len(c.InFlight) > 0 {
		m := c.InFlight[0]
		c.InFlight = c.InFlight[1:]
		if opened, epoch := codec.Unwrap(m); carries(message{opened, epoch}) {
			if err = c.Deliver(m); err == nil {
				err = c.Drain(m.To)
			}
		}
	}
	return err
}
