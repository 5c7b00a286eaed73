package validate

import (
	"cmp"
	"container/heap"
	"fmt"

	"github.com/tlacover/tlacover/go/internal/format/events"
)

// lookahead is how many lines away from their place in the order of starts events may be.
const lookahead = 1 << 16

// An item is an event in its lane. It links only to later ones, so those that no state needs are freed.
type item struct {
	*events.Event
	lane *lane
	// number tells it from all others in the trace.
	number int
	next   *item
	// calls belong to the typer of one generation.
	calls      []call
	generation int
}

// A lane gives one file's events in the order of their starts.
type lane struct {
	reader *events.Reader
	// check sees each event once, as it is read.
	check func(*item) error
	// isAlone is set for a trace's only file, where a clock adds nothing to the order of lines.
	isAlone bool

	first   *events.Event
	waiting byStart
	// released is the latest start so far, and lateStart the earliest of an event that came after a later one.
	released, lateStart events.Time
}

// isOrdered reports whether the events follow each other as the lines do.
func (l *lane) isOrdered() bool { return l.first == nil || l.first.Timing < events.Timed }

func (l *lane) read() (*item, error) {
	e, err := l.reader.Next()
	if e == nil {
		return nil, err
	}
	if l.isAlone && e.Timing == events.Clocked {
		e.Timing, e.Start, e.End = events.Untimed, events.Dawn, events.Never
	}
	if l.first == nil {
		l.first, l.released, l.lateStart = e, events.Dawn, events.Never
	}
	switch {
	case min(e.Timing, events.Timed) != min(l.first.Timing, events.Timed):
		return nil, fmt.Errorf("%s: this event and that of line %d do not have the same kind of time; give all of them a start, all a clock, or none either", e.Place(), l.first.Line)
	case e.End.Compare(l.released) < 0 && l.isOrdered():
		return nil, fmt.Errorf("%s: its clock is before that of an earlier line; give one file for each process", e.Place())
	case e.End.Compare(l.released) < 0:
		return nil, fmt.Errorf("%s: it ends before an event starts that is more than %d lines earlier; sort the file by start", e.Place(), lookahead)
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
		} else if len(l.waiting) == 0 {
			return nil, nil
		}
		if read == nil || l.isOrdered() || len(l.waiting) > lookahead {
			if last.next = heap.Pop(&l.waiting).(*item); last.next.Start.Compare(l.released) > 0 {
				l.released = last.next.Start
			}
		}
	}
	return last.next, nil
}

// mayLack reports whether an event that starts by some time has come too late for its place. It reads all that is left.
func (l *lane) mayLack(by events.Time) (bool, error) {
	if l.isOrdered() {
		return false, nil
	}
	for {
		if read, err := l.read(); read == nil || err != nil {
			return l.lateStart != events.Never && l.lateStart.Compare(by) <= 0, err
		}
	}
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
