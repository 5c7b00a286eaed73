package validate

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/steps"
	"github.com/tlacover/tlacover/go/internal/format/itf"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/tla"
)

// A V is a value.
type V = heap.V

var generic = &schema.Type{Kind: schema.Generic}

// A typer reads a trace's values by the spec's types, since JSON has no sets, no model values and only strings as keys.
type typer struct {
	*steps.Stepper
	modelValues map[string]bool
	// hasGuessed is set where the type leaves a value's form open. The result then only resembles the right one.
	hasGuessed bool
	// hasNewKey is set if an operation has met a key that the function lacks, and skipsNewKeys leaves those out.
	hasNewKey, skipsNewKeys bool
	initial                 [][]V
}

func (r *typer) read(t *schema.Type, given tla.Value) V {
	switch given.Kind() {
	case tla.KindBool, tla.KindInt:
		return r.Import(given)
	case tla.KindString, tla.KindModelValue:
		return r.readText(t, given.Text())
	}
	keys, elements := given.Keys(), given.Elements()
	isArray := given.Kind() == tla.KindFunction && (len(keys) == 0 || keys[0].Equal(tla.Int(1)) && keys[len(keys)-1].Equal(tla.Int(len(keys))))
	t = r.formOf(t, given, isArray)
	if given.Kind() == tla.KindSet || isArray && t.Kind == schema.Set {
		return r.SetOf(r.readAll(elementOf(t), elements)...)
	}
	if isArray && t.Kind == schema.Map && t.Key.Kind != schema.Int && !slices.ContainsFunc(elements, isNoPair) {
		for i, pair := range elements {
			keys[i], elements[i] = pair.Elements()[0], pair.Elements()[1]
		}
	}
	pairs := make([]heap.Pair, len(keys))
	for i, key := range keys {
		if isArray && t.Kind == schema.Sequence {
			key = tla.Int(t.Base + i)
		}
		pairs[i].Key = r.readKey(t, key)
		pairs[i].Value = r.read(r.partOf(t, pairs[i].Key), elements[i])
	}
	return r.FunctionOf(pairs)
}

func isNoPair(value tla.Value) bool {
	return len(value.Keys()) != 2 || !value.Keys()[1].Equal(tla.Int(2))
}

func (r *typer) readAll(t *schema.Type, given []tla.Value) []V {
	read := make([]V, len(given))
	for i, value := range given {
		read[i] = r.read(t, value)
	}
	return read
}

// readText allows for Apalache's two spellings of a model value.
func (r *typer) readText(t *schema.Type, text string) V {
	name, _, _ := strings.Cut(strings.TrimPrefix(text, "ModelValue_"), "_OF_")
	if r.modelValues[text] {
		name = text
	}
	if !r.modelValues[name] {
		return r.Text(text, false)
	}
	if t.Kind == schema.Optional && (t.None.Kind != schema.ModelLiteral || t.None.Text != name) {
		t = t.Elem
	}
	if t.Kind == schema.Enum && !t.Model || t.Kind == schema.String {
		return r.Text(text, false)
	}
	r.hasGuessed = r.hasGuessed || t.Kind != schema.Enum && t.Kind != schema.Optional
	return r.Text(name, true)
}

// formOf returns the type of sets or functions within t that a value has.
func (r *typer) formOf(t *schema.Type, given tla.Value, isArray bool) *schema.Type {
	if t.Kind == schema.Optional && t.None.Kind == schema.EmptyLiteral && isArray && len(given.Keys()) == 0 {
		r.hasGuessed = r.hasGuessed || t.Elem.Kind != schema.Record && t.Elem.Kind != schema.Tuple
		return &schema.Type{Kind: schema.Tuple}
	}
	if t.Kind == schema.Optional {
		t = t.Elem
	}
	variants := t.Variants
	if t.Kind != schema.Union {
		variants = []schema.Variant{{Type: t}}
	}
	var found *schema.Type
	for _, variant := range variants {
		if mayHave(variant, given, isArray) {
			r.hasGuessed = r.hasGuessed || found != nil
			if found != nil && isArray && (found.Kind == schema.Set || variant.Type.Kind == schema.Set) {
				// Read as a set, the array would lose its order and its repeats.
				return generic
			}
			found = cmp.Or(found, variant.Type)
		}
	}
	r.hasGuessed = r.hasGuessed || found == nil && isArray
	return cmp.Or(found, generic)
}

