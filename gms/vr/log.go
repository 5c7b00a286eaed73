package vr

import "slices"

// log is a replica's entries with an index of their view blocks. A slice that
// it hands out never changes, whatever happens to the log afterwards.
type log struct {
	entries []Entry
	blocks  []Viewstamp // of the view blocks, in order
	written int         // leading entries that need no further write
}

func newLog(stored []Entry) log {
	l := log{written: len(stored)}
	for _, entry := range stored {
		l.append(entry)
	}
	return l
}

func (l *log) length() int { return len(l.entries) }

func (l *log) entry(position int) Entry { return l.entries[position-1] }

// between returns the entries after position from, up to position to.
func (l *log) between(from, to int) []Entry { return l.entries[from:to:to] }

func (l *log) append(entry Entry) {
	l.entries = append(l.entries, entry)
	if entry.IsViewBlock() {
		l.blocks = append(l.blocks, Viewstamp{entry.View, len(l.entries)})
	}
}

// truncate keeps the first length entries.
func (l *log) truncate(length int) {
	// Clipping makes the next append copy, since a write may still be reading
	// the old tail.
	l.entries = slices.Clip(l.entries[:length])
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

// blockOf returns the last view block at or before position. View 0 starts
// before the first entry, at the zero Viewstamp.
func (l *log) blockOf(position int) Viewstamp {
	if n := l.blocksUpTo(position); n > 0 {
		return l.blocks[n-1]
	}
	return Viewstamp{}
}

func (l *log) lastBlock() Viewstamp { return l.blockOf(l.length()) }

func (l *log) stamp(position int) Viewstamp {
	return Viewstamp{l.blockOf(position).View, position}
}

func (l *log) last() Viewstamp { return l.stamp(l.length()) }

func (l *log) holds(s Viewstamp) bool {
	return 0 <= s.Position && s.Position <= l.length() && l.stamp(s.Position) == s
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
// the given view ends. It reports false if they share none of those views.
func (l *log) commonPrefix(theirs []Viewstamp) (int, bool) {
	// Within one view both logs are prefixes of the same leader's.
	end := l.length()
	for _, their := range theirs {
		for end > 0 && l.stamp(end).View > their.View {
			end = l.blockOf(end).Position - 1
		}
		if l.stamp(end).View == their.View {
			common := Viewstamp{their.View, min(end, their.Position)}
			return common.Position, l.holds(common)
		}
	}
	return 0, false
}
