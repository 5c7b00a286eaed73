package node

import (
	"testing"

	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/internal/testing/memcluster"
)

func TestAnyReplicaReadsTheLatestWriteWithNoEntryOrTick(t *testing.T) {
	c := newCluster(t)
	c.expect(0, write(pb.Command_PUT, 1, "k"), pb.Code_OK)
	for id := range c.Nodes {
		c.expect(id, get("k"), pb.Code_OK)
	}
	c.Writes = 0
	for id := range c.Nodes {
		c.expect(id, get("other"), pb.Code_ABSENT)
	}
	if entries := len(c.Nodes[0].State().Log); entries != 2 || c.Writes != 0 {
		t.Errorf("%d entries and %d writes", entries, c.Writes)
	}
}

func TestAnEchoForAnEarlierRunConfirmsNothing(t *testing.T) {
	c := newCluster(t)
	c.send(0, get("k"))
	c.must(c.DrainAll())
	for _, mark := range c.Take() {
		c.must(c.Deliver(mark))
	}
	c.must(c.DrainAll())
	late := c.Take()
	restarted := config(0)
	restarted.Run++
	var err error
	c.Nodes[0], err = New(restarted, c.Disks[0].Stored)
	c.must(err)
	c.Links = memcluster.Without(0)
	id := c.send(0, get("k"))
	for _, echo := range late {
		c.must(c.Deliver(echo))
	}
	c.settle()
	if len(late) != 2 || c.replies[id] != nil {
		t.Errorf("%d late echoes led to {%v}", len(late), c.replies[id])
	}
}

func TestBesideAnOlderReplicaReadsGoThroughTheLog(t *testing.T) {
	c := newCluster(t)
	c.Nodes[0].NoteFormat(2, true)
	c.expect(0, get("k"), pb.Code_ABSENT)
	if got := c.ask(0, &pb.Command{Op: pb.Command_KEEP_VERSIONS}); got.GetUnready() == "" || len(c.Nodes[0].State().Log) != 2 {
		t.Errorf("got {%v}, with %d entries", got, len(c.Nodes[0].State().Log))
	}
}
