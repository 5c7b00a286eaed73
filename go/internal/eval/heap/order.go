package heap

import (
	"cmp"
	"slices"
)

// Compare orders values as TLC does, so that a set's first element with some property is the one that its CHOOSE picks.
func (h *Heap) Compare(a, b V) int {
	if a == b {
		return 0
	}
	if a.IsSmall() && b.IsSmall() {
		return cmp.Compare(int32(a), int32(b))
	}
	if a.IsLoose() || b.IsLoose() {
		if a, b = h.Tighten(a), h.Tighten(b); a == b {
			return 0
		}
	}
	first, second := h.Kind(a), h.Kind(b)
	switch {
	case first != second && (min(first, second) != Sequence || max(first, second) != Function):
		return cmp.Compare(first, second)
	case first == Int:
		x, _ := h.IntOf(a)
		y, _ := h.IntOf(b)
		return cmp.Compare(x, y)
	case first < Set && min(a, b) <= max(h.lastDeclared, True):
		return cmp.Compare(a, b)
	case first < Set:
		// TLC orders these by when it first made them, but what CHOOSE picks must not depend on the order of a search.
		x, y := h.TextOf(a), h.TextOf(b)
		return cmp.Or(cmp.Compare(len(x), len(y)), cmp.Compare(x, y))
	}
	h.depth++
	if h.depth > maxDepth {
		h.depth = 0
		panic(ErrTooDeep)
	}
	var order int
	if x, y := h.Words(a), h.Words(b); first != second || first == Function && x[0] != y[0] {
		order = h.compareFunctions(a, b)
	} else {
		order = h.CompareAll(x, y)
	}
	h.depth--
	return order
}

// CompareAll orders lists by length, then by content.
func (h *Heap) CompareAll(a, b []V) int {
	if len(a) != len(b) {
		return cmp.Compare(len(a), len(b))
	}
	for i := range a {
		if a[i] != b[i] {
			return h.Compare(a[i], b[i])
		}
	}
	return 0
}

// compareFunctions is for two with different domains.
func (h *Heap) compareFunctions(a, b V) int {
	x, _ := h.Values(a)
	y, _ := h.Values(b)
	if len(x) != len(y) {
		return cmp.Compare(len(x), len(y))
	}
	for i := range x {
		if order := h.Compare(h.Key(a, i), h.Key(b, i)); order != 0 {
			return order
		}
		if !h.keysFirst && x[i] != y[i] {
			return h.Compare(x[i], y[i])
		}
	}
	return 0
}

// Find returns the position of a value among a set's elements, or -1.
func (h *Heap) Find(elements []V, v V) int {
	const shortList = 32
	if v.IsLoose() {
		v = h.Tighten(v)
		if !slices.Contains(elements, v) && slices.ContainsFunc(elements, func(other V) bool { return h.MayEqual(v, other) }) {
			panic(ErrUnlisted)
		}
	}
	start := 0
	for len(elements) > shortList {
		middle := len(elements) / 2
		if h.Compare(v, elements[middle]) < 0 {
			elements = elements[:middle]
		} else {
			start, elements = start+middle, elements[middle:]
		}
	}
	for i, element := range elements {
		if element == v {
			return start + i
		}
	}
	return -1
}

// MayEqual reports whether two values with different numbers, which have been tightened, could still be equal.
func (h *Heap) MayEqual(a, b V) bool {
	if a.IsLoose() && b.IsLoose() {
		return h.AreComparable(a, b) && (h.Kind(a) != h.Kind(b) || h.Kind(a) != Named && h.Kind(a) != Interval)
	}
	return h.AreComparable(a, b) && (h.maySubtract(a) || h.maySubtract(b))
}

// AreComparable reports whether TLA+ says if two values are equal, going by their outermost kinds.
func (h *Heap) AreComparable(a, b V) bool {
	if a.IsModelValue() || b.IsModelValue() {
		return true
	}
	family := func(v V) Kind {
		switch kind := h.Kind(v); {
		case kind > Function:
			return Set
		case kind == Sequence:
			return Function
		default:
			return kind
		}
	}
	return family(a) == family(b)
}
