package validate

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/tlacover/tlacover/go/internal/format/events"
)

// A position tells which events have taken effect. It never changes.
type position struct {
	// last has each lane's latest event that has been admitted.
	last []*item
	// open are those that may come next, the earliest end first. The spare ones are unfinished, and in the order of admission.
	open, spare []*item
	// key is the same for positions that differ only in the spare events.
	key string
}

// without returns the position after an event, or the first one if that is nil.
func (p *position) without(done *item) (*position, error) {
	isDone := func(e *item) bool { return e == done }
	next := &position{p.last, p.open, p.spare, p.key}
	if done != nil && done.Timing == events.Unfinished {
		next.spare = slices.DeleteFunc(slices.Clone(p.spare), isDone)
		return next, nil
	}
	next.last, next.open, next.spare = slices.Clone(p.last), slices.DeleteFunc(slices.Clone(p.open), isDone), slices.Clip(p.spare)
	for {
		if isAdmitted, err := next.admit(); err != nil {
			return nil, err
		} else if !isAdmitted {
			break
		}
	}
	var key []byte
	for _, e := range slices.Concat(next.last, next.open) {
		key = binary.AppendUvarint(key, uint64(e.number))
	}
	next.key = string(key)
	return next, nil
}

// admit adds the event that starts first, unless an open one has ended by then.
func (p *position) admit() (bool, error) {
	var first *item
	var at int
	for i, last := range p.last {
		if last.lane.isOrdered() && slices.Contains(p.open, last) {
			continue
		}
		head, err := last.lane.after(last)
		if err != nil {
			return false, err
		}
		if head != nil && (first == nil || head.Start.Compare(first.Start) < 0) {
			first, at = head, i
		}
	}
	if first == nil || len(p.open) > 0 && p.open[0].End.Compare(first.Start) < 0 {
		return false, nil
	}
	if p.last[at] = first; first.Timing == events.Unfinished {
		p.spare = append(p.spare, first)
		return true, nil
	}
	at, _ = slices.BinarySearchFunc(p.open, first, func(a, b *item) int {
		return cmp.Or(a.End.Compare(b.End), cmp.Compare(a.File, b.File), a.number-b.number)
	})
	p.open = slices.Insert(p.open, at, first)
	return true, nil
}

// hasAllSpares reports whether all that can follow another position with the same key can follow this one.
func (p *position) hasAllSpares(other *position) bool {
	if len(p.spare) < len(other.spare) {
		return false
	}
	own := p.spare
	for _, e := range other.spare {
		at := slices.Index(own, e)
		if at < 0 {
			return false
		}
		own = own[at+1:]
	}
	return true
}
