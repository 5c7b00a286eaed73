package memcluster

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tlacover/tlacover/gms/vr"
)

// A Disk is made only of its node's writes, so it shows what a crash would leave.
// A state that it has held never changes, though the next may share its log.
type Disk struct {
	Stored vr.State
	Write  *vr.Write // in progress, or nil
}

// newDisk clips the log, which another disk may share and append to.
func newDisk(stored vr.State, write *vr.Write) Disk {
	stored.Log = slices.Clip(stored.Log)
	return Disk{stored, write}
}

func (d *Disk) begin(w *vr.Write) error {
	if d.Write != nil {
		return errors.New("began a write before the previous one was stored")
	}
	if base := d.under(w); w.Keep < Dropped(base) || w.Keep > Length(base) {
		return fmt.Errorf("began a write that keeps %d entries of %s", w.Keep, Summary(base))
	}
	d.Write = w
	return nil
}

func (d *Disk) land() error {
	if d.Write == nil {
		return errors.New("no write is in progress")
	}
	*d = Disk{Stored: d.Written()}
	return nil
}

// Written returns what the disk holds once the write in progress has landed.
func (d *Disk) Written() vr.State {
	s, w := d.under(d.Write), d.Write
	if w.Keep < Length(s) {
		s.Log = slices.Clip(s.Log[:w.Keep-Dropped(s)])
	}
	return vr.State{Header: w.Header, Snapshot: s.Snapshot, Log: append(s.Log, w.Entries...)}
}

// under returns the state whose log a write cuts and extends.
func (d *Disk) under(w *vr.Write) vr.State {
	if w.Snapshot != nil {
		return vr.State{Snapshot: *w.Snapshot}
	}
	return d.Stored
}
