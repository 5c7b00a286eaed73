package schema

import (
	"slices"

	"github.com/tlacover/tlacover/go/internal/model/values"
)

// A Checker tells whether bindings can decode a table's values as one type. It looks at each value once.
type Checker struct {
	of      *Type
	parts   []*Checker
	fitting values.Seen
}

// NewChecker is for one table and one goroutine.
func NewChecker(t *Type) *Checker {
	c := &Checker{of: t}
	for _, part := range t.Parts() {
		c.parts = append(c.parts, NewChecker(*part))
	}
	return c
}

// Fits may be asked again only while it has reported true.
func (c *Checker) Fits(table *values.Table, r values.Ref) bool {
	t := c.of
	switch {
	case t.Kind == Generic, t.Kind == Optional && t.None.Is(table, r):
		return true
	case t.Kind == Optional:
		return c.parts[0].Fits(table, r)
	case t.Kind != Union && t.Kind != Maybe && len(c.parts) == 0:
		return Variant{Type: t}.Fits(table, r)
	case !r.IsSmallInt() && !c.fitting.Add(r):
		return true
	case t.Kind == Union:
		at := slices.IndexFunc(t.Variants, func(v Variant) bool { return v.Fits(table, r) })
		return at >= 0 && c.parts[at].Fits(table, r)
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
	return true
}
