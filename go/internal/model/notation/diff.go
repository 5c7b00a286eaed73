package notation

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/tla"
)

// maxWholeWidth is the longest value that is written whole when only a part of it matters.
const maxWholeWidth = 60

var fieldName = regexp.MustCompile(`^\w*[A-Za-z]\w*$`)

// Diff names each place in which got differs from want: "log[2].query: want 3, got 2".
func Diff(name string, want, got tla.Value) []string {
	var lines []string
	(*Brief)(nil).compare(name, want, got, func(place string, want, got tla.Value) {
		if want.Kind() == tla.KindFunction && got.Kind() == tla.KindFunction && (isLong(want) || isLong(got)) {
			lines = append(lines, diffByKey(place, want, got)...)
			return
		}
		if want.Kind() != tla.KindSet || got.Kind() != tla.KindSet {
			lines = append(lines, fmt.Sprintf("%s: want %s, got %s", place, want, got))
			return
		}
		if missing := minus(want, got); len(missing.Elements()) > 0 {
			lines = append(lines, fmt.Sprintf("%s: lacks %s", place, missing))
		}
		if extra := minus(got, want); len(extra.Elements()) > 0 {
			lines = append(lines, fmt.Sprintf("%s: should not have %s", place, extra))
		}
	})
	return lines
}

func isLong(value tla.Value) bool { return len(value.String()) > maxWholeWidth }

// diffByKey is Diff for functions with different keys.
func diffByKey(place string, want, got tla.Value) (lines []string) {
	for _, key := range tla.SetOf(append(want.Keys(), got.Keys()...)...).Elements() {
		wanted, isWanted := want.At(key)
		switch found, isFound := got.At(key); {
		case !isFound:
			lines = append(lines, fmt.Sprintf("%s%s: want %s, got nothing", place, Selector(key), wanted))
		case !isWanted:
			lines = append(lines, fmt.Sprintf("%s%s: want nothing, got %s", place, Selector(key), found))
		default:
			lines = append(lines, Diff(place+Selector(key), wanted, found)...)
		}
	}
	if len(lines) == 0 {
		return []string{fmt.Sprintf("%s: has a key twice: %s", place, got)}
	}
	return lines
}

// Likenesses says how a long record that got lacks differs from the most similar one that it has instead, for each set and bag.
func Likenesses(name string, want, got tla.Value) (lines []string) {
	const maxPairs = 5
	members := func(v tla.Value) tla.Value {
		if v.Kind() == tla.KindSet {
			return v
		}
		return tla.SetOf(v.Keys()...)
	}
	(*Brief)(nil).compare(name, want, got, func(place string, want, got tla.Value) {
		lacking, extra := minus(members(want), members(got)).Elements(), minus(members(got), members(want)).Elements()
		for _, wanted := range lacking[:min(len(lacking), maxPairs)] {
			var fewest []string
			for _, found := range extra {
				isAlike := IsRecord(wanted) && isLong(wanted) && slices.EqualFunc(wanted.Keys(), found.Keys(), tla.Value.Equal)
				if differences := Diff("", wanted, found); isAlike && (fewest == nil || len(differences) < len(fewest)) {
					fewest = differences
				}
			}
			if len(fewest) > 0 && 2*len(fewest) <= len(wanted.Keys()) {
				lines = append(lines, fmt.Sprintf("%s: a record differs only in %s", place, strings.Join(fewest, " and ")))
			}
		}
	})
	return slices.Compact(lines)
}

// compare reports the innermost places that differ. It goes into functions with the same keys.
func (b *Brief) compare(place string, x, y tla.Value, report func(place string, x, y tla.Value)) {
	if x.Equal(y) {
		return
	}
	keys := x.Keys()
	if x.Kind() != tla.KindFunction || y.Kind() != tla.KindFunction || !slices.EqualFunc(keys, y.Keys(), tla.Value.Equal) {
		report(place, x, y)
		return
	}
	first, second := x.Elements(), y.Elements()
	for i, key := range keys {
		b.compare(place+b.selector(key), first[i], second[i], report)
	}
}

// Selector returns what follows a function to apply it to a key: ".query" or "[2]".
func Selector(key tla.Value) string {
	if key.Kind() == tla.KindString && fieldName.MatchString(key.Text()) {
		return "." + key.Text()
	}
	return "[" + key.String() + "]"
}

func minus(a, b tla.Value) tla.Value {
	others := b.Elements()
	return tla.SetOf(slices.DeleteFunc(a.Elements(), func(element tla.Value) bool {
		_, found := slices.BinarySearchFunc(others, element, tla.Value.Compare)
		return found
	})...)
}
