package validate

import (
	"cmp"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/format/events"
)

// An itemSet is an immutable treap, so that positions share all but a few nodes however many events they have.
// Its shape depends only on its content. The empty set is nil.
type itemSet struct {
	*pile
	left, right *itemSet
	size        int32
	// hasOnlyWriters is set once every event in the set is known to be a writer.
	hasOnlyWriters bool
}

// A pile has the events with one id, the latest on top. It counts as one member of a set.
type pile struct {
	top    *item
	below  *pile
	height int
}

// compareItems puts finished events in the order of their ends. Of unfinished ones, the latest is the likeliest to have mattered.
func compareItems(a, b *item) int {
	if a.Timing == events.Unfinished {
		return b.id - a.id
	}
	if order := a.End.Compare(b.End); order != 0 {
		return order
	}
	return cmp.Or(cmp.Compare(a.File, b.File), a.id-b.id)
}

func (e *item) hash() uint64 { return heap.Scramble(heap.Scramble(uint64(e.id) * 0x9E3779B97F4A7C15)) }

func (s *itemSet) len() int {
	if s == nil {
		return 0
	}
	return int(s.size)
}

func (s *itemSet) rebuilt(p *pile, left, right *itemSet) *itemSet {
	if s != nil && s.pile == p && s.left == left && s.right == right {
		return s
	}
	return &itemSet{pile: p, left: left, right: right, size: int32(1 + left.len() + right.len())}
}

// at returns the member with so many before it.
func (s *itemSet) at(index int) *item {
	for index != s.left.len() {
		if index < s.left.len() {
			s = s.left
		} else {
			s, index = s.right, index-s.left.len()-1
		}
	}
	return s.top
}

func (s *itemSet) first(count int) []*item {
	items := make([]*item, min(count, s.len()))
	for i := range items {
		items[i] = s.at(i)
	}
	return items
}

func (s *itemSet) has(e *item) bool {
	for s != nil && s.top != e {
		if compareItems(e, s.top) < 0 {
			s = s.left
		} else {
			s = s.right
		}
	}
	return s != nil
}

// appendReaders appends the members from an index on that are not known to be writers.
func (s *itemSet) appendReaders(readers []*item, from int) []*item {
	if s.len() <= max(from, 0) || s.hasOnlyWriters {
		return readers
	}
	readers = s.left.appendReaders(readers, from)
	if from <= s.left.len() && !s.top.isWriter {
		readers = append(readers, s.top)
	}
	readers = s.right.appendReaders(readers, from-s.left.len()-1)
	s.hasOnlyWriters = s.top.isWriter && (s.left == nil || s.left.hasOnlyWriters) && (s.right == nil || s.right.hasOnlyWriters)
	return readers
}

// split returns the members before and after an event that is none.
func (s *itemSet) split(e *item) (before, after *itemSet) {
	if s == nil {
		return nil, nil
	}
	if compareItems(e, s.top) < 0 {
		before, after = s.left.split(e)
		return before, s.rebuilt(s.pile, after, s.right)
	}
	before, after = s.right.split(e)
	return s.rebuilt(s.pile, s.left, before), after
}

func join(before, after *itemSet) *itemSet {
	switch {
	case before == nil || after == nil:
		return cmp.Or(before, after)
	case before.top.hash() > after.top.hash():
		return before.rebuilt(before.pile, before.left, join(before.right, after))
	}
	return after.rebuilt(after.pile, join(before, after.left), after.right)
}

func (s *itemSet) with(e *item) *itemSet {
	switch {
	case s == nil || e.hash() > s.top.hash():
		before, after := s.split(e)
		return s.rebuilt(&pile{top: e, height: 1}, before, after)
	case e.id == s.top.id:
		return s.rebuilt(&pile{e, s.pile, s.height + 1}, s.left, s.right)
	case compareItems(e, s.top) < 0:
		return s.rebuilt(s.pile, s.left.with(e), s.right)
	}
	return s.rebuilt(s.pile, s.left, s.right.with(e))
}

// without takes an event from the top of its pile.
func (s *itemSet) without(e *item) *itemSet {
	switch {
	case e == s.top && s.below == nil:
		return join(s.left, s.right)
	case e == s.top:
		return s.rebuilt(s.below, s.left, s.right)
	case compareItems(e, s.top) < 0:
		return s.rebuilt(s.pile, s.left.without(e), s.right)
	}
	return s.rebuilt(s.pile, s.left, s.right.without(e))
}

// includes reports whether s has at least as many events of each id as another set. Shared parts cost nothing.
func (s *itemSet) includes(other *itemSet) bool {
	switch {
	case other == nil || s == other:
		return true
	case s.len() < other.len() || s.top.hash() < other.top.hash():
		return false
	case s.top.id == other.top.id:
		return s.height >= other.height && s.left.includes(other.left) && s.right.includes(other.right)
	}
	before, after := other.split(s.top)
	return s.left.includes(before) && s.right.includes(after)
}
