package validate

import (
	"math/bits"
	"slices"

	"github.com/tlacover/tlacover/go/internal/format/events"
)

// A position tells which events have taken effect.
type position struct {
	// last has each lane's latest event that has been admitted.
	last []*item
	// open are the finished events that may come next, and spare the unfinished ones.
	open, spare *itemSet
	// hash is that of the open events.
	hash uint64
	// next is the position after the open event, if there is just one.
	next *position
}

// due returns the open event that ends first.
func (p *position) due() *item { return p.open.at(0) }

// bytes is about how much of a position no other one shares.
func (p *position) bytes() int {
	const fixed, perLane, perLevelOfSet = 80, 8, 64
	return fixed + perLane*len(p.last) + perLevelOfSet*(bits.Len(uint(p.open.len()))+bits.Len(uint(p.spare.len())))
}

// after returns the position after an event, or the first one if that is nil.
func (p *position) after(done *item) (*position, error) {
	if p.next != nil && done.Timing != events.Unfinished {
		return p.next, nil
	}
	next := &position{last: p.last, open: p.open, spare: p.spare, hash: p.hash}
	if done != nil && done.Timing == events.Unfinished {
		next.spare = p.spare.without(done)
		return next, nil
	}
	if done != nil {
		next.open, next.hash = p.open.without(done), p.hash-done.hash()
	}
	next.last = slices.Clone(p.last)
	for {
		if isAdmitted, err := next.admit(); err != nil {
			return nil, err
		} else if !isAdmitted {
			break
		}
	}
	if p.open.len() == 1 {
		p.next = next
	}
	return next, nil
}

// admit adds the event that starts first, unless an open one has ended by then.
func (p *position) admit() (bool, error) {
	var first *item
	var at int
	for i, last := range p.last {
		if last.Event != nil && last.lane.isOrdered() && p.open.has(last) {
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
	if first == nil || p.open != nil && p.due().End.Compare(first.Start) < 0 {
		return false, nil
	}
	p.last[at] = first
	if first.Timing == events.Unfinished {
		p.spare = p.spare.with(first)
	} else {
		p.open, p.hash = p.open.with(first), p.hash+first.hash()
	}
	return true, nil
}

// isLevelWith reports whether two positions differ at most in their spare events.
func (p *position) isLevelWith(other *position) bool {
	return p == other || slices.Equal(p.last, other.last) && p.open.len() == other.open.len() && p.open.includes(other.open)
}
