package notation

import (
	"fmt"
	"regexp"
	"slices"

	"github.com/tlacover/tlacover/go/tla"
)

// maxWholeWidth is the longest value that is written whole when only a part of it matters.
const maxWholeWidth = 60

var fieldName = regexp.MustCompile(`^\w*[A-Za-z]\w*$`)

// Diff names each place in which got differs from want: "log[2].query: want 3, got 2".
func Diff(name string, want, got tla.Value) []string {
	var lines []string
	compare(name, want, got, func(place string, want, got tla.Value) {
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

// Whole gives a variable's value, with a line for each key if it is a long function of few.
func Whole(name string, value tla.Value) (lines []string) {
	const maxLines = 20
	keys := value.Keys()
	if len(keys) == 0 || len(keys) > maxLines || len(value.String()) <= 2*maxWholeWidth {
		return []string{fmt.Sprintf("%s = %s", name, value)}
	}
	for i, element := range value.Elements() {
		lines = append(lines, fmt.Sprintf("%s%s = %s", name, Selector(keys[i]), element))
	}
	return lines
}

// Changes gives the new value of each place that a step changed: "log[2].query = 3".
func Changes(name string, before, after tla.Value) []string {
	var lines []string
	compare(name, before, after, func(place string, before, after tla.Value) {
		text := after.String()
		if edit := asEdit(before, after); isLong(after) && edit != "" && len(edit) < len(text) {
			text = edit
		}
		lines = append(lines, place+" = "+text)
	})
	return lines
}

// asEdit writes after in terms of before, which is @ as in EXCEPT, or returns "".
func asEdit(before, after tla.Value) string {
	if before.Kind() == tla.KindSet && after.Kind() == tla.KindSet {
		added, dropped := minus(after, before), minus(before, after)
		switch {
		case len(dropped.Elements()) == 0:
			return fmt.Sprintf(`@ \cup %s`, added)
		case len(added.Elements()) == 0:
			return fmt.Sprintf(`@ \ %s`, dropped)
		}
		return fmt.Sprintf(`(@ \ %s) \cup %s`, dropped, added)
	}
	elements := after.Elements()
	if last := len(elements) - 1; last >= 0 && after.Equal(tla.Sequence(elements...)) && before.Equal(tla.Sequence(elements[:last]...)) {
		return fmt.Sprintf("Append(@, %s)", elements[last])
	}
	return ""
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
		compare(place+Selector(key), first[i], second[i], report)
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
