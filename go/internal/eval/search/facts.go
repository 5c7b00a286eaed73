package search

import (
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
)

// facts are those that have held during a walk: that a part of a variable has a value, or that a set or a bag has an element.
type facts struct {
	*heap.Heap
	// known lacks those that have held all along, since no step can make them true.
	known map[uint64]bool
}

// hasNews reports whether a step makes a fact true for the first time.
func (f *facts) hasNews(from, to []V) bool {
	for i, v := range to {
		if !f.eachGained(hash(uint64(i)), from[i], v, func(fact uint64) bool { return f.known[fact] }) {
			return true
		}
	}
	return false
}

// learn notes the facts that a step makes false.
func (f *facts) learn(from, to []V) {
	for i, v := range to {
		f.eachGained(hash(uint64(i)), v, from[i], func(fact uint64) bool {
			f.known[fact] = true
			return true
		})
	}
}

// eachGained calls visit with the facts of a value that an old one lacks, until it returns false.
func (f *facts) eachGained(place uint64, old, v V, visit func(fact uint64) bool) bool {
	if old == v {
		return true
	}
	elements, isSet := f.members(v)
	if before, wasSet := f.members(old); isSet && wasSet {
		// Both are in order, so the next old element is mostly the one.
		for _, element := range elements {
			if at := slices.Index(before, element); at >= 0 {
				before = before[at+1:]
			} else if !visit(hash(place, ofElement, uint64(element))) {
				return false
			}
		}
		return true
	}
	values, isFunction := f.Values(v)
	before, wasFunction := f.Values(old)
	if !isFunction || !wasFunction || len(values) != len(before) || f.Kind(v) == heap.Function && f.Words(v)[0] != f.Words(old)[0] {
		return visit(hash(place, ofValue, uint64(v)))
	}
	for i, value := range values {
		if !f.eachGained(hash(place, uint64(i)), before[i], value, visit) {
			return false
		}
	}
	return true
}

// members returns the elements of a set, or of a bag of records. An empty bag is an empty sequence.
func (f *facts) members(v V) (_ []V, isSet bool) {
	if words, isFunction := f.As(heap.Function, v); isFunction && words[1].IsSmall() && f.Kind(f.Key(v, 0)) == heap.Function {
		return f.Words(words[0]), true
	}
	if v == f.EmptySequence {
		return nil, true
	}
	return f.As(heap.Set, v)
}
