package loose

import (
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/tla"
)

// A Value has the methods of tla.Value, so that the evaluator's values can be matched where they are stored.
type Value[V any] interface {
	Kind() tla.Kind
	Int() int
	Text() string
	Keys() []V
	Elements() []V
	Equal(V) bool
	String() string
}

// Rules say how far a guess may be from the value that it stands for.
type Rules struct {
	Dialect Dialect
	// In a bag, a count of 0 is as good as none.
	IsBag bool
}

// Matches reports whether a guess can stand for a value of the spec.
func Matches[V Value[V]](rules Rules, guess, v V) bool {
	switch given, kind := guess.Kind(), v.Kind(); {
	case guess.Equal(v):
		return true
	case isUnknown(guess):
		return fitsUnknown(guess, v)
	case isText(given) && isText(kind):
		return guess.Text() == v.Text() || kind == tla.KindModelValue && modelName(guess.Text()) == v.Text()
	case kind == tla.KindSet && (given == tla.KindSet || rules.Dialect != ITF && IsArray(guess)):
		guesses, elements := guess.Elements(), v.Elements()
		return len(guesses) == len(elements) && pairOff(guesses, elements, func(a, b V) bool { return Matches(rules, a, b) })
	case kind != tla.KindFunction || given != tla.KindFunction:
		return false
	}
	if matchEntries(rules, guess.Keys(), guess.Elements(), v) {
		return true
	}
	keys, elements, isPairs := asPairs(guess)
	return isPairs && rules.Dialect != ITF && !IsArray(v) && matchEntries(rules, keys, elements, v)
}

// MatchesKey is Matches for a function's key, of which JSON may have made a text such as "1".
func MatchesKey[V Value[V]](rules Rules, guess, key V) bool {
	if guess.Kind() != tla.KindString || isText(key.Kind()) || rules.Dialect == ITF {
		return Matches(Rules{Dialect: rules.Dialect}, guess, key)
	}
	printed, ok := parseKey(guess.Text())
	return ok && printed.String() == key.String()
}

func parseKey(text string) (tla.Value, bool) {
	if text == "true" || text == "false" {
		return tla.Bool(text == "true"), true
	}
	key, ok := ParsePrinted(text)
	return key, ok && !isText(key.Kind())
}

func isText(kind tla.Kind) bool { return kind == tla.KindString || kind == tla.KindModelValue }

// modelName allows for Apalache's two spellings: of an uninterpreted value, and of one in a config.
func modelName(text string) string {
	name, _, _ := strings.Cut(strings.TrimPrefix(text, "ModelValue_"), "_OF_")
	return name
}

// IsArray reports whether a value is a function on 1 .. n.
func IsArray[V Value[V]](v V) bool {
	keys := v.Keys()
	return v.Kind() == tla.KindFunction && (len(keys) == 0 || keys[0].Int() == 1 && keys[len(keys)-1].Int() == len(keys))
}

// asPairs takes an array such as [[2, "a"]] for a function's entries.
func asPairs[V Value[V]](v V) (keys, elements []V, isPairs bool) {
	for _, pair := range v.Elements() {
		parts := pair.Elements()
		if len(parts) != 2 || !IsArray(pair) {
			return nil, nil, false
		}
		keys, elements = append(keys, parts[0]), append(elements, parts[1])
	}
	return keys, elements, keys != nil && IsArray(v)
}

type entry[V any] struct{ key, value V }

func matchEntries[V Value[V]](rules Rules, keys, elements []V, v V) bool {
	entries := func(keys, elements []V) []entry[V] {
		kept := make([]entry[V], 0, len(keys))
		for i, key := range keys {
			isAbsent := rules.IsBag && elements[i].Kind() == tla.KindInt && elements[i].Int() == 0
			if !isAbsent && !isMore(key) {
				kept = append(kept, entry[V]{key, elements[i]})
			}
		}
		return kept
	}
	guesses, held := entries(keys, elements), entries(v.Keys(), v.Elements())
	return (len(guesses) == len(held) || slices.ContainsFunc(keys, isMore)) && pairOff(guesses, held, func(a, b entry[V]) bool {
		return MatchesKey(rules, a.key, b.key) && Matches(rules, a.value, b.value)
	})
}

// pairOff reports whether each guess fits an item of its own. An open guess may have taken the only item that fits
// a later one, and then moves on to another, as in Kuhn's algorithm for bipartite matching.
func pairOff[T any](guesses, items []T, fits func(guess, item T) bool) bool {
	// owners count the guesses from 1. Both lists tend to be in one order, so the first free item is tried first.
	owners, firstFree := make([]int, len(items)), 0
	var isContested []bool
	var place func(guess int) bool
	place = func(guess int) bool {
		for i := firstFree; i < len(items); i++ {
			if owners[i] == 0 && fits(guesses[guess], items[i]) {
				owners[i] = 1 + guess
				return true
			}
		}
		if isContested == nil {
			isContested = make([]bool, len(items))
		}
		for i, owner := range owners {
			if owner != 0 && !isContested[i] && fits(guesses[guess], items[i]) {
				isContested[i] = true
				if place(owner - 1) {
					owners[i] = 1 + guess
					return true
				}
			}
		}
		return false
	}
	for guess := range guesses {
		isContested = nil
		if !place(guess) {
			return false
		}
		for firstFree < len(items) && owners[firstFree] != 0 {
			firstFree++
		}
	}
	return true
}
