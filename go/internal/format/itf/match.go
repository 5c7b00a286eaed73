package itf

import (
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/tla"
)

// A matcher tells whether a file's value can stand for one of the cover's. JSON blurs
// some values, so the cover's value decides how the file's is read.
type matcher struct {
	table *values.Table
	// isPlain is set for TLC's JSON, in which a set is an array and every key is text.
	isPlain bool
}

func (m matcher) matches(given tla.Value, r values.Ref) bool {
	switch m.table.Kind(r) {
	case values.Bool:
		return given.Equal(tla.Bool(m.table.Bool(r)))
	case values.Int:
		return given.Equal(tla.Int(m.table.Int(r)))
	case values.String:
		return given.Equal(tla.String(m.table.Text(r)))
	case values.ModelValue:
		return namesModelValue(given.Text(), m.table.Text(r))
	case values.Set:
		elements, held := given.Elements(), m.table.Elements(r)
		return (given.Kind() == tla.KindSet || m.isPlain && isSequence(given)) && len(elements) == len(held) &&
			pairOff(len(held), func(i, j int) bool { return m.matches(elements[i], held[j]) })
	}
	return given.Kind() == tla.KindFunction && m.matchesFunction(given, r)
}

// namesModelValue allows for Apalache's two spellings: of an uninterpreted value, and of one in a config.
func namesModelValue(text, name string) bool {
	return text == name || strings.HasPrefix(text, name+"_OF_") || text == "ModelValue_"+name
}

func isSequence(value tla.Value) bool { return value.Equal(tla.Sequence(value.Elements()...)) }

func (m matcher) matchesFunction(given tla.Value, r values.Ref) bool {
	keys, elements, held := given.Keys(), given.Elements(), m.table.Elements(r)
	if len(keys) != len(held) {
		return false
	}
	// A key that is no TLA+ text keeps the zero Value here, which matches nothing.
	printed := make([]tla.Value, len(keys))
	isOtherKey := func(key values.Ref) bool { return m.table.Kind(key) != values.String }
	if m.isPlain && m.table.Kind(r) == values.Function && slices.ContainsFunc(m.table.Elements(m.table.Domain(r)), isOtherKey) {
		for i, key := range keys {
			if value, ok := ParsePrinted(key.Text()); ok {
				printed[i] = value
			}
		}
	}
	exact := matcher{table: m.table}
	return pairOff(len(held), func(i, j int) bool {
		key := m.table.Key(r, j)
		return (exact.matches(keys[i], key) || isOtherKey(key) && exact.matches(printed[i], key)) && m.matches(elements[i], held[j])
	})
}

// pairOff reports whether each item of one list fits an item of its own in another of the same length.
func pairOff(length int, fits func(i, j int) bool) bool {
	isTaken := make([]bool, length)
	firstFree := 0
	for i := range length {
		for isTaken[firstFree] {
			firstFree++
		}
		j := firstFree
		for j < length && (isTaken[j] || !fits(i, j)) {
			j++
		}
		if j == length {
			return false
		}
		isTaken[j] = true
	}
	return true
}
