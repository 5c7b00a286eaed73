package loose

import (
	"cmp"
	"slices"

	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/tla"
)

var (
	generic   = &schema.Type{Kind: schema.Generic}
	integer   = &schema.Type{Kind: schema.Int}
	fieldName = &schema.Type{Kind: schema.String}
)

// A Reader gives parsed values the form that their types call for.
type Reader struct {
	Dialect Dialect
	// ModelValues are all that the spec has, or nil if they are not known.
	ModelValues map[string]bool
	// HasGuessed is set once a result is open, or its type has left its form in doubt. Only Matches can compare it then.
	HasGuessed bool
	// HasMisfit is set once a value is not of its type. It is read without one then, since a type may come from a few states.
	HasMisfit bool
	// HasOpen is set once a value has an open part.
	HasOpen bool
}

// Read returns the value that a parsed one stands for.
func (r *Reader) Read(t *schema.Type, given tla.Value) tla.Value {
	kind := given.Kind()
	switch {
	case isUnknown(given):
		r.HasGuessed, r.HasOpen = true, true
		return given
	case t.Kind == schema.Optional:
		none := t.None.Value()
		if kind != tla.KindInvalid && !Matches(Rules{Dialect: r.Dialect}, given, none) || IsOpen(given) {
			return r.Read(t.Elem, given)
		}
		// An empty array may be an empty set too.
		r.HasGuessed = r.HasGuessed || kind == tla.KindFunction && slices.Contains([]schema.Kind{schema.Set, schema.Union, schema.Generic}, t.Elem.Kind)
		return none
	case t.Kind == schema.Union:
		return r.readOneOf(given, len(t.Variants), func(r *Reader, i int) tla.Value { return r.readVariant(t.Variants[i], given) })
	case kind == tla.KindInvalid && (t.Elem != nil || t.Kind == schema.Generic):
		// Go writes a nil slice or map as null.
		return r.Read(t, tla.Sequence())
	case isText(kind):
		return r.readText(t, given)
	case kind == tla.KindSet || t.Kind == schema.Set && r.Dialect != ITF && IsArray(given):
		return tla.SetOf(r.ReadAll(ElementOf(r.expect(t, t.Kind == schema.Set)), given.Elements())...)
	case kind == tla.KindFunction:
		function := r.readFunction(t, given)
		// Without a type, an array may be a set or a list of pairs.
		r.HasGuessed = r.HasGuessed || (t.Kind == schema.Generic || r.HasMisfit) && r.Dialect != ITF && IsArray(given)
		return function
	}
	r.expect(t, kind == tla.KindBool && t.Kind == schema.Bool || kind == tla.KindInt && t.Kind == schema.Int)
	return given
}

// ReadAll reads values of one type.
func (r *Reader) ReadAll(t *schema.Type, given []tla.Value) []tla.Value {
	read := make([]tla.Value, len(given))
	for i, value := range given {
		read[i] = r.Read(t, value)
	}
	return read
}

// expect returns the type by which to read a value's parts.
func (r *Reader) expect(t *schema.Type, fits bool) *schema.Type {
	if fits || t.Kind == schema.Generic {
		return t
	}
	r.HasMisfit = true
	return generic
}

// readOneOf tries several readings. Unless those that fit agree, the value stays as it looks: as a set, an array would lose its order.
func (r *Reader) readOneOf(given tla.Value, count int, read func(*Reader, int) tla.Value) tla.Value {
	var fitting []tla.Value
	for i := range count {
		trial := Reader{Dialect: r.Dialect, ModelValues: r.ModelValues}
		if value := read(&trial, i); !trial.HasMisfit && !slices.ContainsFunc(fitting, value.Equal) {
			fitting = append(fitting, value)
			r.HasGuessed, r.HasOpen = r.HasGuessed || trial.HasGuessed, r.HasOpen || trial.HasOpen
		}
	}
	if len(fitting) == 1 {
		return fitting[0]
	}
	r.HasGuessed, r.HasMisfit = r.HasGuessed || fitting != nil, r.HasMisfit || fitting == nil
	if r.Dialect == ITF && fitting != nil && !slices.ContainsFunc(fitting, given.Equal) {
		// These differ only in which texts are model values, and a replay needs one that has the type.
		return fitting[0]
	}
	return r.Read(generic, given)
}

func (r *Reader) readVariant(variant schema.Variant, given tla.Value) tla.Value {
	for _, tag := range variant.Tags {
		held, isGiven := given.At(tla.String(tag.Field))
		if isGiven && !slices.ContainsFunc(tag.Literals, func(l schema.Literal) bool { return Matches(Rules{}, held, l.Value()) }) {
			r.HasMisfit = true
			return given
		}
	}
	return r.Read(variant.Type, given)
}

