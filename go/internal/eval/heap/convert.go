package heap

import (
	"slices"

	"github.com/tlacover/tlacover/go/tla"
)

// Used returns about how many words the store's values and texts take.
func (s *Store) Used() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.used + s.textWords
}

// A Pair is a key of a function, with its value.
type Pair struct{ Key, Value V }

// Pairs returns those of a function, and none for another value.
func (h *Heap) Pairs(f V) []Pair {
	results, _ := h.Values(f)
	pairs := make([]Pair, len(results))
	for i, result := range results {
		pairs[i] = Pair{h.Key(f, i), result}
	}
	return pairs
}

// FunctionOf takes the first of the pairs that have one key. It reorders them.
func (h *Heap) FunctionOf(pairs []Pair) V {
	slices.SortStableFunc(pairs, func(a, b Pair) int { return h.Compare(a.Key, b.Key) })
	pairs = slices.CompactFunc(pairs, func(a, b Pair) bool { return a.Key == b.Key })
	mark := h.Mark()
	for _, pair := range pairs {
		h.Push(pair.Key)
	}
	kind, mark := h.Begin(h.Pop(Set, mark))
	for _, pair := range pairs {
		h.Push(pair.Value)
	}
	return h.Pop(kind, mark)
}

// SetOf takes the elements in any order.
func (h *Heap) SetOf(elements ...V) V {
	mark := h.Mark()
	h.Push(elements...)
	return h.PopSet(mark)
}

// Import copies a value whose integers have 32 bits.
func (h *Heap) Import(value tla.Value) V {
	switch value.Kind() {
	case tla.KindBool:
		return Bool(value.Bool())
	case tla.KindInt:
		return h.Int(value.Int())
	case tla.KindString, tla.KindModelValue:
		return h.Text(value.Text(), value.Kind() == tla.KindModelValue)
	}
	var elements []V
	for _, element := range value.Elements() {
		elements = append(elements, h.Import(element))
	}
	if value.Kind() == tla.KindSet {
		return h.SetOf(elements...)
	}
	pairs := make([]Pair, len(elements))
	for i, key := range value.Keys() {
		pairs[i] = Pair{h.Import(key), elements[i]}
	}
	return h.FunctionOf(pairs)
}

// A Mover copies values that are not loose from one store to another, each once.
type Mover struct {
	From, To *Heap
	moved    map[V]V
}

// Move returns None for None.
func (m *Mover) Move(v V) V {
	if v == None || v.IsSmall() || v == True || v == False {
		return v
	}
	moved, isKnown := m.moved[v]
	if isKnown {
		return moved
	}
	switch kind := m.From.Kind(v); kind {
	case String, ModelValue:
		moved = m.To.Text(m.From.TextOf(v), kind == ModelValue)
	case Function:
		pairs := m.From.Pairs(v)
		for i, pair := range pairs {
			pairs[i] = Pair{m.Move(pair.Key), m.Move(pair.Value)}
		}
		moved = m.To.FunctionOf(pairs)
	case Set:
		moved = m.To.SetOf(m.MoveAll(m.From.Words(v))...)
	default:
		moved = m.To.Make(kind, m.MoveAll(m.From.Words(v))...)
	}
	if m.moved == nil {
		m.moved = map[V]V{}
	}
	m.moved[v] = moved
	return moved
}

// MoveAll returns a new slice.
func (m *Mover) MoveAll(all []V) []V {
	moved := make([]V, len(all))
	for i, v := range all {
		moved[i] = m.Move(v)
	}
	return moved
}

// Parting goes into two functions with one domain at the first key where they differ, unless they are short and differ at several. The path has the keys.
func (h *Heap) Parting(a, b V) (path string, inA, inB V) {
	for a != b && h.Domain(a) != None && h.Domain(a) == h.Domain(b) {
		others, _ := h.Values(b)
		var differing []int
		pairs := h.Pairs(a)
		for i, pair := range pairs {
			if pair.Value != others[i] {
				differing = append(differing, i)
			}
		}
		if len(differing) > 1 && len(h.Format(a)) < 100 {
			break
		}
		path, a, b = path+"["+h.Format(pairs[differing[0]].Key)+"]", pairs[differing[0]].Value, others[differing[0]]
	}
	return path, a, b
}
