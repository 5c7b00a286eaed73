package results

import (
	"slices"

	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/model/values"
)

// Retype makes a variable the last parameter of every action, given labels that end with its values.
func Retype(s *schema.Schema, column int, moved *graph.Graph) {
	variable := s.Variables[column]
	s.Variables = slices.Delete(s.Variables, column, column+1)
	taken := make([][]values.Ref, len(s.Actions))
	for _, label := range moved.Labels {
		taken[label.Action] = append(taken[label.Action], label.Result())
	}
	for i := range s.Actions {
		result := schema.Field{Name: variable.Name, Type: narrowed(variable.Type, moved.Values, taken[i]), Result: true}
		s.Actions[i].Parameters = append(s.Actions[i].Parameters, result)
	}
}

// narrowed returns the one variant of a union that all the results have, if there is one. It stays optional if some are none.
func narrowed(t *schema.Type, table *values.Table, results []values.Ref) *schema.Type {
	union, isOptional := t, false
	if t.Kind == schema.Optional {
		union = t.Elem
	}
	var only *schema.Type
	for _, r := range results {
		if t.Kind == schema.Optional && t.None.Is(table, r) {
			isOptional = true
			continue
		}
		i := slices.IndexFunc(union.Variants, func(v schema.Variant) bool { return v.Fits(table, r) })
		if i < 0 || only != nil && only != union.Variants[i].Type {
			return t
		}
		only = union.Variants[i].Type
	}
	switch {
	case only == nil:
		return t
	case isOptional:
		return &schema.Type{Kind: schema.Optional, Elem: only, None: t.None}
	}
	return only
}