func (r *Reader) readText(t *schema.Type, given tla.Value) tla.Value {
	name := given.Text()
	if !r.ModelValues[name] && r.ModelValues[modelName(name)] {
		name = modelName(name)
	}
	mayBeModel := r.ModelValues == nil || r.ModelValues[name]
	switch t = r.expect(t, t.Kind == schema.String || t.Kind == schema.Enum && (mayBeModel || !t.Model)); {
	case t.Model:
		return tla.ModelValue(name)
	case t.Kind != schema.Generic || !mayBeModel:
		return tla.String(given.Text())
	}
	r.HasGuessed = true
	if r.ModelValues == nil {
		return given
	}
	return tla.ModelValue(name)
}

func (r *Reader) readFunction(t *schema.Type, given tla.Value) tla.Value {
	keys, elements := given.Keys(), given.Elements()
	isArray := r.Dialect != ITF && IsArray(given)
	if isArray && t.Kind == schema.Sequence {
		for i := range keys {
			keys[i] = tla.Int(t.Base + i)
		}
	}
	if !isArray || t.Kind != schema.Map {
		return r.readEntries(t, keys, elements)
	}
	pairKeys, pairElements, isPairs := asPairs(given)
	if !isPairs {
		return r.readEntries(t, keys, elements)
	}
	return r.readOneOf(given, 2, func(r *Reader, i int) tla.Value {
		if i == 0 {
			return r.readEntries(t, pairKeys, pairElements)
		}
		return r.readEntries(t, keys, elements)
	})
}

func (r *Reader) readEntries(t *schema.Type, keys, elements []tla.Value) tla.Value {
	isWhole := !slices.ContainsFunc(keys, isMore)
	r.HasGuessed, r.HasOpen = r.HasGuessed || !isWhole, r.HasOpen || !isWhole
	switch t.Kind {
	case schema.Record, schema.Tuple:
		r.expect(t, !isWhole || len(keys) == len(t.Fields))
	case schema.Maybe:
		r.expect(t, len(keys) <= 1)
	default:
		t = r.expect(t, t.Kind == schema.Map || t.Kind == schema.Sequence)
	}
	readKeys, read := slices.Clone(keys), slices.Clone(elements)
	for i, key := range keys {
		if !isMore(key) {
			readKeys[i] = r.ReadKey(t, key)
			read[i] = r.Read(r.PartOf(t, readKeys[i]), elements[i])
		}
	}
	function := functionOf(readKeys, read)
	distinct := slices.CompactFunc(function.Keys(), tla.Value.Equal)
	r.expect(t, len(distinct) == len(keys))
	if isWhole && len(keys) > 0 && (t.Kind == schema.Sequence || t.Kind == schema.Maybe) {
		first := 1
		if t.Kind == schema.Sequence {
			first = t.Base
		}
		r.expect(t, distinct[0].Int() == first && distinct[len(distinct)-1].Int() == first+len(keys)-1)
	}
	return function
}

// ReadKey reads a key of a function of some type. JSON may have made a text of it, such as "1".
func (r *Reader) ReadKey(function *schema.Type, key tla.Value) tla.Value {
	t := generic
	switch function.Kind {
	case schema.Record:
		t = fieldName
	case schema.Map:
		t = function.Key
	case schema.Sequence, schema.Tuple, schema.Maybe:
		t = integer
	}
	if key.Kind() != tla.KindString || t.Kind == schema.String || t.Kind == schema.Enum || r.Dialect == ITF {
		return r.Read(t, key)
	}
	printed, isPrinted := parseKey(key.Text())
	if !isPrinted {
		return r.Read(t, key)
	}
	return r.readOneOf(key, 2, func(r *Reader, i int) tla.Value { return r.Read(t, []tla.Value{printed, key}[i]) })
}

// PartOf returns the type of a function's value at a key that has been read.
func (r *Reader) PartOf(t *schema.Type, key tla.Value) *schema.Type {
	for i, field := range t.Fields {
		if t.Kind == schema.Tuple && key.Int() == i+1 || t.Kind == schema.Record && key.Text() == field.Name {
			return field.Type
		}
	}
	return ElementOf(r.expect(t, t.Fields == nil || isUnknown(key)))
}

// ElementOf returns the type of a collection's elements, or the generic one.
func ElementOf(t *schema.Type) *schema.Type { return cmp.Or(t.Elem, generic) }

func functionOf(keys, elements []tla.Value) tla.Value {
	entries := make(tla.Map[tla.Value, tla.Value], len(keys))
	for i, key := range keys {
		entries[i].Key, entries[i].Value = key, elements[i]
	}
	return tla.Function(entries)
}
