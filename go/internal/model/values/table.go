// Package values stores TLA+ values in one flat array, each distinct value once.
// States share most of their parts, so this is what lets millions fit in memory.
package values

import (
	"cmp"
	"errors"
	"iter"
	"math"
	"slices"

	"github.com/tlacover/tlacover/go/tla"
)

// A Ref stands for a value in a Table. Equal values have equal Refs. An odd Ref
// is itself a 31-bit integer; an even one is twice a node's position.
type Ref uint32

// Absent is a Ref that no value has.
const Absent Ref = 0

// MaxDepth limits the nesting of values, and so every recursion over them.
const MaxDepth = 1000

// Errors for values past the limits.
var (
	ErrFull    = errors.New("the model's distinct values need more than 8 GiB; use smaller bounds")
	ErrTooDeep = errors.New("a value is nested more than 1000 levels deep; use smaller bounds")
)

// A Kind tells how a node's words are read.
type Kind uint8

// A node is a header word, size << 3 | kind, and then size words.
const (
	_ Kind = iota
	// Bool has one word, 0 or 1.
	Bool
	// Int has one word. Only integers too wide for a Ref are nodes.
	Int
	// String has one word, an index of a text.
	String
	// ModelValue has one word, an index of a text.
	ModelValue
	// Set has its elements, ascending.
	Set
	// Sequence is any function on 1 .. n, even an empty one. It has its elements.
	Sequence
	// Function is any other function. It has a Set of its keys, then its values.
	Function
)

const (
	kindBits = 3
	maxWords = math.MaxInt32
	maxSize  = 1<<(32-kindBits) - 1
)

// A Table holds values. Reading it from several goroutines is safe.
type Table struct {
	words []Ref
	texts []string
	full  bool
}

// NewTable returns an empty table with room for so many words.
func NewTable(capacity int) *Table {
	return &Table{words: make([]Ref, 1, capacity+1)}
}

// SmallInt returns the Ref of n, if n needs no node.
func SmallInt(n int64) (Ref, bool) {
	return Ref(n<<1 | 1), n >= -1<<30 && n < 1<<30
}

// IsSmallInt reports whether r is an integer without a node.
func (r Ref) IsSmallInt() bool { return r&1 == 1 }

// AreSmallInts reports whether the Refs are the numbers, each without a node.
func AreSmallInts(refs []Ref, numbers []int) bool {
	if len(refs) != len(numbers) {
		return false
	}
	tags, difference := Ref(1), 0
	for i, r := range refs {
		tags &= r
		difference |= int(int32(r)>>1) ^ numbers[i]
	}
	return tags == 1 && difference == 0
}

// Position returns a number below Table.Size that only this node has.
func (r Ref) Position() int { return int(r >> 1) }

// Size returns the number of words in use.
func (t *Table) Size() int { return len(t.words) }

// Err reports whether a value did not fit.
func (t *Table) Err() error {
	if t.full {
		return ErrFull
	}
	return nil
}

// Append adds a node, which must be canonical and new.
func (t *Table) Append(kind Kind, words ...Ref) Ref {
	at := len(t.words)
	if len(words) > maxSize || at+1+len(words) > maxWords {
		t.full = true
		return 1
	}
	t.words = append(append(t.words, Ref(len(words))<<kindBits|Ref(kind)), words...)
	return Ref(at) << 1
}

// AppendText adds a new string or model value.
func (t *Table) AppendText(kind Kind, text string) Ref {
	t.texts = append(t.texts, text)
	return t.Append(kind, Ref(len(t.texts)-1))
}

// Kind returns the kind of r.
func (t *Table) Kind(r Ref) Kind {
	if r.IsSmallInt() {
		return Int
	}
	return Kind(t.words[r>>1] & (1<<kindBits - 1))
}

// Words returns the words of a node. Callers must not change them.
func (t *Table) Words(r Ref) []Ref {
	at := r >> 1
	return t.words[at+1 : at+1+t.words[at]>>kindBits]
}

// Bool returns the value of a Bool.
func (t *Table) Bool(r Ref) bool { return t.words[r>>1+1] == 1 }

// Int returns the value of an Int.
func (t *Table) Int(r Ref) int {
	if r.IsSmallInt() {
		return int(int32(r) >> 1)
	}
	return int(int32(t.words[r>>1+1]))
}

// Text returns the text of a String or ModelValue.
func (t *Table) Text(r Ref) string { return t.texts[t.words[r>>1+1]] }

// Elements returns the members of a Set, or the values of a Sequence or Function.
func (t *Table) Elements(r Ref) []Ref {
	at := r >> 1
	header := t.words[at]
	first := at + 1
	if Kind(header&(1<<kindBits-1)) == Function {
		first++
	}
	return t.words[first : at+1+header>>kindBits]
}

