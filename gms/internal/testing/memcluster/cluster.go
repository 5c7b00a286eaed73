// Package memcluster is the cluster in memory that the tests of GMS share: real
// replicas, a disk for each, and the network between them.
//
// Nothing in it happens by itself. Each test is a scheduler, which decides when a
// timer fires, a write lands or a message arrives: a model test follows a cover,
// a unit test a script or dice, and the simulator a clock.
package memcluster

import (
	"errors"
	"fmt"

	"github.com/tlacover/tlacover/gms/vr"
)

// A Node is the code under test: a [*Core], or the server's node around a replica.
type Node interface {
	Receive(vr.Message) error
	Stored()
	State() vr.State
}

// A Cluster is ready for use once it has Start and Output, and has been Reset.
type Cluster[N Node] struct {
	// Start makes a node from what its disk holds.
	Start func(id int, stored vr.State) (N, error)

	// Output asks a node for the write and the messages that the cluster is to
	// carry out. A test adds its own checks here.
	Output func(c *Cluster[N], id int) (*vr.Write, []vr.Message, error)

	Nodes []N
	Disks []Disk
	Network

	Writes int // that Sync has landed, on any disk
}

// Reset empties and heals the network, and boots a node from each stored state.
func (c *Cluster[N]) Reset(stored ...vr.State) error {
	c.Nodes, c.Disks, c.Writes = make([]N, len(stored)), make([]Disk, len(stored)), 0
	c.Network = Network{InFlight: c.InFlight[:0], Links: Without()}
	for id, state := range stored {
		if err := c.Boot(id, state); err != nil {
			return err
		}
	}
	return nil
}

// Boot replaces a node with one that finds stored on its disk.
func (c *Cluster[N]) Boot(id int, stored vr.State) (err error) {
	c.Disks[id] = newDisk(stored, nil)
	c.Nodes[id], err = c.Start(id, stored)
	return err
}

// Restart crashes a node and boots it again. The write in progress has landed, or is lost.
func (c *Cluster[N]) Restart(id int, landed bool) error {
	if landed {
		if err := c.Disks[id].land(); err != nil {
			return err
		}
	}
	return c.Boot(id, c.Disks[id].Stored)
}

// Collect begins the write that a node asks for, and sends its messages.
func (c *Cluster[N]) Collect(id int) error {
	disk := &c.Disks[id]
	write, messages, err := c.Output(c, id)
	switch {
	case err != nil:
	case write != nil:
		err = disk.begin(write)
	case disk.Write == nil && !Equal(c.Nodes[id].State(), disk.Stored):
		err = fmt.Errorf("has nothing to write, but holds %s and has stored %s", Summary(c.Nodes[id].State()), Summary(disk.Stored))
	}
	if err != nil {
		return fmt.Errorf("replica %d %w", id, err)
	}
	c.InFlight = append(c.InFlight, messages...)
	return nil
}

// Sync lands the write in progress, and tells the node.
func (c *Cluster[N]) Sync(id int) error {
	if err := c.Disks[id].land(); err != nil {
		return err
	}
	c.Writes++
	c.Nodes[id].Stored()
	return nil
}

// Drain collects and syncs until a node has no more to write.
func (c *Cluster[N]) Drain(id int) error {
	for {
		if err := c.Collect(id); err != nil || c.Disks[id].Write == nil {
			return err
		}
		// A node that wrongly acts before Stored would show it here.
		if err := errors.Join(c.Collect(id), c.Sync(id)); err != nil {
			return err
		}
	}
}

// DrainAll drains each node in turn.
func (c *Cluster[N]) DrainAll() error {
	for id := range c.Nodes {
		if err := c.Drain(id); err != nil {
			return err
		}
	}
	return nil
}

// Deliver hands a message to its addressee, whatever the links. It neither takes
// the message out of the network nor collects the answer.
func (c *Cluster[N]) Deliver(m vr.Message) error { return c.Nodes[m.To].Receive(m) }

// Settle is the schedule without faults: writes land at once, and messages arrive
// in order until none is left. It returns those that a link carried.
func (c *Cluster[N]) Settle() (delivered []vr.Message, err error) {
	for {
		if err := c.DrainAll(); err != nil || len(c.InFlight) == 0 {
			return delivered, err
		}
		for _, m := range c.Take() {
			if !c.Links(m.From, m.To) {
				continue
			}
			if err := c.Deliver(m); err != nil {
				return delivered, err
			}
			delivered = append(delivered, m)
		}
	}
}
