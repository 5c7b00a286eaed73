package networktest

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/tlacover/tlacover/gms/vr"
)

// node is a real replica with a simulated disk and state machine. A step
// replaces disk, writing and applied, and never changes them in place.
type node struct {
	config   vr.Config
	slowDisk bool // a write lasts until sync
	replica  *vr.Replica
	disk     vr.State
	writing  *vr.State // what the write in progress will leave on the disk
	applied  []byte    // the state machine: a byte for each entry since the first
}

func (n node) clone() node {
	n.replica = n.replica.Clone()
	return n
}

// restart boots a new replica from the disk, after a write in progress has
// landed or not.
func (n *node) restart(landed bool) (err error) {
	if landed {
		if n.writing == nil {
			return errors.New("no write is in progress")
		}
		n.disk = *n.writing
	}
	n.writing, n.applied = nil, nil
	n.replica, err = vr.New(n.config, n.disk)
	return err
}

func (n *node) sync() {
	n.disk, n.writing = *n.writing, nil
	n.replica.Stored()
}

// drain does what the replica asks for, up to a write to a slow disk.
func (n *node) drain() (effects, error) {
	var e effects
	for {
		out := n.replica.Output()
		e.add(out)
		if err := n.apply(out); err != nil {
			return e, err
		}
		if out.Write == nil {
			return e, nil
		}
		if err := n.beginWrite(out.Write); err != nil {
			return e, err
		}
		if !n.slowDisk {
			n.sync()
		}
	}
}

func (n *node) beginWrite(w *vr.Write) error {
	if n.writing != nil {
		return errors.New("began a write before the previous one was stored")
	}
	next := n.disk
	if w.Snapshot != nil {
		next = vr.State{Snapshot: *w.Snapshot}
	}
	kept := w.Keep - next.Snapshot.Last.Position
	if kept < 0 || kept > len(next.Log) {
		return fmt.Errorf("wrote after position %d of %+v", w.Keep, next)
	}
	next.Header, next.Log = w.Header, slices.Concat(next.Log[:kept], w.Entries)
	n.writing = &next
	return nil
}

// apply demands that the state machine holds just what is committed on the
// disk. It may lag only while a downloaded snapshot waits for its write.
func (n *node) apply(out vr.Output) error {
	if out.Restore != nil {
		n.applied = out.Restore.Data
	}
	n.applied = appendEncoded(slices.Clip(n.applied), out.Committed)
	var buffer [16]byte
	committed := appendEncoded(append(buffer[:0], n.disk.Snapshot.Data...), n.disk.Log)[:n.disk.Commit]
	mayLag := n.replica.State().Snapshot.Last.Position > n.disk.Commit
	if !bytes.HasPrefix(committed, n.applied) || len(n.applied) < len(committed) && !mayLag {
		return fmt.Errorf("has applied %+v, but its disk holds %+v", appendBlocks(nil, n.applied), imageOf(n.disk, nil))
	}
	return nil
}
