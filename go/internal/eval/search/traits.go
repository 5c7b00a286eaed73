package search

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
)

// These keep the hashes of different things apart.
const (
	ofVariable uint64 = iota
	ofOutline
	ofPair
	ofAll
	ofProjection
	ofNearMiss
	ofNearGoal
	ofElement
	ofValue
)

// hash takes the numbers of values too, so its result may only be tested for equality.
func hash(parts ...uint64) (sum uint64) {
	for _, part := range parts {
		sum = (sum + part + 1) * 0x9E3779B97F4A7C15
		sum ^= sum >> 29
	}
	return sum
}

// byProcess returns the values of a small function of atoms, which are taken for processes, or else nil.
func byProcess(h *heap.Heap, v V) []V {
	const maxProcesses = 8
	values, _ := h.Values(v)
	if len(values) == 0 || len(values) > maxProcesses {
		return nil
	}
	// Strings may name processes too, but then their values are of one kind, which a record's fields seldom are.
	switch key := h.Kind(h.Key(v, 0)); {
	case key >= heap.Set, key == heap.String && slices.ContainsFunc(values, func(value V) bool { return h.Kind(value) != h.Kind(values[0]) }):
		return nil
	}
	return values
}

// A traitReader describes states so coarsely that even an endless model has few traits, and a new one is worth a visit.
//
// It splits a variable into the fields of its records. Most variables are functions of a process, so a field has one value
// for each. A trait tells roughly what one such value is, or how two of them differ, but not whose they are.
type traitReader struct {
	*heap.Heap
	// fields are those of the variable that is being read.
	fields      []field
	projections map[V][]projection
}

type field struct {
	name   uint64
	values []V
}

// A projection is one field of a sequence of records, without its repeats: the terms in a log, say.
type projection struct{ key, sequence V }

// read calls found with each trait of a variable's value. It may repeat one.
func (r *traitReader) read(variable int, v V, found func(trait uint64)) {
	name := hash(ofVariable, uint64(variable))
	parts := byProcess(r.Heap, v)
	if parts == nil {
		parts = []V{v}
	} else {
		found(hash(name, r.outline(v)))
	}
	r.fields = r.fields[:0]
	for _, part := range parts {
		r.split(name, part)
	}
	for _, f := range r.fields {
		// A sum is the same for any order of the processes.
		var all uint64
		for i, a := range f.values {
			found(hash(f.name, ofOutline, r.outline(a)))
			if kind := r.Kind(a); kind != heap.Int && kind < heap.Set {
				all += hash(uint64(a))
			}
			for _, b := range f.values[:i] {
				if trait, sort := r.difference(a, b); sort != 0 {
					found(hash(f.name, ofPair, trait))
					all += sort - ofIntegers
				}
			}
		}
		found(hash(f.name, ofAll, all))
	}
}

func (r *traitReader) isRecord(v V) bool {
	return r.Kind(v) == heap.Function && r.Kind(r.Key(v, 0)) == heap.String
}

func (r *traitReader) split(name uint64, v V) {
	if r.isRecord(v) {
		values, _ := r.Values(v)
		for i, value := range values {
			r.split(hash(name, uint64(r.Key(v, i))), value)
		}
		return
	}
	if elements, isSequence := r.As(heap.Sequence, v); isSequence && len(elements) > 0 && r.isRecord(elements[0]) {
		for _, p := range r.project(v, elements) {
			r.add(hash(name, ofProjection, uint64(p.key)), p.sequence)
		}
	}
	r.add(name, v)
}

func (r *traitReader) add(name uint64, v V) {
	at := slices.IndexFunc(r.fields, func(f field) bool { return f.name == name })
	if at < 0 {
		// The lists of an earlier variable are used again.
		at = len(r.fields)
		r.fields = slices.Grow(r.fields, 1)[:at+1]
		r.fields[at] = field{name, r.fields[at].values[:0]}
	}
	r.fields[at].values = append(r.fields[at].values, v)
}

func (r *traitReader) project(v V, elements []V) []projection {
	found, isKnown := r.projections[v]
	if isKnown {
		return found
	}
	for i, first := range elements {
		if !r.isRecord(first) {
			continue
		}
		for _, key := range r.Words(r.Domain(first)) {
			if slices.ContainsFunc(found, func(p projection) bool { return p.key == key }) {
				continue
			}
			var values []V
			for _, element := range elements[i:] {
				if value := r.Apply(element, key); value != heap.None {
					values = append(values, value)
				}
			}
			found = append(found, projection{key, r.Make(heap.Sequence, slices.Compact(values)...)})
		}
	}
	r.projections[v] = found
	return found
}

// outline gives an atom itself, and roughly an integer or the size of anything else.
func (r *traitReader) outline(v V) uint64 {
	kind := r.Kind(v)
	switch n, isInt := r.IntOf(v); {
	case isInt:
		return hash(uint64(kind), rough(n, exactIntegers))
	case kind < heap.Set:
		return uint64(v)
	}
	return hash(uint64(kind), rough(len(r.Words(v)), exactSizes))
}

// These are the sorts of a difference. Each is more than the pairs of processes can add up to with the one before.
const ofIntegers, ofPrefix, ofFork = 1, 2, 1 << 10

// difference tells how far two integers are apart, or how two sequences end after what they share. For any others, its sort is 0.
func (r *traitReader) difference(a, b V) (trait, sort uint64) {
	if a == b {
		return 0, 0
	}
	x, isInt := r.IntOf(a)
	if y, isOtherInt := r.IntOf(b); isInt && isOtherInt {
		return rough(max(x-y, y-x), exactSizes), ofIntegers
	}
	first, isSequence := r.As(heap.Sequence, a)
	second, isOtherSequence := r.As(heap.Sequence, b)
	if !isSequence || !isOtherSequence {
		return 0, 0
	}
	shared := 0
	for shared < min(len(first), len(second)) && first[shared] == second[shared] {
		shared++
	}
	first, second, sort = first[shared:], second[shared:], ofPrefix
	order := cmp.Compare(len(first), len(second))
	if len(first) > 0 && len(second) > 0 {
		order, sort = r.Compare(first[0], second[0]), ofFork
	}
	if order > 0 {
		first, second = second, first
	}
	return hash(rough(len(first), exactSizes), rough(len(second), exactSizes), uint64(min(shared, 1))), sort
}

// rough keeps a small number, and of a large one only its sign and its count of bits.
func rough(n, exact int) uint64 {
	switch {
	case n < 0:
		return -rough(-n, exact)
	case n <= exact:
		return uint64(n)
	}
	return uint64(exact + bits.Len(uint(n)))
}
