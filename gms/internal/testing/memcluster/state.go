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

// Entry returns the entry at a position after the snapshot.
func Entry(s vr.State, position int) vr.Entry { return s.Log[position-Dropped(s)-1] }

// Stamp returns the viewstamp at a position, which must lie between the snapshot's last entry
// and the log's end. It shares no code with the replica's index of view blocks, which it
// serves to check.
func Stamp(s vr.State, position int) vr.Viewstamp {
	for _, e := range slices.Backward(s.Log[:position-Dropped(s)]) {
		if e.IsViewBlock() {
			return vr.Viewstamp{View: e.View, Position: position}
		}
	}
	return vr.Viewstamp{View: s.Snapshot.Last.View, Position: position}
}

// Holds reports whether a state has an entry. It assumes that the entries which a snapshot has
// replaced match.
func Holds(s vr.State, v vr.Viewstamp) bool {
	return 0 <= v.Position && v.Position <= Length(s) && (v.Position < Dropped(s) || Stamp(s, v.Position) == v)
}

// SameEntry compares two entries, and counts an empty query as equal to nil.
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
