package bind

import "github.com/tlacover/tlacover/go/tla"

// The three functions that bindings have for each type T.
type (
	// Decode returns a value that shares no memory with any other.
	Decode[T any] func(v *Values, r Ref) T
	// Equal reports whether got stands for r.
	Equal[T any] func(v *Values, r Ref, got T) bool
	// Encode returns the value that got stands for. Only reports use it.
	Encode[T any] func(got T) tla.Value
)

// DecodeSlice returns the elements of a sequence or set.
func DecodeSlice[T any](v *Values, r Ref, decode Decode[T]) []T {
	elements := v.table.Elements(r)
	decoded := make([]T, len(elements))
	for i, element := range elements {
		decoded[i] = decode(v, element)
	}
	return decoded
}

// EqualSlice compares a sequence.
func EqualSlice[T any](v *Values, r Ref, got []T, equal Equal[T]) bool {
	want := v.table.Elements(r)
	if len(want) != len(got) {
		return false
	}
	for i, element := range want {
		if !equal(v, element, got[i]) {
			return false
		}
	}
	return true
}

// EncodeSlice returns the function on base .. n.
func EncodeSlice[T any](got []T, base int, encode Encode[T]) tla.Value {
	entries := make(tla.Map[tla.Value, tla.Value], len(got))
	for i, element := range got {
		entries[i].Key, entries[i].Value = tla.Int(base+i), encode(element)
	}
	return tla.Function(entries)
}

// EqualSet compares a set.
func EqualSet[T any](v *Values, r Ref, got tla.Set[T], equal Equal[T]) bool {
	want := v.table.Elements(r)
	matches := func(w, g int) bool { return equal(v, want[w], got[g]) }
	if len(got) < len(want) || !eachMatches(len(want), len(got), matches) {
		return false
	}
	// The wanted elements differ, so as many of got have been matched.
	return len(got) == len(want) || eachMatches(len(got), len(want), func(g, w int) bool { return matches(w, g) })
}

// eachMatches reports whether each i below n matches a j below m. Each search
// starts after the last match, so two lists in one order take linear time.
func eachMatches(n, m int, matches func(i, j int) bool) bool {
	next := 0
	for i := range n {
		tried := 0
		for tried < m && !matches(i, (next+tried)%m) {
			tried++
		}
		if tried == m {
			return false
		}
		next += tried + 1
	}
	return true
}

// EncodeSet returns a set.
func EncodeSet[T any](got tla.Set[T], encode Encode[T]) tla.Value {
	elements := make([]tla.Value, len(got))
	for i, element := range got {
		elements[i] = encode(element)
	}
	return tla.SetOf(elements...)
}

// DecodeMap returns a function as a Go map.
func DecodeMap[K comparable, V any](v *Values, r Ref, key Decode[K], value Decode[V]) map[K]V {
	elements := v.table.Elements(r)
	decoded := make(map[K]V, len(elements))
	for i, element := range elements {
		decoded[key(v, v.table.Key(r, i))] = value(v, element)
	}
	return decoded
}

// EqualMap compares a function with a Go map.
func EqualMap[K comparable, V any](v *Values, r Ref, got map[K]V, key Decode[K], equal Equal[V]) bool {
	want := v.table.Elements(r)
	if len(want) != len(got) {
		return false
	}
	for i, element := range want {
		if value, ok := got[key(v, v.table.Key(r, i))]; !ok || !equal(v, element, value) {
			return false
		}
	}
	return true
}

// EncodeMap returns the function of a Go map.
func EncodeMap[K comparable, V any](got map[K]V, key Encode[K], value Encode[V]) tla.Value {
	var entries tla.Map[K, V]
	for k, element := range got {
		entries = append(entries, tla.Entry[K, V]{Key: k, Value: element})
	}
	return EncodeEntries(entries, key, value)
}

// DecodeEntries returns a function as a list of entries.
func DecodeEntries[K, V any](v *Values, r Ref, key Decode[K], value Decode[V]) tla.Map[K, V] {
	elements := v.table.Elements(r)
	decoded := make(tla.Map[K, V], len(elements))
	for i, element := range elements {
		decoded[i].Key, decoded[i].Value = key(v, v.table.Key(r, i)), value(v, element)
	}
	return decoded
}

// EqualEntries compares a function with a list of entries.
func EqualEntries[K, V any](v *Values, r Ref, got tla.Map[K, V], key Equal[K], value Equal[V]) bool {
	want := v.table.Elements(r)
	return len(want) == len(got) && eachMatches(len(want), len(got), func(w, g int) bool {
		return key(v, v.table.Key(r, w), got[g].Key) && value(v, want[w], got[g].Value)
	})
}

// EncodeEntries returns the function of a list of entries.
func EncodeEntries[K, V any](got tla.Map[K, V], key Encode[K], value Encode[V]) tla.Value {
	entries := make(tla.Map[tla.Value, tla.Value], len(got))
	for i, entry := range got {
		entries[i].Key, entries[i].Value = key(entry.Key), value(entry.Value)
	}
	return tla.Function(entries)
}
