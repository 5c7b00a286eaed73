package typing

import (
	"slices"

	"github.com/tlacover/tlacover/go/internal/model/form"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/internal/spec/streampb"
)

// An alternative is a shape that is not a union.
type alternative struct {
	*shape
	// The definitions that it is part of, innermost first.
	names []string
}

func flatten(shapes []*shape, enclosing []string) []alternative {
	var flat []alternative
	for _, s := range shapes {
		names := enclosing
		if s.GetName() != "" {
			names = slices.Concat([]string{s.GetName()}, enclosing)
		}
		switch s.GetKind() {
		case streampb.Shape_UNKNOWN:
		case streampb.Shape_UNION:
			flat = append(flat, flatten(s.GetParts(), names)...)
		default:
			flat = append(flat, alternative{s, names})
		}
	}
	return flat
}

// A choice is one variant of the type in the making, with where it came from.
type choice struct {
	schema.Variant
	from []alternative
}

// resolve returns a type that holds the shapes and the evidence.
func (r *resolver) resolve(shapes []*shape, e evidence, hint []string, depth int) *schema.Type {
	alternatives, written := flatten(shapes, nil), formsOf(e.written)
	if depth > form.MaxDepth || len(alternatives) == 0 && e.isEndless() {
		return &schema.Type{Kind: schema.Generic}
	}
	var atoms, compounds []values.Ref
	for _, value := range e.taken {
		if r.table.Kind(value) < values.Set {
			atoms = append(atoms, value)
		} else {
			compounds = append(compounds, value)
		}
	}
	scalars := r.gatherScalars(alternatives, atoms, r.withoutUnseenAtoms(written, e.taken))
	choices := r.resolveCompounds(alternatives, compounds, written, hint, depth)

	none := scalars.takeNone(len(choices))
	choices = append(scalars.choices(hint), choices...)
	if i := slices.IndexFunc(choices, isEmptyTuple); i >= 0 && none == nil && len(choices) > 1 {
		none = &schema.Literal{Kind: schema.EmptyLiteral}
		choices = slices.Delete(choices, i, i+1)
	}

	t := combine(choices, alternatives, hint)
	if none != nil {
		return &schema.Type{Kind: schema.Optional, Elem: t, None: none}
	}
	return t
}

// withoutUnseenAtoms leaves out each kind of atom that only the text allows, where every action has shown what it puts in a place. A protocol
// often keeps None out of a place in ways that the text does not show, and a driver for the plain type must go on compiling.
func (r *resolver) withoutUnseenAtoms(written []form.Form, taken []values.Ref) []form.Form {
	// One atom alone is likely to be the None.
	if !r.showsAllActions || len(taken) == 0 || len(taken) == 1 && r.table.Kind(taken[0]) < values.Set {
		return written
	}
	kinds := map[form.Kind]values.Kind{form.Bool: values.Bool, form.Int: values.Int, form.String: values.String, form.Model: values.ModelValue}
	return slices.DeleteFunc(slices.Clone(written), func(f form.Form) bool {
		kind, isAtom := kinds[f.Kind]
		isNone := f.Kind == form.Model && f.IsLiteral && r.domainOf[f.Text] == ""
		return isAtom && !slices.ContainsFunc(taken, func(value values.Ref) bool {
			return r.table.Kind(value) == kind && (!isNone || r.table.Text(value) == f.Text || r.domainOf[r.table.Text(value)] == "")
		})
	})
}

func isEmptyTuple(c choice) bool { return c.Type.Kind == schema.Tuple && len(c.Type.Fields) == 0 }

// combine names the choices and makes one type of them.
func combine(choices []choice, all []alternative, hint []string) *schema.Type {
	union := &schema.Type{Kind: schema.Union, Hint: hint}
	var used []alternative
	for _, c := range choices {
		if isNameable(c.Type) && c.Type.Name == "" {
			c.Type.Name = exactName(c.from, all)
		}
		union.Variants = append(union.Variants, c.Variant)
		used = append(used, c.from...)
	}
	switch len(choices) {
	case 0:
		return &schema.Type{Kind: schema.Generic}
	case 1:
		return choices[0].Type
	}
	union.Name = exactName(used, all)
	return union
}

func isNameable(t *schema.Type) bool {
	return t.Kind == schema.Enum || t.Kind == schema.Record || t.Kind == schema.Tuple || t.Kind == schema.Union
}

// exactName returns the innermost definition that consists of just the group, or "".
func exactName(group, all []alternative) string {
	if len(group) == 0 {
		return ""
	}
	count := func(alternatives []alternative, name string) (n int) {
		for _, a := range alternatives {
			if slices.Contains(a.names, name) {
				n++
			}
		}
		return n
	}
	for _, name := range group[0].names {
		if count(group, name) == len(group) && count(all, name) == len(group) {
			return name
		}
	}
	return ""
}

// suffixed returns the hint for a part of a collection: "log" becomes "log item".
func suffixed(hint []string, suffix string) []string {
	longer := slices.Clone(hint)
	longer[len(longer)-1] += " " + suffix
	return longer
}
