package memcluster

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/tlacover/tlacover/gms/vr"
)

// Dropped counts the entries that a state's snapshot has replaced.
func Dropped(s vr.State) int { return s.Snapshot.Last.Position }

// Length returns the last position of a state's log.
func Length(s vr.State) int { return Dropped(s) + len(s.Log) }

// Entry takes a position after the snapshot.
func Entry(s vr.State, position int) vr.Entry { return s.Log[position-Dropped(s)-1] }

// Stamp takes a position from the snapshot's to the log's end. It is written
// apart from the replica's index of view blocks, which it serves to check.
func Stamp(s vr.State, position int) vr.Viewstamp {
	for _, e := range slices.Backward(s.Log[:position-Dropped(s)]) {
		if e.IsViewBlock() {
			return vr.Viewstamp{View: e.View, Position: position}
		}
	}
	return vr.Viewstamp{View: s.Snapshot.Last.View, Position: position}
}

// Holds takes a snapshot's word for the entries that it has replaced.
func Holds(s vr.State, v vr.Viewstamp) bool {
	return 0 <= v.Position && v.Position <= Length(s) && (v.Position < Dropped(s) || Stamp(s, v.Position) == v)
}

// SameEntry takes an empty query and nil for the same.
func SameEntry(a, b vr.Entry) bool { return a.View == b.View && bytes.Equal(a.Query, b.Query) }

// Equal compares all of two states.
func Equal(a, b vr.State) bool {
	return a.Header == b.Header && a.Snapshot.Last == b.Snapshot.Last &&
		bytes.Equal(a.Snapshot.Data, b.Snapshot.Data) && slices.EqualFunc(a.Log, b.Log, SameEntry)
}

// Summary describes a state of any size in one line.
func Summary(s vr.State) string {
	return fmt.Sprintf("%+v with a log from %v to %v", s.Header, s.Snapshot.Last, Stamp(s, Length(s)))
}
