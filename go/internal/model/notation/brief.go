package notation

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/tlacover/tlacover/go/tla"
)

const (
	// mark stands for whatever is left out.
	mark = "…"
	// minWidth is the least room that a value gets, and maxRecords bounds the work of telling records apart.
	minWidth, maxRecords = 24, 1000
)

var typeField = regexp.MustCompile(`(?i)type|kind|tag`)

// A Brief shortens the labels and values of one trace to what tells each from the others. Nil writes them whole.
type Brief struct {
	calls []Invocation
	// records are by their fields' names.
	records map[string][]tla.Value
	seen    map[string]bool
	// members are those of the constant sets. Unlike other strings and model values, they name no type of record.
	members map[string]bool
	written map[sized]string
}

type sized struct {
	text  string
	width int
}

// NewBrief takes the labels, the values of the variables, and the constants.
func NewBrief(calls []Invocation, states, constants []tla.Value) *Brief {
	b := &Brief{calls: calls, records: map[string][]tla.Value{}, seen: map[string]bool{}, members: map[string]bool{}, written: map[sized]string{}}
	for _, constant := range constants {
		for _, member := range constant.Elements() {
			b.members[member.String()] = true
		}
	}
	// The last steps matter most.
	for _, call := range slices.Backward(calls) {
		b.collect(append(slices.Clip(call.Arguments), call.Result))
	}
	b.collect(states)
	return b
}

func (b *Brief) collect(some []tla.Value) {
	for _, v := range some {
		if IsRecord(v) && len(b.seen) < maxRecords && !b.seen[v.String()] {
			layout := tla.SetOf(v.Keys()...).String()
			b.seen[v.String()], b.records[layout] = true, append(b.records[layout], v)
		}
		b.collect(v.Keys())
		b.collect(v.Elements())
	}
}

// IsRecord reports whether a value is written as one.
func IsRecord(v tla.Value) bool {
	keys := v.Keys()
	return len(keys) > 0 && !slices.ContainsFunc(keys, func(key tla.Value) bool { return Selector(key)[0] != '.' })
}

// IsSequence reports whether a value is a function on 1 .. n.
func IsSequence(v tla.Value) bool {
	keys := v.Keys()
	return v.Kind() == tla.KindFunction && (len(keys) == 0 || keys[0].Equal(tla.Int(1)) && keys[len(keys)-1].Equal(tla.Int(len(keys))))
}

func widthOf(text string) int { return utf8.RuneCountInString(text) }

// Cut ends a text that is too wide with a mark.
func Cut(text string, width int) string {
	if widthOf(text) <= width {
		return text
	}
	return string([]rune(text)[:width-1]) + mark
}

// Label writes a call in about some width. It takes more where another call of the trace would read the same.
func (b *Brief) Label(call Invocation, width int) string {
	whole := call.String()
	for ; b != nil && widthOf(whole) > width; width *= 2 {
		text := b.label(call, width)
		if !slices.ContainsFunc(b.calls, func(other Invocation) bool {
			return other.Action == call.Action && b.label(other, width) == text && other.String() != whole
		}) {
			return text
		}
	}
	return whole
}

func (b *Brief) label(call Invocation, width int) string {
	key := sized{call.String(), width}
	if b.written[key] == "" {
		// The long values share what the rest leaves.
		long := 0
		rest := call.write(func(v tla.Value) string {
			if text := v.String(); widthOf(text) <= minWidth {
				return text
			}
			long++
			return ""
		})
		b.written[key] = call.write(func(v tla.Value) string { return b.Value(v, (width-widthOf(rest))/max(long, 1)) })
	}
	return b.written[key]
}

// Gist writes a call with only the type of each record that has one, such as Receive(["Vote", …]).
func (b *Brief) Gist(call Invocation) string {
	return call.write(func(v tla.Value) string {
		tag := v
		for IsRecord(tag) && b.findType(tag) >= 0 {
			tag = tag.Elements()[b.findType(tag)]
		}
		if tag.Equal(v) {
			return b.Value(v, minWidth)
		}
		return "[" + tag.String() + ", " + mark + "]"
	})
}

