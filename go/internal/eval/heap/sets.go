package heap

import "slices"

// PopSet makes a set of the parts above a mark, in any order, and drops them.
func (h *Heap) PopSet(mark int) V {
	for i := mark; i < len(h.stack); i++ {
		if h.stack[i].IsLoose() {
			tight := h.Tighten(h.stack[i])
			h.stack[i] = tight
		}
	}
	elements := h.stack[mark:]
	slices.SortFunc(elements, h.Compare)
	h.stack = h.stack[:mark+len(slices.Compact(elements))]
	return h.Pop(Set, mark)
}

// Range returns low .. high.
func (h *Heap) Range(low, high int) V {
	if high-low >= eagerSize {
		return h.Make(Interval, h.Int(low), h.Int(high))
	}
	return h.listRange(low, high)
}

func (h *Heap) listRange(low, high int) V {
	mark := h.Mark()
	for n := low; n <= high; n++ {
		h.Push(h.Int(n))
	}
	return h.Pop(Set, mark)
}

// Unite returns the union of two sets.
func (h *Heap) Unite(a, b V) V {
	x, isListed := h.As(Set, a)
	y, isOtherListed := h.As(Set, b)
	switch {
	case a == b || b == h.Empty:
		return a
	case a == h.Empty:
		return b
	case !isListed || !isOtherListed:
		return h.Describe(Union, a, b)
	case len(x) < len(y):
		a, x, y = b, y, x
	}
	mark, size := h.Mark(), len(x)
	for _, element := range y {
		at, isFound := h.search(x, element)
		h.Push(x[:at]...)
		if x = x[at:]; !isFound {
			h.Push(element)
		}
	}
	if h.Push(x...); h.Mark()-mark == size {
		h.Drop(mark)
		return a
	}
	return h.Pop(Set, mark)
}

// search returns where a value stands or belongs.
func (h *Heap) search(elements []V, v V) (int, bool) {
	low, high := 0, len(elements)
	for low < high {
		middle := (low + high) / 2
		if elements[middle] == v {
			return middle, true
		}
		if h.Compare(elements[middle], v) < 0 {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low, false
}

// Restrict returns the Intersection or the Difference of two sets.
func (h *Heap) Restrict(kind Kind, a, b V) V {
	if kind == Intersection && h.Kind(a) != Set && (h.Kind(b) == Set || h.Size(b) < h.Size(a)) {
		a, b = b, a
	}
	elements, isListed := h.Elements(a)
	if !isListed {
		return h.Make(kind, a, b)
	}
	mark := h.Mark()
	for _, element := range elements {
		if h.Contains(b, element) == (kind == Intersection) {
			h.Push(element)
		}
	}
	return h.Pop(Set, mark)
}

// Contains reports whether a set has an element. It lists no set.
func (h *Heap) Contains(set, v V) bool {
	words := h.Words(set)
	switch h.Kind(set) {
	case Set:
		return h.Find(words, v) >= 0
	case Named:
		return h.IsIn(h.TextOf(words[0]), v)
	case Interval:
		return h.Kind(v) == Int && h.Compare(words[0], v) <= 0 && h.Compare(v, words[1]) <= 0
	case Subsets:
		elements, isListed := h.Elements(v)
		if !isListed && h.IsSet(v) {
			panic(ErrUnlisted)
		}
		return isListed && h.containsAll(words[0], elements)
	case Sequences:
		elements, isSequence := h.As(Sequence, v)
		return isSequence && h.containsAll(words[0], elements)
	case Functions:
		results, isFunction := h.Values(v)
		return isFunction && h.Domain(v) == h.Tighten(words[0]) && h.containsAll(words[1], results)
	case Product:
		sets, _ := h.Values(words[0])
		results, _ := h.Values(v)
		return h.Domain(v) == h.Domain(words[0]) && slices.EqualFunc(sets, results, h.Contains)
	case Union:
		return h.Contains(words[0], v) || h.Contains(words[1], v)
	}
	return h.Contains(words[0], v) && h.Contains(words[1], v) == (h.Kind(set) == Intersection)
}

func (h *Heap) containsAll(set V, all []V) bool {
	return !slices.ContainsFunc(all, func(v V) bool { return !h.Contains(set, v) })
}

// IsIn reports whether a value is in Nat, Int, STRING or Any.
func (h *Heap) IsIn(name string, v V) bool {
	switch name {
	case "Nat":
		n, isInt := h.IntOf(v)
		return isInt && n >= 0
	case "Int":
		return h.Kind(v) == Int
	case "STRING":
		return h.Kind(v) == String
	}
	return true
}
