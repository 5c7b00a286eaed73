package memcluster

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/tlacover/tlacover/gms/vr"
)

// A Core is a bare replica, with a record of what it has told its caller.
type Core struct {
	*vr.Replica
	Restored       vr.Snapshot // the last snapshot that it handed over
	Applied        []vr.Entry  // what it has handed over as committed since then
	TimerRestarted bool        // until a test clears it
}

// Position counts the entries that the replica has handed over.
func (n *Core) Position() int { return n.Restored.Last.Position + len(n.Applied) }

// OfCores returns a cluster whose replicas have config, each with its own ID.
func OfCores(config vr.Config) Cluster[*Core] {
	return Cluster[*Core]{Output: CoreOutput, Start: func(id int, stored vr.State) (*Core, error) {
		own := config
		own.ID = id
		replica, err := vr.New(own, stored)
		return &Core{Replica: replica}, err
	}}
}

// CoreOutput is the [Cluster.Output] of cores.
func CoreOutput(c *Cluster[*Core], id int) (*vr.Write, []vr.Message, error) {
	n := c.Nodes[id]
	out := n.Output()
	n.TimerRestarted = n.TimerRestarted || out.RestartViewTimer
	return out.Write, out.Messages, n.apply(out.Restore, out.Committed, &c.Disks[id].Stored)
}

// apply demands that the replica has handed over just what is committed on its
// disk, or less while a downloaded snapshot waits for its write.
func (n *Core) apply(restore *vr.Snapshot, committed []vr.Entry, stored *vr.State) error {
	if restore != nil {
		if restore.Last != stored.Snapshot.Last || !bytes.Equal(restore.Data, stored.Snapshot.Data) {
			return fmt.Errorf("handed over a snapshot at %v that is not the one in %s", restore.Last, Summary(*stored))
		}
		n.Restored, n.Applied = *restore, nil
	}
	for i, entry := range committed {
		if at := n.Position() + i + 1; at <= Dropped(*stored) || at > Length(*stored) || !SameEntry(entry, Entry(*stored, at)) {
			return fmt.Errorf("handed over %+v at position %d, but has stored %s", entry, at, Summary(*stored))
		}
	}
	n.Applied = append(n.Applied, committed...)
	if at := n.Position(); at > stored.Commit || at < stored.Commit && Dropped(n.State()) <= stored.Commit {
		return fmt.Errorf("has handed over %d entries, but has stored %d as committed", at, stored.Commit)
	}
	return nil
}

// Clone returns a cluster with a future of its own.
func Clone(c *Cluster[*Core]) Cluster[*Core] {
	clone, cores := *c, make([]Core, len(c.Nodes))
	clone.Nodes, clone.Disks = make([]*Core, len(cores)), make([]Disk, len(cores))
	// Without room for its next steps, most clones would copy the network twice.
	clone.InFlight = append(make([]vr.Message, 0, len(c.InFlight)+8), c.InFlight...)
	for id, n := range c.Nodes {
		cores[id] = Core{n.Clone(), n.Restored, slices.Clip(n.Applied), n.TimerRestarted}
		clone.Nodes[id], clone.Disks[id] = &cores[id], newDisk(c.Disks[id].Stored, c.Disks[id].Write)
	}
	return clone
}
