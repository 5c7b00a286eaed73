package vr_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/gms/internal/testing/memcluster"
	. "github.com/tlacover/tlacover/gms/vr"
)

// cluster is the vocabulary of the scripted tests.
type cluster struct {
	memcluster.Cluster[*memcluster.Core]
	t *testing.T
}

func newCluster(t *testing.T, window int, disks ...State) *cluster {
	c := &cluster{memcluster.OfCores(Config{Replicas: len(disks), Window: window, WindowBytes: 16 * window}), t}
	c.must(c.Reset(disks...))
	return c
}

func (c *cluster) must(err error) {
	if err != nil {
		c.t.Helper()
		c.t.Fatal(err)
	}
}

// storedLog includes the entries that the snapshot stands for.
func (c *cluster) storedLog(id int) []Entry {
	stored := c.Disks[id].Stored
	return slices.Concat(Parse(string(stored.Snapshot.Data)), stored.Log)
}

// applied includes those entries too.
func (c *cluster) applied(id int) []Entry {
	return slices.Concat(Parse(string(c.Nodes[id].Restored.Data)), c.Nodes[id].Applied)
}

// compact hands over a snapshot whose data spells out the applied entries.
func (c *cluster) compact(id int) {
	c.t.Helper()
	c.must(c.Nodes[id].Compact(c.Nodes[id].Position(), []byte(Format(c.applied(id)))))
}

// tick fires the retransmit timer of each replica, and settles.
func (c *cluster) tick(cutOff ...int) []Message {
	c.t.Helper()
	for _, n := range c.Nodes {
		n.Retransmit()
	}
	return c.settle(cutOff...)
}

// runTimers lets some view timeouts pass, each of four ticks, in a network that
// has only the given links.
func (c *cluster) runTimers(timeouts int, links memcluster.Links) {
	c.t.Helper()
	for range timeouts {
		for _, n := range c.Nodes {
			n.TimerRestarted = false
		}
		for range 4 {
			for _, n := range c.Nodes {
				n.Retransmit()
			}
			c.settleOver(links)
		}
		for _, n := range c.Nodes {
			if !n.TimerRestarted {
				n.Timeout()
			}
		}
		c.settleOver(links)
	}
}

func (c *cluster) receive(m Message) {
	c.t.Helper()
	c.must(c.Deliver(m))
}

// takeMessages finishes every write, and empties the network.
func (c *cluster) takeMessages() []Message {
	c.t.Helper()
	c.must(c.DrainAll())
	return c.Take()
}

// settle delivers messages in order until none is left, and returns them. Those
// to or from a replica that is cut off are lost.
func (c *cluster) settle(cutOff ...int) []Message {
	c.t.Helper()
	return c.settleOver(memcluster.Without(cutOff...))
}

func (c *cluster) settleOver(links memcluster.Links) []Message {
	c.t.Helper()
	c.Links = links
	delivered, err := c.Settle()
	c.must(err)
	return delivered
}

func (c *cluster) submit(id int, queries string) {
	c.t.Helper()
	for _, query := range strings.Fields(queries) {
		c.must(c.Nodes[id].Submit([]byte(query)))
	}
}

func (c *cluster) wantLog(id int, want string) {
	c.t.Helper()
	if got := Format(c.storedLog(id)); got != want {
		c.t.Errorf("replica %d has stored %q, want %q", id, got, want)
	}
}

func (c *cluster) wantApplied(id int, want string) {
	c.t.Helper()
	if got := Format(c.applied(id)); got != want {
		c.t.Errorf("replica %d has applied %q, want %q", id, got, want)
	}
}

func count[B Body](messages []Message) (n int) {
	for _, m := range messages {
		if _, ok := m.Body.(B); ok {
			n++
		}
	}
	return n
}
