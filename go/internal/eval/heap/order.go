package heap

import "cmp"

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
	case first == Function && second == Sequence, first == Sequence && second == Function:
		return h.compareFunctions(a, b)
	case first != second:
		return cmp.Compare(first, second)
	case first == Int:
		x, _ := h.IntOf(a)
		y, _ := h.IntOf(b)
		return cmp.Compare(x, y)
	case first < Set:
		return cmp.Compare(a, b)
	}
	x, y := h.Words(a), h.Words(b)
	if first == Function && x[0] != y[0] {
		return h.compareFunctions(a, b)
	}
	return h.CompareAll(x, y)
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