func mayHave(v schema.Variant, given tla.Value, isArray bool) bool {
	switch t := v.Type; {
	case given.Kind() == tla.KindSet || t.Kind == schema.Set:
		return t.Kind == schema.Set && (isArray || given.Kind() == tla.KindSet)
	case t.Kind == schema.Record:
		return len(given.Keys()) == len(t.Fields) && !slices.ContainsFunc(t.Fields, func(f schema.Field) bool {
			_, has := given.At(tla.String(f.Name))
			return !has
		}) && !slices.ContainsFunc(v.Tags, func(tag schema.Tag) bool {
			held, _ := given.At(tla.String(tag.Field))
			return !slices.ContainsFunc(tag.Literals, func(l schema.Literal) bool { return l.Value().Text() == held.Text() && l.Value().Int() == held.Int() })
		})
	case t.Kind == schema.Tuple:
		return len(given.Keys()) == len(t.Fields)
	default:
		return t.Kind == schema.Map || t.Kind == schema.Sequence || t.Kind == schema.Maybe
	}
}

// readKey takes a key that JSON has made a text of, such as "1", for its value.
func (r *typer) readKey(function *schema.Type, key tla.Value) V {
	t := generic
	switch function.Kind {
	case schema.Record:
		return r.Import(key)
	case schema.Map:
		t = function.Key
	case schema.Sequence, schema.Tuple, schema.Maybe:
		t = &schema.Type{Kind: schema.Int}
	}
	if text := key.Text(); t.Kind == schema.Bool && (text == "true" || text == "false") {
		return heap.Bool(text == "true")
	}
	if key.Kind() == tla.KindString && t.Kind != schema.String && t.Kind != schema.Enum && !isName(key.Text()) {
		if value, ok := itf.ParsePrinted(key.Text()); ok {
			r.hasGuessed = r.hasGuessed || t.Kind == schema.Generic || t.Kind == schema.Union
			key = value
		}
	}
	return r.read(t, key)
}

func isName(text string) bool {
	return text != "" && text != "TRUE" && text != "FALSE" && unicode.IsLetter(rune(text[0]))
}

func elementOf(t *schema.Type) *schema.Type {
	if t.Kind == schema.Optional {
		t = t.Elem
	}
	return cmp.Or(t.Elem, generic)
}

// partOf returns the type of a function's value at a key.
func (r *typer) partOf(t *schema.Type, key V) *schema.Type {
	for i, field := range t.Fields {
		if t.Kind == schema.Tuple && key == heap.SmallInt(i+1) || t.Kind == schema.Record && r.Kind(key) == heap.String && r.TextOf(key) == field.Name {
			return field.Type
		}
	}
	return elementOf(t)
}

// resembles reports whether a guess can stand for a value. In a bag, a count of 0 is as good as none.
func (r *typer) resembles(guess, v V, isBag bool) bool {
	a, b := r.Kind(guess), r.Kind(v)
	switch {
	case guess == v:
		return true
	case b == heap.String:
		return a == heap.ModelValue && r.TextOf(guess) == r.TextOf(v)
	case a < heap.Set || b < heap.Set:
		return false
	case b == heap.Set && a <= heap.Sequence:
		return pairOff(r.Words(guess), r.Words(v), func(x, y V) bool { return r.resembles(x, y, isBag) })
	}
	isAbsent := func(p heap.Pair) bool { return isBag && p.Value == heap.SmallInt(0) }
	return a != heap.Set && b != heap.Set && pairOff(slices.DeleteFunc(r.Pairs(guess), isAbsent), slices.DeleteFunc(r.Pairs(v), isAbsent), func(x, y heap.Pair) bool {
		return r.isKey(x.Key, y.Key) && r.resembles(x.Value, y.Value, isBag)
	})
}

func (r *typer) isKey(guess, key V) bool {
	return r.resembles(guess, key, false) || r.Kind(key) == heap.String && r.Format(guess) == r.TextOf(key)
}

// pairOff reports whether each item of one list fits an item of its own in the other, and none is left.
func pairOff[T any](guesses, items []T, fits func(guess, item T) bool) bool {
	if len(guesses) != len(items) {
		return false
	}
	items = slices.Clone(items)
	for _, guess := range guesses {
		at := slices.IndexFunc(items, func(item T) bool { return fits(guess, item) })
		if at < 0 {
			return false
		}
		copy(items[1:at+1], items[:at])
		items = items[1:]
	}
	return true
}
