package validate

import (
	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/steps"
	"github.com/tlacover/tlacover/go/internal/format/loose"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/tla"
)

// A V is a value.
type V = heap.V

// A typer brings a trace's values into the evaluator's store, and compares them there.
type typer struct {
	*steps.Stepper
	modelValues map[string]bool
	// initial has the values that each column has in some initial state.
	initial [][]V
}

func (r *typer) newReader(dialect loose.Dialect) loose.Reader {
	return loose.Reader{Dialect: dialect, ModelValues: r.modelValues}
}

// matches reports whether a guess can stand for a value.
func (r *typer) matches(rules loose.Rules, guess, v V) bool {
	return loose.Matches(rules, stored{r.Heap, guess}, stored{r.Heap, v})
}

// isConstant reports whether a trace's value for a constant is the config's.
func (r *typer) isConstant(t *schema.Type, given tla.Value, dialect loose.Dialect, own V) bool {
	reader := r.newReader(dialect)
	return r.matches(loose.Rules{Dialect: dialect}, r.Import(reader.Read(t, given)), own)
}

// A stored value is a loose.Value.
type stored struct {
	heap *heap.Heap
	v    V
}

var kinds = [1 << 4]tla.Kind{
	heap.ModelValue: tla.KindModelValue, heap.Boolean: tla.KindBool, heap.Int: tla.KindInt, heap.String: tla.KindString,
	heap.Set: tla.KindSet, heap.Sequence: tla.KindFunction, heap.Function: tla.KindFunction,
}

func (s stored) Kind() tla.Kind          { return kinds[s.heap.Kind(s.v)] }
func (s stored) Equal(other stored) bool { return s.v == other.v }
func (s stored) String() string          { return s.export().String() }

func (s stored) Int() int {
	n, _ := s.heap.IntOf(s.v)
	return n
}

func (s stored) Text() string {
	if kind := s.Kind(); kind != tla.KindString && kind != tla.KindModelValue {
		return ""
	}
	return s.heap.TextOf(s.v)
}

func (s stored) Keys() []stored {
	results, _ := s.heap.Values(s.v)
	keys := make([]stored, len(results))
	for i := range keys {
		keys[i] = stored{s.heap, s.heap.Key(s.v, i)}
	}
	return keys
}

func (s stored) Elements() []stored {
	words, _ := s.heap.Values(s.v)
	if s.Kind() == tla.KindSet {
		words = s.heap.Words(s.v)
	}
	elements := make([]stored, len(words))
	for i, word := range words {
		elements[i] = stored{s.heap, word}
	}
	return elements
}

func (s stored) export() tla.Value {
	switch s.Kind() {
	case tla.KindBool:
		return tla.Bool(s.v == heap.True)
	case tla.KindInt:
		return tla.Int(s.Int())
	case tla.KindString:
		return tla.String(s.Text())
	case tla.KindModelValue:
		return tla.ModelValue(s.Text())
	}
	var elements []tla.Value
	for _, element := range s.Elements() {
		elements = append(elements, element.export())
	}
	if s.Kind() == tla.KindSet {
		return tla.SetOf(elements...)
	}
	entries := make(tla.Map[tla.Value, tla.Value], len(elements))
	for i, key := range s.Keys() {
		entries[i].Key, entries[i].Value = key.export(), elements[i]
	}
	return tla.Function(entries)
}
