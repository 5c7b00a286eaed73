package validate

import (
	"cmp"
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
)

// A swapper sorts the free atoms of each class by a hash of the places where a state has them. That is always a true
// permutation, so it never makes one of two states that are not symmetric. Ties only leave some symmetric ones apart.
type swapper struct {
	*heap.Heap
	slots []slot
	order []int
	// These remember results. The places of a value have a sum for each slot.
	shapes     map[V]shape
	places     map[V][]uint64
	canonicals map[V]V
}

type slot struct {
	value, image V
	class        int
	places       uint64
}

// A shape is a value's hash with each free atom replaced by its class.
type shape struct {
	hash    uint64
	slot    int
	hasFree bool
}

func mix(a, b uint64) uint64 { return heap.Scramble(heap.Scramble(a+0x9E3779B97F4A7C15) ^ b) }

// eachPart gives each element, key and value with a hash of its place.
func (w *swapper) eachPart(v V, visit func(part V, place uint64)) {
	if elements, isSet := w.As(heap.Set, v); isSet {
		for _, element := range elements {
			visit(element, w.shapeOf(element).hash)
		}
	}
	results, _ := w.Values(v)
	for i, result := range results {
		key := w.Key(v, i)
		place := mix(w.shapeOf(key).hash, w.shapeOf(result).hash)
		visit(key, place)
		visit(result, place+1)
	}
}

func (w *swapper) shapeOf(v V) shape {
	s, isKnown := w.shapes[v]
	if isKnown {
		return s
	}
	w.eachPart(v, func(part V, place uint64) {
		s.hash, s.hasFree = s.hash+mix(place, 0), s.hasFree || w.shapeOf(part).hasFree
	})
	if !s.hasFree {
		s.hash = mix(uint64(v), 1)
	}
	w.shapes[v] = s
	return s
}

func (w *swapper) addPlaces(sums []uint64, v V, place uint64) {
	if s := w.shapeOf(v); s.hasFree && w.Kind(v) < heap.Set {
		sums[s.slot] += place
	} else if s.hasFree {
		w.eachPart(v, func(part V, within uint64) { w.addPlaces(sums, part, mix(place, within)) })
	}
}

// canonical overwrites the columns.
func (w *swapper) canonical(columns []V) V {
	state := w.Make(heap.Sequence, columns...)
	if known := w.canonicals[state]; known != heap.None {
		return known
	}
	w.order = w.order[:0]
	for i := range w.slots {
		w.slots[i].places, w.order = 0, append(w.order, i)
	}
	for _, v := range columns {
		sums := w.places[v]
		if sums == nil {
			sums = make([]uint64, len(w.slots))
			w.addPlaces(sums, v, 1)
			w.places[v] = sums
		}
		for i, sum := range sums {
			w.slots[i].places = mix(w.slots[i].places, sum)
		}
	}
	slices.SortFunc(w.order, func(i, j int) int {
		return cmp.Or(w.slots[i].class-w.slots[j].class, cmp.Compare(w.slots[i].places, w.slots[j].places), i-j)
	})
	for rank, i := range w.order {
		w.slots[i].image = w.slots[rank].value
	}
	for i, v := range columns {
		columns[i] = w.swap(v)
	}
	w.canonicals[state] = w.Make(heap.Sequence, columns...)
	return w.canonicals[state]
}

func (w *swapper) swap(v V) V {
	switch s := w.shapeOf(v); {
	case !s.hasFree:
		return v
	case w.Kind(v) < heap.Set:
		return w.slots[s.slot].image
	case w.Kind(v) == heap.Set:
		elements := slices.Clone(w.Words(v))
		for i, element := range elements {
			elements[i] = w.swap(element)
		}
		return w.SetOf(elements...)
	}
	pairs := w.Pairs(v)
	for i, pair := range pairs {
		pairs[i] = heap.Pair{Key: w.swap(pair.Key), Value: w.swap(pair.Value)}
	}
	return w.FunctionOf(pairs)
}
