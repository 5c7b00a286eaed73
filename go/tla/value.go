package tla

import (
	"cmp"
	"slices"
)

// A Kind is one of the sorts of TLA+ value.
type Kind uint8

// As in TLA+, sequences, tuples and records are all functions.
const (
	// KindInvalid is the kind of the zero Value, which no spec produces.
	KindInvalid Kind = iota
	KindBool
	KindInt
	KindString
	KindModelValue
	KindSet
	KindFunction
)

// A Value is any TLA+ value, in canonical form. It is immutable. Bindings use
// it where they know no better type.
type Value struct {
	kind     Kind
	number   int
	text     string
	keys     []Value // of a function, sorted
	elements []Value // of a set, sorted; or of a function, by key
}

// Bool returns TRUE or FALSE.
func Bool(b bool) Value {
	if b {
		return Value{kind: KindBool, number: 1}
	}
	return Value{kind: KindBool}
}

// Int returns an integer.
func Int(n int) Value { return Value{kind: KindInt, number: n} }

// String returns a string.
func String(s string) Value { return Value{kind: KindString, text: s} }

// ModelValue returns the model value with the given name, which is not a string.
func ModelValue(name string) Value { return Value{kind: KindModelValue, text: name} }

// SetOf returns the set of the elements.
func SetOf(elements ...Value) Value {
	sorted := slices.SortedFunc(slices.Values(elements), Value.Compare)
	return Value{kind: KindSet, elements: slices.CompactFunc(sorted, Value.Equal)}
}

// Sequence returns the function from 1 .. len(elements) to the elements.
func Sequence(elements ...Value) Value {
	keys := make([]Value, len(elements))
	for i := range keys {
		keys[i] = Int(i + 1)
	}
	return Value{kind: KindFunction, keys: keys, elements: slices.Clone(elements)}
}

// Record returns the function from the fields' names to their values.
func Record(fields map[string]Value) Value {
	entries := make(Map[Value, Value], 0, len(fields))
	for name, value := range fields {
		entries = append(entries, Entry[Value, Value]{String(name), value})
	}
	return Function(entries)
}

// Function returns the function with the given entries. If a key occurs twice,
// the result equals no value of a spec.
func Function(entries Map[Value, Value]) Value {
	byKey := func(a, b Entry[Value, Value]) int { return a.Key.Compare(b.Key) }
	if !slices.IsSortedFunc(entries, byKey) {
		entries = slices.Clone(entries)
		slices.SortStableFunc(entries, byKey)
	}
	function := Value{kind: KindFunction}
	function.keys, function.elements = slices.Grow(function.keys, len(entries)), slices.Grow(function.elements, len(entries))
	for _, entry := range entries {
		function.keys, function.elements = append(function.keys, entry.Key), append(function.elements, entry.Value)
	}
	return function
}

// Kind returns the sort of value that v is.
func (v Value) Kind() Kind { return v.kind }

// Bool reports whether v is TRUE.
func (v Value) Bool() bool { return v.kind == KindBool && v.number == 1 }

// Int returns the number if v is an integer, and otherwise 0.
func (v Value) Int() int {
	if v.kind != KindInt {
		return 0
	}
	return v.number
}

// Text returns a string's content or a model value's name, and otherwise "".
func (v Value) Text() string { return v.text }

// Elements returns a set's members in ascending order, or a function's values
// in the order of its keys.
func (v Value) Elements() []Value { return slices.Clone(v.elements) }

// Keys returns a function's keys in ascending order.
func (v Value) Keys() []Value { return slices.Clone(v.keys) }

// At returns v[key], if v is a function that has the key.
func (v Value) At(key Value) (Value, bool) {
	i, found := slices.BinarySearchFunc(v.keys, key, Value.Compare)
	if !found {
		return Value{}, false
	}
	return v.elements[i], true
}

// Equal reports whether v = other in TLA+.
func (v Value) Equal(other Value) bool { return v.Compare(other) == 0 }

// Compare orders all values: by kind, then by size, then by content.
func (v Value) Compare(other Value) int {
	if order := cmp.Or(
		cmp.Compare(v.kind, other.kind),
		cmp.Compare(v.number, other.number),
		cmp.Compare(v.text, other.text),
		cmp.Compare(len(v.elements), len(other.elements)),
	); order != 0 {
		return order
	}
	if order := slices.CompareFunc(v.keys, other.keys, Value.Compare); order != 0 {
		return order
	}
	return slices.CompareFunc(v.elements, other.elements, Value.Compare)
}
