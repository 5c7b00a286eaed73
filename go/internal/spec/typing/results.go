package typing

import (
	"slices"

	"github.com/tlacover/tlacover/go/internal/model/form"
	"github.com/tlacover/tlacover/go/internal/model/schema"
)

var kindOfAtom = map[form.Kind]schema.LiteralKind{
	form.Int: schema.IntLiteral, form.String: schema.StringLiteral, form.Model: schema.ModelLiteral,
}

// WidenResult is for an action's result whose type was narrowed from the whole variable's by a sample.
// It gives back the None, or all the variants, if the text says that the action may return them.
func WidenResult(narrowed, whole *schema.Type, written *form.Type) *schema.Type {
	union, only := whole, narrowed
	if whole.Kind == schema.Optional {
		union = whole.Elem
	}
	if narrowed.Kind == schema.Optional {
		only = narrowed.Elem
	}
	for _, f := range formsOf([]*form.Type{written}) {
		if whole.Kind == schema.Optional && isNone(f, *whole.None) {
			narrowed = &schema.Type{Kind: schema.Optional, Elem: only, None: whole.None}
		} else if slices.ContainsFunc(union.Variants, func(v schema.Variant) bool { return v.Type != only && mayFit(f, v) }) {
			return whole
		}
	}
	if only == union && narrowed.Kind == whole.Kind {
		return whole
	}
	return narrowed
}

func isNone(f form.Form, none schema.Literal) bool {
	if none.Kind == schema.EmptyLiteral {
		return f.Kind == form.Tuple && len(f.Parts) == 0
	}
	return f.IsLiteral && kindOfAtom[f.Kind] == none.Kind && f.Text == none.Text
}

func mayFit(f form.Form, v schema.Variant) bool {
	switch v.Type.Kind {
	case schema.Bool:
		return f.Kind == form.Bool
	case schema.Int:
		return f.Kind == form.Int
	case schema.String, schema.Enum:
		return f.Kind == form.String && !v.Type.Model || f.Kind == form.Model && v.Type.Model
	}
	takes, _ := (&compound{choice: choice{Variant: v}}).takes(f)
	return takes
}
