package notation

import (
	"fmt"
	"regexp"
	"slices"

	"github.com/tlacover/tlacover/go/tla"
)

var fieldName = regexp.MustCompile(`^\w*[A-Za-z]\w*$`)

// Diff names each place in which got differs from want: "log[2].query: want 3, got 2".
func Diff(name string, want, got tla.Value) []string {
	var lines []string
	compare(name, want, got, func(place string, want, got tla.Value) {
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

// Changes gives the new value of each place that a step changed: "log[2].query = 3".
func Changes(name string, before, after tla.Value) []string {
	var lines []string
	compare(name, before, after, func(place string, _, after tla.Value) {
		lines = append(lines, fmt.Sprintf("%s = %s", place, after))
	})
	return lines
}

// compare reports the innermost places that differ. It goes into functions with the same keys.
func compare(place string, a, b tla.Value, report func(place string, a, b tla.Value)) {
	if a.Equal(b) {
		return
	}
	keys := a.Keys()
	if a.Kind() != tla.KindFunction || b.Kind() != tla.KindFunction || !slices.EqualFunc(keys, b.Keys(), tla.Value.Equal) {
		report(place, a, b)
		return
	}
	first, second := a.Elements(), b.Elements()
	for i, key := range keys {
		selector := "[" + key.String() + "]"
		if key.Kind() == tla.KindString && fieldName.MatchString(key.Text()) {
			selector = "." + key.Text()
		}
		compare(place+selector, first[i], second[i], report)
	}
}

func minus(a, b tla.Value) tla.Value {
	others := b.Elements()
	return tla.SetOf(slices.DeleteFunc(a.Elements(), func(element tla.Value) bool {
		_, found := slices.BinarySearchFunc(others, element, tla.Value.Compare)
		return found
	})...)
}
