// Package tla holds the Go types that generated bindings use for TLA+ values
// that have no built-in counterpart.
package tla

// A Set is a TLA+ set. Order and repetition do not matter, and nil is empty.
type Set[T any] []T

// A Map is a TLA+ function whose keys cannot be the keys of a Go map. Order
// does not matter and nil is empty, but no key may occur twice.
type Map[K, V any] []Entry[K, V]

// An Entry is one key of a [Map] with its value.
type Entry[K, V any] struct {
	Key   K
	Value V
}

// An Optional is a value of A \cup {None}, or a pick that not every step makes.
// The zero Optional is absent.
type Optional[T any] struct {
	Value T
	Valid bool
}

// Some returns an Optional that holds value.
func Some[T any](value T) Optional[T] {
	return Optional[T]{Value: value, Valid: true}
}
