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

// CoreOutput is a [Cluster.Output]. It demands that a replica has handed over just
// what is committed on its disk, or less while a downloaded snapshot is unwritten.
func CoreOutput(c *Cluster[*Core], id int) (vr.Output, error) {
	n, stored := c.Nodes[id], &c.Disks[id].Stored
	out := n.Output()
	n.TimerRestarted = n.TimerRestarted || out.RestartViewTimer
	if s := out.Restore; s != nil {
		n.Restored, n.Applied = *s, nil
		if s.Last != stored.Snapshot.Last || !bytes.Equal(s.Data, stored.Snapshot.Data) {
			return out, fmt.Errorf("handed over a snapshot at %v that is not the one in %s", s.Last, Summary(*stored))
		}
	}
	for _, entry := range out.Committed {
		n.Applied = append(n.Applied, entry)
		if at := n.Position(); at <= Dropped(*stored) || at > Length(*stored) || !SameEntry(entry, Entry(*stored, at)) {
			return out, fmt.Errorf("handed over %+v at position %d, but has stored %s", entry, at, Summary(*stored))
		}
	}
	if at := n.Position(); at > stored.Commit || at < stored.Commit && Dropped(n.State()) <= stored.Commit {
		return out, fmt.Errorf("has handed over %d entries, but has stored %d as committed", at, stored.Commit)
	}
	return out, nil
}

// Clone returns a cluster with a future of its own.
func Clone(c *Cluster[*Core]) Cluster[*Core] {
	clone, cores := *c, make([]Core, len(c.Nodes))
	clone.Nodes, clone.Disks, clone.InFlight = make([]*Core, len(cores)), make([]Disk, len(cores)), slices.Clone(c.InFlight)
	for id, n := range c.Nodes {
		cores[id] = Core{n.Clone(), n.Restored, slices.Clip(n.Applied), n.TimerRestarted}
		clone.Nodes[id], clone.Disks[id] = &cores[id], newDisk(c.Disks[id].Stored, c.Disks[id].Write)
	}
	return clone
}
