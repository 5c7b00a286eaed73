package typing

import (
	"slices"

	"github.com/tlacover/tlacover/go/internal/model/schema"
)

// adopt replaces each nameless type within *t by a known one that holds all its
// values, so that Send("a") takes the type of the variable that "a" goes into.
func adopt(t **schema.Type, known []schema.Field) {
	if isNameable(*t) {
		// A type with a name of its own gives way only to its equal.
		isEnough := func(candidate *schema.Type) bool {
			return candidate.Kind == (*t).Kind && holds(candidate, *t) &&
				((*t).Name == "" || candidate.Name != "" && holds(*t, candidate))
		}
		var found *schema.Type
		for _, field := range known {
			field.Type.Walk(func(candidate *schema.Type) {
				if found == nil && isEnough(candidate) {
					found = candidate
				}
			})
		}
		if found != nil {
			*t = found
			return
		}
	}
	// A union's variants must stay as distinct as they are.
	if (*t).Kind != schema.Union {
		for _, part := range (*t).Parts() {
			adopt(part, known)
		}
	}
}

// holds reports whether every value of inner is one of outer. It may say no in doubt.
func holds(outer, inner *schema.Type) bool {
	switch {
	case inner.Kind == schema.Union:
		return !slices.ContainsFunc(inner.Variants, func(v schema.Variant) bool { return !holds(outer, v.Type) })
	case outer.Kind == schema.Union:
		return slices.ContainsFunc(outer.Variants, func(v schema.Variant) bool { return holds(v.Type, inner) })
	case outer.Kind == schema.Optional && inner.Kind == schema.Optional:
		return *outer.None == *inner.None && holds(outer.Elem, inner.Elem)
	case outer.Kind == schema.Optional:
		return holds(outer.Elem, inner)
	case outer.Kind == schema.String && inner.Kind == schema.Enum:
		return !inner.Model
	case outer.Kind != inner.Kind || outer.Base != inner.Base || len(outer.Fields) != len(inner.Fields):
		return false
	case outer.Kind == schema.Enum:
		isForeign := func(member string) bool { return !slices.Contains(outer.Members, member) }
		return outer.Model == inner.Model && !slices.ContainsFunc(inner.Members, isForeign) &&
			(!inner.Open || outer.Open && outer.Name == inner.Name)
	case outer.Kind == schema.Record:
		return !slices.ContainsFunc(inner.Fields, func(f schema.Field) bool {
			return !slices.ContainsFunc(outer.Fields, func(g schema.Field) bool { return f.Name == g.Name && holds(g.Type, f.Type) })
		})
	}
	innerParts := inner.Parts()
	for i, part := range outer.Parts() {
		if !holds(*part, *innerParts[i]) {
			return false
		}
	}
	return true
}
