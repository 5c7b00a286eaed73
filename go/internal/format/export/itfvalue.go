package export

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/model/values"
)

// itf writes a value as ITF. Its type decides the form of a function, so that a variable keeps one form.
func (w Writer) itf(t *schema.Type, r values.Ref) {
	table := w.Graph.Values
	switch kind := table.Kind(r); {
	case kind == values.Int:
		w.Out.WriteString(`{"#bigint":"` + strconv.Itoa(table.Int(r)) + `"}`)
	case kind < values.Set:
		w.atom(r)
	default:
		w.itfCompound(formOf(table, t, r), r)
	}
}

// formOf returns the set, sequence, tuple, record or map within t that a set or function belongs to.
func formOf(table *values.Table, t *schema.Type, r values.Ref) *schema.Type {
	fits := func(v schema.Variant) bool { return v.Fits(table, r) }
	variant := slices.IndexFunc(t.Variants, fits)
	switch {
	case t.Kind == schema.Optional && !t.None.Is(table, r):
		return formOf(table, t.Elem, r)
	case t.Kind == schema.Maybe && table.Kind(r) == values.Sequence:
		return &schema.Type{Kind: schema.Sequence, Base: 1, Elem: t.Elem}
	case variant >= 0:
		return t.Variants[variant].Type
	case fits(schema.Variant{Type: t}):
		return t
	case table.Kind(r) == values.Set:
		return &schema.Type{Kind: schema.Set, Elem: generic}
	case table.Kind(r) == values.Sequence:
		return &schema.Type{Kind: schema.Sequence, Base: 1, Elem: generic}
	}
	return &schema.Type{Kind: schema.Map, Key: generic, Elem: generic}
}

func (w Writer) itfCompound(t *schema.Type, r values.Ref) {
	table := w.Graph.Values
	elements := table.Elements(r)
	element := func(i int) {
		elementType := t.Elem
		switch t.Kind {
		case schema.Tuple:
			elementType = t.Fields[i].Type
		case schema.Record:
			name := table.Text(table.Key(r, i))
			elementType = t.Fields[slices.IndexFunc(t.Fields, func(f schema.Field) bool { return f.Name == name })].Type
		}
		w.itf(elementType, elements[i])
	}
	tagged := func(tag string, item func(i int)) {
		w.Out.WriteString(`{"` + tag + `":`)
		w.list('[', len(elements), ']', item)
		w.Out.WriteByte('}')
	}
	switch {
	case t.Kind == schema.Set:
		tagged("#set", element)
	case t.Kind == schema.Tuple:
		tagged("#tup", element)
	case t.Kind == schema.Sequence && t.Base == 1:
		w.list('[', len(elements), ']', element)
	case t.Kind == schema.Record && canBeObject(t.Fields):
		w.list('{', len(elements), '}', func(i int) {
			w.key(table.Text(table.Key(r, i)))
			element(i)
		})
	default:
		keyType := generic
		if t.Kind == schema.Map {
			keyType = t.Key
		}
		tagged("#map", func(i int) {
			w.Out.WriteByte('[')
			w.itf(keyType, table.Key(r, i))
			w.Out.WriteByte(',')
			element(i)
			w.Out.WriteByte(']')
		})
	}
}

var (
	publicIdentifier = regexp.MustCompile(`^[A-Za-z]\w*$`)
	pythonKeywords   = strings.Fields(`False None True and as assert async await break class continue def del elif else
		except finally for from global if import in is lambda nonlocal not or pass raise return try while with yield`)
)

// canBeObject reports whether itf-py can read a record as an object. It makes a namedtuple of
// one, and takes the fields tag and value for a variant, which fails on most values.
func canBeObject(fields []schema.Field) bool {
	isOdd := func(f schema.Field) bool {
		return !publicIdentifier.MatchString(f.Name) || slices.Contains(pythonKeywords, f.Name)
	}
	isOrdinary := func(f schema.Field) bool { return f.Name != "tag" && f.Name != "value" }
	return !slices.ContainsFunc(fields, isOdd) && (len(fields) != 2 || slices.ContainsFunc(fields, isOrdinary))
}
