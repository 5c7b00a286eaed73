package vr

import "slices"

// log is a replica's snapshot and the entries after it, with an index of their
// view blocks. A slice that it hands out never changes, whatever happens to the
// log afterwards.
type log struct {
	snapshot Snapshot
	entries  []Entry
	blocks   []Viewstamp // of the view blocks among entries, in order

	written     int  // the last position that needs no further write
	newSnapshot bool // no write holds the snapshot yet
}

func newLog(stored State) log {
	l := log{snapshot: stored.Snapshot}
	for _, entry := range stored.Log {
		l.append(entry)
	}
	l.written = l.length()
	return l
}

// reset replaces the whole log. Copying the tail frees the entries before it.
func (l *log) reset(snapshot Snapshot, tail []Entry) {
	*l = newLog(State{Snapshot: snapshot, Log: tail})
	l.written, l.newSnapshot = l.dropped(), true
}

// dropped counts the entries that the snapshot stands for.
func (l *log) dropped() int { return l.snapshot.Last.Position }

func (l *log) length() int { return l.dropped() + len(l.entries) }

func (l *log) entry(position int) Entry { return l.entries[position-l.dropped()-1] }

// between returns the entries after position from, up to position to.
func (l *log) between(from, to int) []Entry {
	return slices.Clip(l.entries[from-l.dropped() : to-l.dropped()])
}

// fit counts the entries after position from that fit into both limits. The
// first always does.
func (l *log) fit(from, maxEntries, maxBytes int) int {
	entries := l.between(from, l.length())
	for i, entry := range entries {
		if maxBytes -= len(entry.Query); i == maxEntries || i > 0 && maxBytes < 0 {
			return i
		}
	}
	return len(entries)
}

func (l *log) append(entry Entry) {
	l.entries = append(l.entries, entry)
	if entry.IsViewBlock() {
		l.blocks = append(l.blocks, Viewstamp{entry.View, l.length()})
	}
}

// truncate keeps the entries up to position length.
func (l *log) truncate(length int) {
	// Clipping makes the next append copy, since a write may still be reading
	// the old tail.
	l.entries = l.between(l.dropped(), length)
	l.blocks = l.blocks[:l.blocksUpTo(length)]
	l.written = min(l.written, length)
}

// blocksUpTo counts the view blocks at or before position.
func (l *log) blocksUpTo(position int) int {
	n := len(l.blocks)
	for n > 0 && l.blocks[n-1].Position > position {
		n--
	}
	return n
}

// blockOf returns the last view block at or before position. The block of view 0,
// which has none, and one that has been dropped count as at position 0.
func (l *log) blockOf(position int) Viewstamp {
	if n := l.blocksUpTo(position); n > 0 {
		return l.blocks[n-1]
	}
	return Viewstamp{View: l.snapshot.Last.View}
}

func (l *log) lastBlock() Viewstamp { return l.blockOf(l.length()) }

func (l *log) stamp(position int) Viewstamp {
	return Viewstamp{l.blockOf(position).View, position}
}

func (l *log) last() Viewstamp { return l.stamp(l.length()) }

func (l *log) holds(s Viewstamp) bool {
	return l.dropped() <= s.Position && s.Position <= l.length() && l.stamp(s.Position) == s
}

// viewEnds returns the last entry of each view, newest first, back to the view
// of the entry at position oldest.
func (l *log) viewEnds(oldest int) []Viewstamp {
	var ends []Viewstamp
	for end := l.length(); end >= oldest; end = l.blockOf(end).Position - 1 {
		ends = append(ends, l.stamp(end))
	}
	return ends
}

// commonPrefix returns how many leading entries l shares with the log that has
// the given view ends, or any number below dropped if they part before that.
// It reports false if they share none of those views.
func (l *log) commonPrefix(theirs []Viewstamp) (int, bool) {
	// Within one view both logs are prefixes of the same leader's.
	end := l.length()
	for _, their := range theirs {
		if their.View < 0 || l.snapshot.Last.after(their) {
			return 0, l.dropped() > 0
		}
		for l.stamp(end).View > their.View {
			end = l.blockOf(end).Position - 1
		}
		if l.stamp(end).View == their.View {
			common := Viewstamp{their.View, min(end, their.Position)}
			return common.Position, l.holds(common)
		}
	}
	return 0, false
}