// Domain returns the Set of a Function's keys.
func (t *Table) Domain(r Ref) Ref { return t.words[r>>1+1] }

// Key returns the key of the i-th element of a Sequence or Function.
func (t *Table) Key(r Ref, i int) Ref {
	if t.Kind(r) == Sequence {
		return Ref(i+1)<<1 | 1
	}
	return t.Words(t.Domain(r))[i]
}

// IsZeroBased reports whether r is a function on 0 .. n - 1, perhaps an empty one.
func (t *Table) IsZeroBased(r Ref) bool {
	switch t.Kind(r) {
	case Sequence:
		return len(t.Words(r)) == 0
	case Function:
		return t.isInterval(t.Words(t.Domain(r)), 0)
	}
	return false
}

// isInterval reports whether distinct, ascending keys count up from first.
func (t *Table) isInterval(keys []Ref, first int64) bool {
	if len(keys) == 0 {
		return true
	}
	low, _ := SmallInt(first)
	high, _ := SmallInt(first + int64(len(keys)) - 1)
	return keys[0] == low && keys[len(keys)-1] == high
}

// Compare orders values by their content alone, so that it is the same in any table.
func (t *Table) Compare(a, b Ref) int {
	if a == b {
		return 0
	}
	kind := t.Kind(a)
	if order := cmp.Compare(kind, t.Kind(b)); order != 0 {
		return order
	}
	switch kind {
	case Bool:
		return cmp.Compare(t.Words(a)[0], t.Words(b)[0])
	case Int:
		return cmp.Compare(t.Int(a), t.Int(b))
	case String, ModelValue:
		return cmp.Compare(t.Text(a), t.Text(b))
	}
	return t.CompareAll(t.Words(a), t.Words(b))
}

// CompareAll orders lists of values by length, then by content.
func (t *Table) CompareAll(a, b []Ref) int {
	if len(a) != len(b) {
		return cmp.Compare(len(a), len(b))
	}
	for i := range a {
		if a[i] != b[i] {
			return t.Compare(a[i], b[i])
		}
	}
	return 0
}

// Value copies a value out of the table.
func (t *Table) Value(r Ref) tla.Value {
	switch t.Kind(r) {
	case Bool:
		return tla.Bool(t.Bool(r))
	case Int:
		return tla.Int(t.Int(r))
	case String:
		return tla.String(t.Text(r))
	case ModelValue:
		return tla.ModelValue(t.Text(r))
	case Set:
		return tla.SetOf(t.Values(t.Words(r))...)
	}
	var entries tla.Map[tla.Value, tla.Value]
	for i, element := range t.Elements(r) {
		entries = append(entries, tla.Entry[tla.Value, tla.Value]{Key: t.Value(t.Key(r, i)), Value: t.Value(element)})
	}
	return tla.Function(entries)
}

// Values copies several values out of the table.
func (t *Table) Values(refs []Ref) []tla.Value {
	copies := make([]tla.Value, len(refs))
	for i, r := range refs {
		copies[i] = t.Value(r)
	}
	return copies
}

// Nodes yields every value that has a node, in the order of their positions.
func (t *Table) Nodes() iter.Seq[Ref] {
	return func(yield func(Ref) bool) {
		for at := 1; at < len(t.words) && yield(Ref(at)<<1); at += 1 + int(t.words[at]>>kindBits) {
		}
	}
}

// ModelValues returns the names of the table's model values, in order.
func (t *Table) ModelValues() []string {
	var names []string
	for r := range t.Nodes() {
		if t.Kind(r) == ModelValue {
			names = append(names, t.Text(r))
		}
	}
	slices.Sort(names)
	return names
}

// Find returns the Ref of an atom, of a set of strings, of a sequence or of a record, or Absent.
// It scans the table, so it is for a few look-ups only.
func (t *Table) Find(value tla.Value) Ref {
	if r, ok := SmallInt(int64(value.Int())); ok && value.Kind() == tla.KindInt {
		return r
	}
	kind := [...]Kind{
		tla.KindBool: Bool, tla.KindInt: Int, tla.KindString: String,
		tla.KindModelValue: ModelValue, tla.KindSet: Set, tla.KindFunction: Sequence,
	}[value.Kind()]
	size := 1
	if kind >= Set {
		size = len(value.Elements())
	}
	if keys := value.Keys(); len(keys) > 0 && keys[0].Kind() == tla.KindString {
		kind, size = Function, size+1
	}
	header := Ref(size)<<kindBits | Ref(kind)
	for at := 1; at < len(t.words); at += 1 + int(t.words[at]>>kindBits) {
		if t.words[at] != header {
			continue
		}
		r := Ref(at) << 1
		if (kind != Set || size == 0 || t.Kind(t.words[at+1]) == String) && t.Value(r).Equal(value) {
			return r
		}
	}
	return Absent
}
