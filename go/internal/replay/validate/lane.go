package validate

import (
	"cmp"
	"container/heap"
	"fmt"

	"github.com/tlacover/tlacover/go/internal/format/events"
)

// lookahead is how many lines away from their place in the order of times events may be.
const lookahead = 1 << 16

// An item is an event in its lane. It links only to later ones, so those that no state needs are freed.
type item struct {
	*events.Event
	lane *lane
	// number counts the events as they are read. So does id, but unfinished events that say the same share the first one's.
	number, id int
	next       *item
	// isWriter is set once the event has changed some state.
	isWriter bool
	// calls belong to the store of one generation.
	calls      []call
	generation int
	// changed are the columns that it gives.
	changed []int
}

// A lane gives one file's events in the order of their starts or clocks, or else of their lines.
type lane struct {
	reader *events.Reader
	// check sees each event once, as it is read.
	check func(*item) error
	// isAlone is set for a trace's only file, in which a line without a clock has that of the line before.
	isAlone bool
	clock   events.Time

	first *events.Event
	// waiting are read but not yet in order. They may take up to maxBytes.
	waiting         byStart
	bytes, maxBytes int
	// released is the latest start so far, and lateStart the earliest of an event that came after a later one.
	released, lateStart events.Time
}

// isOrdered reports whether each event takes effect before the next.
func (l *lane) isOrdered() bool { return l.first == nil || l.first.Timing < events.Timed }

func (l *lane) read() (*item, error) {
	e, err := l.reader.Next()
	if e == nil {
		return nil, err
	}
	if l.first == nil {
		l.first, l.clock, l.released, l.lateStart = e, events.Dawn, events.Dawn, events.Never
	}
	if l.isAlone && e.Timing < events.Timed {
		if e.Timing == events.Clocked {
			l.clock = e.Start
		}
		e.Timing, e.Start, e.End = events.Clocked, l.clock, l.clock
	}
	switch {
	case min(e.Timing, events.Timed) != min(l.first.Timing, events.Timed):
		return nil, fmt.Errorf("%s: this event and that of line %d do not have the same kind of time; give all of them a start, all a clock, or none either", e.Place(), l.first.Line)
	case e.End.Compare(l.released) < 0:
		return nil, fmt.Errorf("%s: it comes before an event that is more than %d lines earlier, the limit; sort the file by time", e.Place(), len(l.waiting))
	case e.Start.Compare(l.released) < 0 && e.Start.Compare(l.lateStart) < 0:
		l.lateStart = e.Start
	}
	read := &item{Event: e, lane: l}
	return read, l.check(read)
}

// after returns the event that follows another in the lane, or nil.
func (l *lane) after(last *item) (*item, error) {
	for last.next == nil {
		read, err := l.read()
		if err != nil {
			return nil, err
		}
		if read != nil {
			heap.Push(&l.waiting, read)
			l.bytes += read.Bytes
		} else if len(l.waiting) == 0 {
			return nil, nil
		}
		// Nothing can come before an event without a time.
		if read == nil || l.waiting[0].Start == events.Dawn || len(l.waiting) > lookahead || l.bytes > l.maxBytes {
			last.next = heap.Pop(&l.waiting).(*item)
			l.bytes -= last.next.Bytes
			if last.next.Start.Compare(l.released) > 0 {
				l.released = last.next.Start
			}
		}
	}
	return last.next, nil
}

// mayLack reports whether an event that starts by some time has come too late for its place. It reads all that is left.
func (l *lane) mayLack(by events.Time) (bool, error) {
	for l.released != events.Dawn {
		if read, err := l.read(); read == nil || err != nil {
			return l.lateStart != events.Never && l.lateStart.Compare(by) <= 0, err
		}
	}
	return false, nil
}

type byStart []*item

func (h byStart) Len() int      { return len(h) }
func (h byStart) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h *byStart) Push(e any)   { *h = append(*h, e.(*item)) }

func (h byStart) Less(i, j int) bool {
	return cmp.Or(h[i].Start.Compare(h[j].Start), h[i].number-h[j].number) < 0
}

func (h *byStart) Pop() any {
	last := len(*h) - 1
	e := (*h)[last]
	(*h)[last], *h = nil, (*h)[:last]
	return e
}
