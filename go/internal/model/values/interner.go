package values

import (
	"slices"

	"github.com/tlacover/tlacover/go/tla"
)

// An Interner puts values into a Table in canonical form, each once.
type Interner struct {
	*Table
	// An open-addressed index of nodes: hash << 32 | Ref.
	slots []uint64
	nodes int
	texts map[textKey]Ref
	// Scratch space for Function.
	order []int
	node  []Ref
}

type textKey struct {
	kind Kind
	text string
}

// NewInterner returns an Interner with an empty table.
func NewInterner() *Interner {
	return &Interner{Table: NewTable(0), slots: make([]uint64, 1024), texts: map[textKey]Ref{}}
}

// InternBool returns TRUE or FALSE.
func (in *Interner) InternBool(b bool) Ref {
	if b {
		return in.Intern(Bool, []Ref{1})
	}
	return in.Intern(Bool, []Ref{0})
}

// InternInt returns an integer.
func (in *Interner) InternInt(n int32) Ref {
	if r, ok := SmallInt(int64(n)); ok {
		return r
	}
	return in.Intern(Int, []Ref{Ref(n)})
}

// InternText returns a String or a ModelValue.
func (in *Interner) InternText(kind Kind, text string) Ref {
	r, known := in.texts[textKey{kind, text}]
	if !known {
		r = in.AppendText(kind, text)
		in.texts[textKey{kind, text}] = r
	}
	return r
}

// InternSet returns the set of the elements, which it reorders.
func (in *Interner) InternSet(elements []Ref) Ref {
	slices.SortFunc(elements, in.Compare)
	return in.Intern(Set, slices.Compact(elements))
}

// InternFunction returns the function with the given keys and values, which
// alternate in pairs. It reports false if a key occurs twice.
func (in *Interner) InternFunction(pairs []Ref) (Ref, bool) {
	in.order, in.node = in.order[:0], in.node[:0]
	for i := 0; i < len(pairs); i += 2 {
		in.order = append(in.order, i)
	}
	slices.SortFunc(in.order, func(a, b int) int { return in.Compare(pairs[a], pairs[b]) })
	for n, i := range in.order {
		if n > 0 && pairs[i] == in.node[n-1] {
			return Absent, false
		}
		in.node = append(in.node, pairs[i])
	}
	kind := Sequence
	if in.isInterval(in.node, 1) {
		in.node = in.node[:0]
	} else {
		kind = Function
		in.node = append(in.node[:0], in.Intern(Set, in.node))
	}
	for _, i := range in.order {
		in.node = append(in.node, pairs[i+1])
	}
	return in.Intern(kind, in.node), true
}

// InternValue returns a value whose integers have 32 bits and whose functions repeat no key.
func (in *Interner) InternValue(value tla.Value) Ref {
	var parts []Ref
	switch value.Kind() {
	case tla.KindBool:
		return in.InternBool(value.Bool())
	case tla.KindInt:
		return in.InternInt(int32(value.Int()))
	case tla.KindString:
		return in.InternText(String, value.Text())
	case tla.KindModelValue:
		return in.InternText(ModelValue, value.Text())
	case tla.KindSet:
		for _, element := range value.Elements() {
			parts = append(parts, in.InternValue(element))
		}
		return in.InternSet(parts)
	}
	keys := value.Keys()
	for i, element := range value.Elements() {
		parts = append(parts, in.InternValue(keys[i]), in.InternValue(element))
	}
	r, _ := in.InternFunction(parts)
	return r
}

// Intern returns the node with the given words, which must be canonical.
func (in *Interner) Intern(kind Kind, words []Ref) Ref {
	hash := uint64(kind)
	for _, word := range words {
		hash = (hash ^ hash>>29 ^ uint64(word)<<8) * 0x9E3779B97F4A7C15
	}
	hash >>= 32
	mask := uint64(len(in.slots) - 1)
	at := hash & mask
	for ; in.slots[at] != 0; at = (at + 1) & mask {
		r := Ref(in.slots[at])
		if in.slots[at]>>32 == hash && in.Kind(r) == kind && slices.Equal(in.Words(r), words) {
			return r
		}
	}
	r := in.Append(kind, words...)
	in.slots[at] = hash<<32 | uint64(r)
	in.nodes++
	if in.nodes > len(in.slots)/4*3 {
		in.grow()
	}
	return r
}

func (in *Interner) grow() {
	old := in.slots
	in.slots = make([]uint64, 2*len(old))
	mask := uint64(len(in.slots) - 1)
	for _, slot := range old {
		if slot != 0 {
			at := slot >> 32 & mask
			for in.slots[at] != 0 {
				at = (at + 1) & mask
			}
			in.slots[at] = slot
		}
	}
}

// Seal frees the index. Nothing may be interned afterwards.
func (in *Interner) Seal() { in.slots, in.texts = nil, nil }
