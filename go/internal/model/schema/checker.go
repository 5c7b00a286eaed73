package schema

import (
	"slices"

	"github.com/tlacover/tlacover/go/internal/model/values"
)

// A Checker tells whether bindings can decode a table's values as one type. It looks at each value that fits once.
type Checker struct {
	of    *Type
	parts []*Checker
	// checksMembers is set for an enum whose values must be among its members.
	checksMembers bool
	fitting       values.Seen
}

// NewChecker is for one table and one goroutine. It lets an enum have new members, as a larger config may give it.
func NewChecker(t *Type) *Checker { return newChecker(t, false) }

func newChecker(t *Type, checksMembers bool) *Checker {
	c := &Checker{of: t, checksMembers: checksMembers && t.Kind == Enum && !t.Open}
	for _, part := range t.Parts() {
		c.parts = append(c.parts, newChecker(*part, checksMembers))
	}
	// Bindings leave out a variant's field that has one possible value, so they would not compare another.
	for i, variant := range t.Variants {
		for j, field := range variant.Type.Fields {
			if variant.Type.Kind == Record && field.Type.Kind == Enum && len(field.Type.Members) == 1 {
				c.parts[i].parts[j].checksMembers = !field.Type.Open
			}
		}
	}
	return c
}

// Fits reports whether the type holds a value.
func (c *Checker) Fits(table *values.Table, r values.Ref) bool {
	t := c.of
	switch {
	case t.Kind == Generic, t.Kind == Optional && t.None.Is(table, r):
		return true
	case t.Kind == Optional:
		return c.parts[0].Fits(table, r)
	case t.Kind == Union:
		at := slices.IndexFunc(t.Variants, func(v Variant) bool { return v.Fits(table, r) })
		return at >= 0 && c.parts[at].Fits(table, r)
	case len(c.parts) == 0:
		return Variant{Type: t}.Fits(table, r) && (!c.checksMembers || slices.Contains(t.Members, table.Text(r)))
	case table.Kind(r) < values.Set:
		return false
	case c.fitting.Has(r):
		return true
	case t.Kind == Maybe && (table.Kind(r) != values.Sequence || len(table.Elements(r)) > 1), t.Kind != Maybe && !(Variant{Type: t}).Fits(table, r):
		return false
	}
	elements := table.Elements(r)
	for i, element := range elements {
		part := c.parts[len(c.parts)-1]
		switch t.Kind {
		case Tuple:
			part = c.parts[i]
		case Record:
			part, element = c.parts[i], elements[t.FieldPosition(t.Fields[i].Name)]
		case Map:
			if !c.parts[0].Fits(table, table.Key(r, i)) {
				return false
			}
		}
		if !part.Fits(table, element) {
			return false
		}
	}
	c.fitting.Add(r)
	return true
}
