package schema

import (
	"slices"

	"github.com/tlacover/tlacover/go/tla"
)

// Conform reports whether bindings can decode a value as t. JSON has no model
// values, so where only that is amiss, it turns strings into them, or back.
func (t *Type) Conform(value tla.Value) (tla.Value, bool) {
	if _, fits := t.conform(value, false); fits {
		return value, true
	}
	return t.conform(value, true)
}

func (t *Type) conform(value tla.Value, retype bool) (tla.Value, bool) {
	switch t.Kind {
	case Bool:
		return value, value.Kind() == tla.KindBool
	case Int:
		return value, value.Kind() == tla.KindInt
	case String, Enum:
		text := tla.String(value.Text())
		if t.Model {
			text = tla.ModelValue(value.Text())
		}
		return text, matches(text, value, retype)
	case Optional:
		if matches(t.None.Value(), value, retype) {
			return t.None.Value(), true
		}
		return t.Elem.conform(value, retype)
	case Union:
		for _, variant := range t.Variants {
			if typed, fits := variant.Type.conform(value, retype); fits && variant.hasTags(typed) {
				return typed, true
			}
		}
		return value, false
	case Set:
		elements := value.Elements()
		for i := range elements {
			var fits bool
			if elements[i], fits = t.Elem.conform(elements[i], retype); !fits {
				return value, false
			}
		}
		return tla.SetOf(elements...), value.Kind() == tla.KindSet
	case Generic:
		return value, true
	}
	return t.conformFunction(value, retype)
}

func matches(want, value tla.Value, retype bool) bool {
	isText := func(v tla.Value) bool { return v.Kind() == tla.KindString || v.Kind() == tla.KindModelValue }
	return want.Equal(value) || retype && isText(want) && isText(value) && want.Text() == value.Text()
}

func (t *Type) conformFunction(value tla.Value, retype bool) (tla.Value, bool) {
	keys, elements := value.Keys(), value.Elements()
	hasFields := t.Kind == Record || t.Kind == Tuple
	if value.Kind() != tla.KindFunction || hasFields && len(keys) != len(t.Fields) || t.Kind == Maybe && len(keys) > 1 {
		return value, false
	}
	entries := make(tla.Map[tla.Value, tla.Value], len(keys))
	for i := range keys {
		key, elementType := t.entry(i, keys[i], retype)
		if elementType == nil {
			return value, false
		}
		element, fits := elementType.conform(elements[i], retype)
		if !fits {
			return value, false
		}
		entries[i].Key, entries[i].Value = key, element
	}
	typed := tla.Function(entries)
	return typed, len(slices.CompactFunc(typed.Keys(), tla.Value.Equal)) == len(keys)
}

// entry returns a function's key at a position, and the type of its value, or nil if t has no such key.
func (t *Type) entry(position int, key tla.Value, retype bool) (tla.Value, *Type) {
	switch t.Kind {
	case Map:
		if typed, fits := t.Key.conform(key, retype); fits {
			return typed, t.Elem
		}
	case Record:
		for _, field := range t.Fields {
			if name := tla.String(field.Name); matches(name, key, retype) {
				return name, field.Type
			}
		}
	case Tuple:
		if key.Equal(tla.Int(1 + position)) {
			return key, t.Fields[position].Type
		}
	case Sequence, Maybe:
		if t.Kind == Maybe && key.Equal(tla.Int(1)) || t.Kind == Sequence && key.Equal(tla.Int(t.Base+position)) {
			return key, t.Elem
		}
	}
	return key, nil
}

func (v Variant) hasTags(record tla.Value) bool {
	return !slices.ContainsFunc(v.Tags, func(tag Tag) bool {
		held, _ := record.At(tla.String(tag.Field))
		return !slices.ContainsFunc(tag.Literals, func(l Literal) bool { return l.Value().Equal(held) })
	})
}
