package schema

import (
	"slices"

	"github.com/tlacover/tlacover/go/internal/model/values"
)

// Fits reports whether a value has the variant's outermost form and tags. The
// bindings' own test, which works on Refs alone, must agree with it.
func (v Variant) Fits(table *values.Table, r values.Ref) bool {
	kind := table.Kind(r)
	switch v.Type.Kind {
	case Bool:
		return kind == values.Bool
	case Int:
		return kind == values.Int
	case String, Enum:
		return kind == values.String && !v.Type.Model || kind == values.ModelValue && v.Type.Model
	case Set:
		return kind == values.Set
	case Sequence:
		if v.Type.Base == 0 {
			return table.IsZeroBased(r)
		}
		return kind == values.Sequence
	case Map:
		return kind == values.Sequence || kind == values.Function
	case Tuple:
		return kind == values.Sequence && len(table.Elements(r)) == len(v.Type.Fields)
	case Record:
		return kind == values.Function && v.fitsRecord(table, r)
	}
	return false
}

func (v Variant) fitsRecord(table *values.Table, r values.Ref) bool {
	elements := table.Elements(r)
	if len(elements) != len(v.Type.Fields) {
		return false
	}
	for i := range elements {
		key := table.Key(r, i)
		isField := func(f Field) bool { return f.Name == table.Text(key) }
		if table.Kind(key) != values.String || !slices.ContainsFunc(v.Type.Fields, isField) {
			return false
		}
	}
	for _, tag := range v.Tags {
		position := v.Type.FieldPosition(tag.Field)
		isHeld := func(l Literal) bool { return l.Is(table, elements[position]) }
		if position >= len(elements) || !slices.ContainsFunc(tag.Literals, isHeld) {
			return false
		}
	}
	return true
}

// Is reports whether r is the literal.
func (l Literal) Is(table *values.Table, r values.Ref) bool {
	switch table.Kind(r) {
	case values.Int:
		return l.Kind == IntLiteral && l.Value().Int() == table.Int(r)
	case values.String:
		return l.Kind == StringLiteral && l.Text == table.Text(r)
	case values.ModelValue:
		return l.Kind == ModelLiteral && l.Text == table.Text(r)
	case values.Sequence:
		return l.Kind == EmptyLiteral && len(table.Elements(r)) == 0
	}
	return false
}
