package vr

import (
	"slices"
	"strconv"
	"strings"
	"testing"
)

// node is a replica with the disk and the state machine that a server gives it.
type node struct {
	*Replica
	disk           State
	write          *Write // in progress
	applied        []Entry
	timerRestarted bool
}

// cluster is a network that moves only when a test says so.
type cluster struct {
	t        *testing.T
	window   int
	nodes    []*node
	inFlight []Message
}

func newCluster(t *testing.T, window int, disks ...State) *cluster {
	c := &cluster{t: t, window: window, nodes: make([]*node, len(disks))}
	for id, disk := range disks {
		c.boot(id, disk)
	}
	return c
}

func (c *cluster) boot(id int, disk State) {
	c.t.Helper()
	replica, err := New(Config{ID: id, Replicas: len(c.nodes), Window: c.window, WindowBytes: 16 * c.window}, disk)
	if err != nil {
		c.t.Fatal(err)
	}
	c.nodes[id] = &node{Replica: replica, disk: disk}
}

func (c *cluster) collect(n *node) {
	out := n.Output()
	if out.Write != nil {
		if n.write != nil {
			c.t.Fatal("a second write began before the first was stored")
		}
		n.write = out.Write
	}
	c.inFlight = append(c.inFlight, out.Messages...)
	if out.Restore != nil {
		n.applied = parse(string(out.Restore.Data))
	}
	n.applied = append(n.applied, out.Committed...)
	n.timerRestarted = n.timerRestarted || out.RestartViewTimer
}

func (n *node) writeToDisk() {
	n.disk.Header = n.write.Header
	if n.write.Snapshot != nil {
		n.disk.Snapshot, n.disk.Log = *n.write.Snapshot, nil
	}
	n.disk.Log = slices.Concat(n.disk.Log[:n.write.Keep-n.disk.Snapshot.Last.Position], n.write.Entries)
	n.write = nil
}

// storedLog includes the entries that the snapshot stands for.
func (n *node) storedLog() []Entry {
	return slices.Concat(parse(string(n.disk.Snapshot.Data)), n.disk.Log)
}

// compact hands over a snapshot whose data spells out the applied entries.
func (c *cluster) compact(id int) {
	c.t.Helper()
	n := c.nodes[id]
	if err := n.Compact(len(n.applied), []byte(format(n.applied))); err != nil {
		c.t.Fatal(err)
	}
}

// tick fires the retransmit timer of each replica, and settles.
func (c *cluster) tick(cutOff ...int) []Message {
	c.t.Helper()
	for _, n := range c.nodes {
		n.Retransmit()
	}
	return c.settle(cutOff...)
}

// runTimers lets some view timeouts pass, each of four ticks, in a network that
// has only the given links.
func (c *cluster) runTimers(timeouts int, linked func(from, to int) bool) {
	c.t.Helper()
	for range timeouts {
		for _, n := range c.nodes {
			n.timerRestarted = false
		}
		for range 4 {
			for _, n := range c.nodes {
				n.Retransmit()
			}
			c.settleOver(linked)
		}
		for _, n := range c.nodes {
			if !n.timerRestarted {
				n.Timeout()
			}
		}
		c.settleOver(linked)
	}
}

// sync finishes every write of every replica.
func (c *cluster) sync() {
	for _, n := range c.nodes {
		for c.collect(n); n.write != nil; c.collect(n) {
			n.writeToDisk()
			n.Stored()
		}
	}
}

func (c *cluster) receive(m Message) {
	c.t.Helper()
	if err := c.nodes[m.To].Receive(m); err != nil {
		c.t.Fatal(err)
	}
}

// takeMessages empties the network.
func (c *cluster) takeMessages() []Message {
	c.sync()
	messages := c.inFlight
	c.inFlight = nil
	return messages
}

// settle delivers messages in order until none is left, and returns them. Those
// to or from a replica that is cut off are lost.
func (c *cluster) settle(cutOff ...int) []Message {
	c.t.Helper()
	return c.settleOver(without(cutOff...))
}

func without(cutOff ...int) func(from, to int) bool {
	return func(from, to int) bool { return !slices.Contains(cutOff, from) && !slices.Contains(cutOff, to) }
}

func (c *cluster) settleOver(linked func(from, to int) bool) (delivered []Message) {
	c.t.Helper()
	for batch := c.takeMessages(); len(batch) > 0; batch = c.takeMessages() {
		for _, m := range batch {
			if linked(m.From, m.To) {
				c.receive(m)
				delivered = append(delivered, m)
			}
		}
	}
	return delivered
}

func (c *cluster) submit(id int, queries string) {
	c.t.Helper()
	for _, query := range strings.Fields(queries) {
		if err := c.nodes[id].Submit([]byte(query)); err != nil {
			c.t.Fatal(err)
		}
	}
}

func (c *cluster) wantLog(id int, want string) {
	c.t.Helper()
	if got := format(c.nodes[id].storedLog()); got != want {
		c.t.Errorf("replica %d has stored %q, want %q", id, got, want)
	}
}

func (c *cluster) wantApplied(id int, want string) {
	c.t.Helper()
	if got := format(c.nodes[id].applied); got != want {
		c.t.Errorf("replica %d has applied %q, want %q", id, got, want)
	}
}

// parse reads a log such as "a b 2 c", in which a number is a view block.
func parse(text string) []Entry {
	var entries []Entry
	for _, word := range strings.Fields(text) {
		if view, err := strconv.Atoi(word); err == nil {
			entries = append(entries, Entry{View: view})
		} else {
			entries = append(entries, Entry{Query: []byte(word)})
		}
	}
	return entries
}

func format(entries []Entry) string {
	words := make([]string, len(entries))
	for i, entry := range entries {
		words[i] = string(entry.Query)
		if entry.IsViewBlock() {
			words[i] = strconv.Itoa(entry.View)
		}
	}
	return strings.Join(words, " ")
}

// working is the state of a replica that is at work in its log's last view.
func working(text string, commit int) State {
	l := logOf(text)
	return State{Header{View: l.last().View, Commit: commit}, Snapshot{}, l.entries}
}

func logOf(text string) log { return newLog(State{Log: parse(text)}) }

func count[B Body](messages []Message) (n int) {
	for _, m := range messages {
		if _, ok := m.Body.(B); ok {
			n++
		}
	}
	return n
}
