package gms

import (
	"fmt"
	"slices"

	"github.com/tlacover/tlacover/gms/vr"
)

// A fault is what befalls a replica after each of its steps. The spec has no
// action for it, because it should make no difference.
type fault int

const (
	echoes fault = iota
	restarts
)

// cluster is the replicas and the network between them. Only drain adds to the
// network, so each message in it is one that a replica sent.
type cluster struct {
	fault     fault
	nodes     []node
	network   []vr.Message // in order of sending; delivery does not remove one
	delivered []vr.Message // during the current step
}

func (c *cluster) reset() error {
	c.network, c.delivered = c.network[:0], c.delivered[:0]
	for id := range c.nodes {
		c.nodes[id] = node{config: vr.Config{ID: id, Replicas: len(c.nodes), WithoutPrevote: true}}
		if err := c.nodes[id].boot(); err != nil {
			return err
		}
	}
	return nil
}

// clone is called between steps, when nothing is being delivered.
func (c *cluster) clone() cluster {
	nodes := make([]node, len(c.nodes))
	for id, n := range c.nodes {
		nodes[id] = n.clone()
	}
	return cluster{fault: c.fault, nodes: nodes, network: slices.Clone(c.network)}
}

func (c *cluster) drain(id int) (err error) {
	if c.network, err = c.nodes[id].drain(c.network); err != nil {
		return fmt.Errorf("replica %d %w", id, err)
	}
	return nil
}

// route says between whom, and in which view, a message travels.
type route struct{ from, to, view int }

// find returns the latest message on a route whose body satisfies match, or any
// body of that type if match is nil.
func find[B vr.Body](messages []vr.Message, r route, match func(B) bool) (vr.Message, bool) {
	for _, m := range slices.Backward(messages) {
		if m.From != r.from || m.To != r.to || m.View != r.view {
			continue
		}
		if body, ok := m.Body.(B); ok && (match == nil || match(body)) {
			return m, true
		}
	}
	return vr.Message{}, false
}

func missing[B vr.Body](r route) error {
	var body B
	return fmt.Errorf("replica %d has not sent replica %d the %T of view %d that the spec expects", r.from, r.to, body, r.view)
}

// deliver hands over the message that find returns, and fails if there is none.
func deliver[B vr.Body](c *cluster, r route, match func(B) bool) error {
	m, ok := find(c.network, r, match)
	if !ok {
		return missing[B](r)
	}
	c.delivered = append(c.delivered, m)
	return c.receive(m)
}

// deliverQuorum delivers a message from each other member of the quorum. The
// replica must not act before the last.
func deliverQuorum[B vr.Body](c *cluster, to int, quorum []int, match func(B) bool) error {
	n := &c.nodes[to]
	view, writes := n.disk.View, n.writes
	for _, from := range quorum {
		if from == to {
			continue
		}
		if n.writes != writes {
			return fmt.Errorf("replica %d acted before it had heard all of the quorum %v", to, quorum)
		}
		if err := deliver(c, route{from, to, view}, match); err != nil {
			return err
		}
	}
	return nil
}

func (c *cluster) receive(m vr.Message) error {
	if err := c.nodes[m.To].replica.Receive(m); err != nil {
		return err
	}
	return c.drain(m.To)
}

// endStep applies the fault to the replica that took a step, unless the step failed.
func (c *cluster) endStep(id int, stepErr error) error {
	if stepErr != nil {
		return stepErr
	}
	delivered := c.delivered
	c.delivered = c.delivered[:0]
	if c.fault == restarts {
		return c.restart(id)
	}
	return c.echo(id, delivered)
}

func (c *cluster) restart(id int) error {
	if err := c.nodes[id].boot(); err != nil {
		return err
	}
	return c.drain(id)
}

func (c *cluster) echo(id int, repeated []vr.Message) error {
	n := &c.nodes[id]
	c.network = slices.DeleteFunc(c.network, func(m vr.Message) bool {
		late := m.To == id && m.View < n.disk.View
		if late {
			repeated = append(repeated, m)
		}
		return late
	})
	sent, writes := len(c.network), n.writes
	for _, m := range repeated {
		if err := c.receive(m); err != nil {
			return err
		}
		if n.writes != writes {
			return fmt.Errorf("a late or repeated %s changed its state", describe(m))
		}
	}
	// An answer to an echo must not make up for one that the step failed to send.
	c.network = c.network[:sent]
	return nil
}
