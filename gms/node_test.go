package gms

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/tlacover/tlacover/gms/vr"
)

// node is a real replica with a simulated disk.
type node struct {
	config  vr.Config
	replica *vr.Replica
	disk    vr.State // built from the replica's writes alone
	writes  int
	applied int // committed entries handed over since the last boot
}

// boot starts the replica from what is on its disk.
func (n *node) boot() (err error) {
	stored := vr.State{Header: n.disk.Header, Log: slices.Clone(n.disk.Log)}
	n.applied = 0
	n.replica, err = vr.New(n.config, stored)
	return err
}

func (n node) clone() node {
	n.replica, n.disk.Log = n.replica.Clone(), slices.Clone(n.disk.Log)
	return n
}

// drain does all that the replica asks for after an event, and appends the
// messages that it sends to network.
func (n *node) drain(network []vr.Message) ([]vr.Message, error) {
	// Output is called once more before each write reaches the disk, which gives
	// a replica that does not wait for Stored the chance to show it.
	var write *vr.Write
	for {
		out := n.replica.Output()
		if err := n.checkOutput(out); err != nil {
			return network, err
		}
		network = append(network, out.Messages...)
		switch {
		case out.Write != nil && write != nil:
			return network, errors.New("began a write before the previous one was stored")
		case out.Write != nil:
			write = out.Write
		case write != nil:
			if err := n.store(write); err != nil {
				return network, err
			}
			write = nil
		default:
			return network, n.checkIdle()
		}
	}
}

func (n *node) store(w *vr.Write) error {
	if w.Keep < 0 || w.Keep > len(n.disk.Log) {
		return fmt.Errorf("a write keeps %d entries of the %d on disk", w.Keep, len(n.disk.Log))
	}
	n.disk.Header = w.Header
	n.disk.Log = n.disk.Log[:w.Keep]
	for _, entry := range w.Entries {
		n.disk.Log = append(n.disk.Log, vr.Entry{View: entry.View, Query: bytes.Clone(entry.Query)})
	}
	n.writes++
	n.replica.Stored()
	return nil
}

// checkOutput demands that the disk backs all that leaves the replica.
func (n *node) checkOutput(out vr.Output) error {
	if len(out.Messages) > 0 && !n.isStored() {
		return fmt.Errorf("sent %s before storing %+v", describe(out.Messages[0]), n.replica.State())
	}
	for _, m := range out.Messages {
		if !n.isTruthful(m) {
			return fmt.Errorf("sent %s, which is untrue of %+v", describe(m), n.disk)
		}
	}
	end := n.applied + len(out.Committed)
	if end > n.disk.Commit || !sameEntries(out.Committed, n.disk.Log[n.applied:end]) {
		return fmt.Errorf("handed over %+v as committed after position %d of %+v", out.Committed, n.applied, n.disk)
	}
	n.applied = end
	return nil
}

func (n *node) checkIdle() error {
	if !n.isStored() {
		return fmt.Errorf("is in state %+v, but its writes left %+v", n.replica.State(), n.disk)
	}
	if n.applied != n.disk.Commit {
		return fmt.Errorf("handed over %d of its %d committed entries", n.applied, n.disk.Commit)
	}
	return nil
}

func (n *node) isStored() bool {
	state := n.replica.State()
	return state.Header == n.disk.Header && sameEntries(state.Log, n.disk.Log)
}

func sameEntry(a, b vr.Entry) bool { return a.View == b.View && bytes.Equal(a.Query, b.Query) }

func sameEntries(a, b []vr.Entry) bool { return slices.EqualFunc(a, b, sameEntry) }

func describe(m vr.Message) string {
	return fmt.Sprintf("%T%+v of view %d to replica %d", m.Body, m.Body, m.View, m.To)
}
