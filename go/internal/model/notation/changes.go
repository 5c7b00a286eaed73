package notation

import (
	"fmt"
	"slices"

	"github.com/tlacover/tlacover/go/tla"
)

// maxValueWidth is about the room that a Brief gives to a value on a line of its own.
const maxValueWidth = 90

// Whole gives a variable's value, with a line for each key if it is a long function of few.
func Whole(name string, value tla.Value) []string { return (*Brief)(nil).Whole(name, value) }

// Whole is the function of that name, with long values shortened, and one line for a run of keys with equal values.
func (b *Brief) Whole(name string, value tla.Value) (lines []string) {
	const maxLines = 20
	keys := value.Keys()
	if len(keys) == 0 || len(keys) > maxLines || len(value.String()) <= 2*maxWholeWidth {
		return []string{name + " = " + b.Value(value, 2*maxWholeWidth)}
	}
	elements := value.Elements()
	for i := 0; i < len(keys); i++ {
		place, last := name+b.selector(keys[i]), i
		for last+1 < len(keys) && elements[last+1].Equal(elements[i]) {
			last++
		}
		if b != nil && last > i+1 && keys[i].Kind() < tla.KindSet && !IsRecord(value) {
			place, i = place+" to "+name+b.selector(keys[last]), last
		}
		lines = append(lines, place+" = "+b.Value(elements[i], 4*maxWholeWidth))
	}
	return lines
}

func (b *Brief) selector(key tla.Value) string {
	if key.Kind() < tla.KindSet {
		return Selector(key)
	}
	return "[" + b.Value(key, maxValueWidth) + "]"
}

// Changes gives the new value of each place that a step changed: "log[2].query = 3".
func Changes(name string, before, after tla.Value) []string {
	return (*Brief)(nil).Changes(name, before, after)
}

// Changes is the function of that name, with long values shortened.
func (b *Brief) Changes(name string, before, after tla.Value) []string {
	var lines []string
	b.compare(name, before, after, func(place string, before, after tla.Value) {
		switch {
		case !isLong(after):
			lines = append(lines, place+" = "+after.String())
		case before.Kind() == tla.KindSet && after.Kind() == tla.KindSet:
			lines = append(lines, b.setChanges(place, before, after)...)
		case before.Kind() == tla.KindFunction && !IsSequence(after) && !IsRecord(after) && after.Kind() == tla.KindFunction:
			lines = append(lines, b.keyChanges(place, before, after)...)
		default:
			lines = append(lines, place+" = "+b.sequenceChange(before, after))
		}
	})
	return lines
}

// setChanges writes after in terms of before, which is @ as in EXCEPT. What is too long for one line gets one for each element.
func (b *Brief) setChanges(place string, before, after tla.Value) (lines []string) {
	const maxLines = 6
	added, dropped := minus(after, before), minus(before, after)
	edit := fmt.Sprintf(`(@ \ %s) \cup %s`, dropped, added)
	if len(dropped.Elements()) == 0 {
		edit = fmt.Sprintf(`@ \cup %s`, added)
	} else if len(added.Elements()) == 0 {
		edit = fmt.Sprintf(`@ \ %s`, dropped)
	}
	if b == nil && len(edit) >= len(after.String()) {
		edit = after.String()
	}
	if b == nil || len(edit) <= maxValueWidth {
		return []string{place + " = " + edit}
	}
	for i, part := range []tla.Value{dropped, added} {
		sets := []tla.Value{part}
		if elements := part.Elements(); len(elements) <= maxLines && isLong(part) || len(elements) == 0 {
			sets = nil
			for _, element := range elements {
				sets = append(sets, tla.SetOf(element))
			}
		}
		for _, set := range sets {
			lines = append(lines, fmt.Sprintf("%s = @ %s %s", place, []string{`\`, `\cup`}[i], b.Value(set, maxValueWidth)))
		}
	}
	return lines
}

// keyChanges is for a function whose keys come and go, such as a bag.
func (b *Brief) keyChanges(place string, before, after tla.Value) (lines []string) {
	for _, key := range minus(tla.SetOf(before.Keys()...), tla.SetOf(after.Keys()...)).Elements() {
		lines = append(lines, place+b.selector(key)+" is gone")
	}
	for _, key := range after.Keys() {
		old, _ := before.At(key)
		value, _ := after.At(key)
		lines = append(lines, b.Changes(place+b.selector(key), old, value)...)
	}
	return lines
}

func (b *Brief) sequenceChange(before, after tla.Value) string {
	old, items := before.Elements(), after.Elements()
	equal := func(a, b []tla.Value) bool { return slices.EqualFunc(a, b, tla.Value.Equal) }
	switch {
	case !IsSequence(before) || !IsSequence(after) || len(old) == 0:
	case len(items) == len(old)+1 && equal(old, items[:len(old)]):
		return "Append(@, " + b.Value(items[len(old)], maxValueWidth) + ")"
	case len(items) > len(old) && equal(old, items[:len(old)]):
		return `@ \o ` + b.Value(tla.Sequence(items[len(old):]...), maxValueWidth)
	case len(items) < len(old) && equal(old[:len(items)], items):
		return fmt.Sprintf("SubSeq(@, 1, %d)", len(items))
	case equal(old[1:], items):
		return "Tail(@)"
	}
	return b.Value(after, 2*maxValueWidth)
}
