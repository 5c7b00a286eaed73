package heap

import (
	"math"
	"slices"
)

// eagerSize is the most elements of a described set that is listed before anything asks for them.
const eagerSize = 1 << 10

// Describe returns a set of one of the kinds that need not be listed.
func (h *Heap) Describe(kind Kind, parts ...V) V {
	set := h.Make(kind, parts...)
	if h.Size(set) <= eagerSize {
		return h.Tighten(set)
	}
	return set
}

// Size returns the number of a set's elements. It is infinite only if the set may be. Unless IsCountable, it is an upper bound.
func (h *Heap) Size(set V) float64 {
	words := h.Words(set)
	switch h.Kind(set) {
	case Set:
		return float64(len(words))
	case Interval:
		low, _ := h.IntOf(words[0])
		high, _ := h.IntOf(words[1])
		return float64(high - low + 1)
	case Subsets:
		return saturated(math.Pow, 2, h.Size(h.Tighten(words[0])))
	case Sequences:
		if words[0] == h.Empty {
			return 1
		}
	case Functions:
		return saturated(math.Pow, h.Size(h.Tighten(words[1])), h.Size(h.Tighten(words[0])))
	case Product:
		sets, _ := h.Values(words[0])
		if slices.Contains(sets, h.Empty) {
			return 0
		}
		size := 1.0
		for _, factor := range sets {
			size = saturated(func(a, b float64) float64 { return a * b }, size, h.Size(factor))
		}
		return size
	case Union:
		return saturated(func(a, b float64) float64 { return a + b }, h.Size(words[0]), h.Size(words[1]))
	case Intersection, Difference:
		return h.Size(words[0])
	}
	return math.Inf(1)
}

// saturated keeps a result of finite sizes finite.
func saturated(operation func(a, b float64) float64, a, b float64) float64 {
	if math.IsInf(max(a, b), 1) {
		return operation(a, b)
	}
	return min(operation(a, b), math.MaxFloat64)
}

// IsCountable reports whether a set's Size is exact. It is not if elements may be taken away, or be counted twice.
func (h *Heap) IsCountable(set V) bool {
	if set = h.Tighten(set); !set.IsLoose() {
		return true
	}
	parts := h.Words(set)
	switch kind := h.Kind(set); {
	case kind == Set:
		loose := slices.DeleteFunc(slices.Clone(parts), func(v V) bool { return !v.IsLoose() })
		return !h.maySubtract(set) && !slices.ContainsFunc(loose[1:], func(v V) bool { return h.MayEqual(loose[0], v) })
	case kind == Product:
		parts, _ = h.Values(parts[0])
	case kind >= Union:
		return false
	}
	return !slices.ContainsFunc(parts, func(part V) bool { return !h.IsCountable(part) })
}

// maySubtract reports whether a value is built from an Intersection or a Difference that cannot be listed, and so may be small.
func (h *Heap) maySubtract(v V) bool {
	return v.IsLoose() && (h.Kind(v) > Union || slices.ContainsFunc(h.Words(v), h.maySubtract))
}

// Elements returns a set's elements, ascending. It reports false for what is no set, or has too many.
func (h *Heap) Elements(set V) ([]V, bool) {
	if set.IsLoose() {
		set = h.Tighten(set)
	}
	return h.As(Set, set)
}

// Tighten lists a described set, if it can.
func (h *Heap) Tighten(set V) V {
	if !set.IsLoose() || h.Kind(set) <= Function {
		return set
	}
	listed, isKnown := h.listed[set]
	if !isKnown {
		if listed = set; h.Size(set) <= MaxListed {
			listed = h.list(set)
		}
		h.listed[set] = listed
	}
	return listed
}

func (h *Heap) tightenAll(words []V) (tight []V, isChanged bool) {
	tight = slices.Clone(words)
	for i, word := range tight {
		tight[i] = h.Tighten(word)
		isChanged = isChanged || tight[i] != word
	}
	return tight, isChanged
}

func (h *Heap) list(set V) V {
	words := h.Words(set)
	if h.Size(set) == 0 {
		return h.Empty
	}
	switch kind := h.Kind(set); kind {
	case Interval:
		low, _ := h.IntOf(words[0])
		high, _ := h.IntOf(words[1])
		return h.listRange(low, high)
	case Subsets:
		return h.listSubsets(h.Words(h.Tighten(words[0])))
	case Sequences:
		return h.Make(Set, h.EmptySequence)
	case Functions:
		keys, isListed := h.Elements(words[0])
		if !isListed {
			return set
		}
		return h.listFunctions(h.Tighten(words[0]), slices.Repeat([]V{h.Tighten(words[1])}, len(keys)))
	case Product:
		sets, _ := h.Values(words[0])
		return h.listFunctions(h.Domain(words[0]), sets)
	case Union:
		return h.Unite(h.Tighten(words[0]), h.Tighten(words[1]))
	default:
		return h.Restrict(kind, h.Tighten(words[0]), words[1])
	}
}

// listSubsets finds them in their order: by size, then by their elements.
func (h *Heap) listSubsets(elements []V) V {
	var all, chosen []V
	var extend func(from, missing int)
	extend = func(from, missing int) {
		if missing == 0 {
			all = append(all, h.Make(Set, chosen...))
			return
		}
		for i := from; i+missing <= len(elements); i++ {
			chosen = append(chosen, elements[i])
			extend(i+1, missing-1)
			chosen = chosen[:len(chosen)-1]
		}
	}
	for size := range len(elements) + 1 {
		extend(0, size)
	}
	return h.Make(Set, all...)
}

// listFunctions finds, in their order, the functions whose i-th value is in the i-th set.
func (h *Heap) listFunctions(domain V, sets []V) V {
	var all []V
	positions := make([]int, len(sets))
	for last := 0; last >= 0; {
		kind, mark := h.Begin(domain)
		for i, set := range sets {
			h.Push(h.Words(h.Tighten(set))[positions[i]])
		}
		all = append(all, h.Pop(kind, mark))
		for last = len(sets) - 1; last >= 0; last-- {
			if positions[last]++; positions[last] < len(h.Words(h.Tighten(sets[last]))) {
				break
			}
			positions[last] = 0
		}
	}
	return h.Make(Set, all...)
}
