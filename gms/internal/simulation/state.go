package simulation

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/tlacover/tlacover/gms/vr"
)

func dropped(s vr.State) int { return s.Snapshot.Last.Position }

func length(s vr.State) int { return dropped(s) + len(s.Log) }

func entry(s vr.State, position int) vr.Entry { return s.Log[position-dropped(s)-1] }

// stamp takes a position from the snapshot's to the log's end.
func stamp(s vr.State, position int) vr.Viewstamp {
	for _, e := range slices.Backward(s.Log[:position-dropped(s)]) {
		if e.IsViewBlock() {
			return vr.Viewstamp{View: e.View, Position: position}
		}
	}
	return vr.Viewstamp{View: s.Snapshot.Last.View, Position: position}
}

// holds takes a snapshot's word for the entries that it has replaced.
func holds(s vr.State, v vr.Viewstamp) bool {
	return v.Position < dropped(s) || v.Position <= length(s) && stamp(s, v.Position) == v
}

func sameEntry(a, b vr.Entry) bool { return a.View == b.View && bytes.Equal(a.Query, b.Query) }

func equal(a, b vr.State) bool {
	return a.Header == b.Header && a.Snapshot.Last == b.Snapshot.Last &&
		bytes.Equal(a.Snapshot.Data, b.Snapshot.Data) && slices.EqualFunc(a.Log, b.Log, sameEntry)
}

func summary(s vr.State) string {
	return fmt.Sprintf("%+v with a log from %v to %v", s.Header, s.Snapshot.Last, stamp(s, length(s)))
}

// written returns the state after a write, and leaves s as it is.
func written(s vr.State, w *vr.Write) vr.State {
	if w.Snapshot != nil {
		s = vr.State{Snapshot: *w.Snapshot}
	}
	if w.Keep < dropped(s) || w.Keep > length(s) {
		failf("a write keeps %d entries of %s", w.Keep, summary(s))
	}
	if w.Keep < length(s) {
		s.Log = slices.Clip(s.Log[:w.Keep-dropped(s)])
	}
	return vr.State{Header: w.Header, Snapshot: s.Snapshot, Log: append(s.Log, w.Entries...)}
}

// supports reports whether a message would still be true if its sender crashed
// now, and came back with only the stored state.
func supports(stored vr.State, m vr.Message) bool {
	if m.View > stored.View {
		return false
	}
	switch body := m.Body.(type) {
	case vr.Prepare:
		return body.Commit <= stored.Commit && holds(stored, vr.Viewstamp{View: m.View, Position: body.Position})
	case vr.PrepareOK:
		return holds(stored, vr.Viewstamp{View: m.View, Position: body.Position})
	case vr.Commit:
		return body.Commit <= stored.Commit
	case vr.DoViewChange:
		// The same write may have started a later view, and appended its block.
		return holds(stored, body.Last) && (stored.View > m.View || body.Last.Position == length(stored))
	case vr.StartView:
		return stamp(stored, length(stored)).View >= m.View
	case vr.DownloadChunk:
		return holds(stored, body.Previous) && body.Previous.Position < length(stored)
	case vr.SnapshotOffer:
		return body.Last.Position <= dropped(stored)
	}
	return true
}
