// Package heap holds the evaluator's values. Each is stored once, for all workers, so equal values have equal numbers.
package heap

// A V stands for a value. Its two low bits tell how the rest is read.
type V uint32

const (
	tagNode = iota
	tagInt
	// An atom is a Boolean, a string or a model value.
	tagAtom
	// A loose node is a set that is too large to list, or holds one. It may equal a value of another number.
	tagLoose

	tagBits = 2
	tagMask = 1<<tagBits - 1
)

// None is no value. The others are the Booleans.
const (
	None  V = 0
	False V = 0<<tagBits | tagAtom
	True  V = 1<<tagBits | tagAtom
)

// A Kind is a sort of value.
type Kind uint8

// The kinds, in the order of their values. Those after Function are sets that are described and not listed.
const (
	ModelValue Kind = iota
	Boolean
	Int
	String
	// Set has its elements, ascending.
	Set
	// Sequence is any function on 1 .. n, and has its values.
	Sequence
	// Function is any other, and has its domain and then its values.
	Function

	// Named is Nat, Int, STRING or Any, and has that name as a string.
	Named
	// Interval has its bounds.
	Interval
	// Subsets and Sequences have the set of their elements.
	Subsets
	Sequences
	// Functions has the domain and the range.
	Functions
	// Product has a function to sets, and holds the functions that pick one element of each.
	Product
	// Union, Intersection and Difference have two sets.
	Union
	Intersection
	Difference

	kindBits = 4
)

// Bool returns TRUE or FALSE.
func Bool(b bool) V {
	if b {
		return True
	}
	return False
}

// IsSmall reports whether v is an integer that needs no node. Such values compare as int32.
func (v V) IsSmall() bool { return v&tagMask == tagInt }

// Small returns the integer, if IsSmall.
func (v V) Small() int { return int(int32(v) >> tagBits) }

// SmallInt returns the value of an integer of at most 30 bits.
func SmallInt(n int) V { return V(n)<<tagBits | tagInt }

// IsLoose reports whether v is or holds a set that is not listed.
func (v V) IsLoose() bool { return v&tagMask == tagLoose }

// After the Booleans, each text has two atoms: a string, then a model value.
func atomOf(text int, isModel bool) V {
	v := V(2+2*text)<<tagBits | tagAtom
	if isModel {
		v += 1 << tagBits
	}
	return v
}

// IsModelValue needs no heap.
func (v V) IsModelValue() bool { return v&(1<<tagBits|tagMask) == 1<<tagBits|tagAtom && v != True }

// Kind returns the kind of a value.
func (h *Heap) Kind(v V) Kind {
	switch {
	case v&tagMask == tagInt:
		return Int
	case v&tagMask != tagAtom:
		return Kind(h.node(v)[0] & (1<<kindBits - 1))
	case v <= True:
		return Boolean
	case v.IsModelValue():
		return ModelValue
	}
	return String
}

// IsSet reports whether v is a set, listed or not.
func (h *Heap) IsSet(v V) bool { kind := h.Kind(v); return kind == Set || kind > Function }

// node returns memory that starts with a node's header.
func (h *Heap) node(v V) []V { return h.chunks[v>>(chunkBits+tagBits)][v>>tagBits&(chunkWords-1):] }

// Words returns what follows a node's header. Callers must not change it.
func (h *Heap) Words(v V) []V {
	node := h.node(v)
	return node[1 : 1+node[0]>>kindBits]
}

// As returns the words of a node, if it is of the given kind.
func (h *Heap) As(kind Kind, v V) ([]V, bool) {
	if (v+1)&tagMask > 1 {
		return nil, false
	}
	node := h.node(v)
	return node[1 : 1+node[0]>>kindBits], Kind(node[0]&(1<<kindBits-1)) == kind
}

// Int returns the value of an integer of 32 bits.
func (h *Heap) Int(n int) V {
	if n >= -1<<29 && n < 1<<29 {
		return SmallInt(n)
	}
	return h.Make(Int, SmallInt(n>>16), SmallInt(n&0xFFFF))
}

// IntOf undoes Int.
func (h *Heap) IntOf(v V) (int, bool) {
	if v.IsSmall() {
		return v.Small(), true
	}
	if halves, isInt := h.As(Int, v); isInt {
		return halves[0].Small()<<16 | halves[1].Small(), true
	}
	return 0, false
}