// Value writes a value in about some width. A record keeps its type, and the fields that tell it from the trace's others.
func (b *Brief) Value(v tla.Value, width int) string {
	whole, width := v.String(), max(width, minWidth)
	switch {
	case b == nil || widthOf(whole) <= width:
		return whole
	case IsRecord(v):
		return b.record(v, width)
	case v.Kind() == tla.KindSet:
		return b.list(v, "{", ", ", "}", width)
	case IsSequence(v):
		return b.list(v, "<<", ", ", ">>", width)
	case v.Kind() == tla.KindFunction:
		return b.list(v, "(", " @@ ", ")", width)
	}
	return Cut(whole, width)
}

func (b *Brief) list(v tla.Value, open, separator, end string, width int) string {
	var parts []string
	elements, keys := v.Elements(), v.Keys()
	room := width - len(open+end)
	for i, element := range elements {
		text := b.Value(element, width/len(elements))
		if open == "(" {
			text = b.Value(keys[i], width/len(elements)) + " :> " + text
		}
		if room -= widthOf(text + separator); room < 0 && i > 0 {
			parts = append(parts, fmt.Sprintf("%s %d more", mark, len(elements)-i))
			break
		}
		parts = append(parts, text)
	}
	return open + strings.Join(parts, separator) + end
}

// findType returns the position of the field that names a record's type, or holds a record that has one, or else -1.
func (b *Brief) findType(record tla.Value) int {
	best, bestRank := -1, 0
	keys := record.Keys()
	for i, value := range record.Elements() {
		rank := 0
		switch isText := value.Kind() == tla.KindString || value.Kind() == tla.KindModelValue; {
		case typeField.MatchString(keys[i].Text()) && (isText || value.Kind() == tla.KindInt):
			// The shorter name wins, so that a subtype does not.
			rank = 1000 - len(keys[i].Text())
		case isText && !b.members[value.String()]:
			rank = 2
		case IsRecord(value) && b.findType(value) >= 0:
			rank = 1
		}
		if rank > bestRank {
			best, bestRank = i, rank
		}
	}
	return best
}

func (b *Brief) record(v tla.Value, width int) string {
	keys, fields := v.Keys(), v.Elements()
	var others [][]tla.Value
	for _, other := range b.records[tla.SetOf(keys...).String()] {
		if !other.Equal(v) {
			others = append(others, other.Elements())
		}
	}
	differs := func(i int) func([]tla.Value) bool {
		return func(other []tla.Value) bool { return !other[i].Equal(fields[i]) }
	}
	countDiffering := func(i int, records [][]tla.Value) int {
		return len(records) - len(slices.DeleteFunc(slices.Clone(records), differs(i)))
	}
	texts, rest := make([]string, len(fields)), make([]int, len(fields))
	for i := range fields {
		texts[i], rest[i] = keys[i].Text()+" |-> "+b.Value(fields[i], width/2), i
	}
	// variety counts the values that a field has among all such records.
	variety := make([]int, len(fields))
	for i, field := range fields {
		all := []tla.Value{field}
		for _, other := range others {
			all = append(all, other[i])
		}
		variety[i] = len(tla.SetOf(all...).Elements())
	}
	isAlone := len(others) == 0
	var shown []int
	room := width - widthOf("["+mark+"]")
	show := func(i int) {
		shown, rest = append(shown, i), slices.DeleteFunc(rest, func(other int) bool { return other == i })
		others, room = slices.DeleteFunc(others, differs(i)), room-widthOf(texts[i]+", ")
	}
	tag := b.findType(v)
	if tag >= 0 {
		show(tag)
	}
	// Each next field is the one that tells the record from the most of those left, for its width.
	for len(others) > 0 {
		show(slices.MaxFunc(rest, func(i, j int) int {
			return cmp.Compare(countDiffering(i, others)*len(texts[j]), countDiffering(j, others)*len(texts[i]))
		}))
	}
	// What room is left goes to the fields that vary most, and then to the shortest.
	byUse := slices.Clone(rest)
	slices.SortStableFunc(byUse, func(i, j int) int {
		return cmp.Or(cmp.Compare(variety[j], variety[i]), cmp.Compare(len(texts[i]), len(texts[j])))
	})
	for _, i := range byUse {
		if widthOf(texts[i]+", ") <= room && (variety[i] > 1 || isAlone) || len(shown) == 0 {
			show(i)
		}
	}
	slices.Sort(shown[min(tag+1, 1):])
	var parts []string
	for _, i := range shown {
		parts = append(parts, texts[i])
	}
	if len(rest) > 0 {
		parts = append(parts, mark)
	}
	return "[" + strings.Join(parts, ", ") + "]"
}
