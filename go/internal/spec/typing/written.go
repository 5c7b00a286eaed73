package typing

import (
	"slices"

	"github.com/tlacover/tlacover/go/internal/model/form"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/model/values"
)

// evidence is what a type must hold besides its shapes: the distinct values of a graph, and those that the text allows.
type evidence struct {
	taken   []values.Ref
	written []*form.Type
}

// formsOf leaves out what tells nothing. A type may be nil.
func formsOf(types []*form.Type) (forms []form.Form) {
	for i, t := range types {
		if t != nil && slices.Index(types, t) == i {
			forms = append(forms, t.Forms...)
		}
	}
	return slices.DeleteFunc(forms, func(f form.Form) bool { return f.Kind <= form.Endless })
}

// isEndless reports whether the text nests a value without end, where the graph has stopped doing so.
func (e evidence) isEndless() bool {
	return len(e.taken) == 0 && slices.ContainsFunc(e.written, func(t *form.Type) bool { return t != nil && t.IsEndless })
}

// takes reports whether some of a form's values fit the compound, and isWhole whether all do.
func (c *compound) takes(f form.Form) (takes, isWhole bool) {
	switch t := c.Type; t.Kind {
	case schema.Set:
		takes = f.Kind == form.Set
	case schema.Map:
		takes = f.Kind >= form.Tuple
	case schema.Tuple:
		takes = f.Kind == form.Tuple && len(f.Parts) == len(t.Fields)
	case schema.Sequence:
		takes = f.Kind == form.Tuple && (t.Base == 1 || len(f.Parts) == 0) ||
			f.Kind == form.Sequence && t.Base == 1 || f.Kind == form.ZeroBased && t.Base == 0
	case schema.Record:
		takes = f.Kind == form.Record && len(f.Fields) == len(t.Fields) &&
			!slices.ContainsFunc(f.Fields, func(name string) bool { return c.fieldIndex(name) < 0 })
	}
	isWhole = takes
	for i := 0; takes && i < len(c.Tags); i++ {
		tag := c.Tags[i]
		isTagged := func(part form.Form) bool {
			return part.IsLiteral && slices.ContainsFunc(tag.Literals, func(l schema.Literal) bool { return l.Text == part.Text })
		}
		parts := formsOf(f.Parts[c.Type.FieldPosition(tag.Field):][:1])
		takes = slices.ContainsFunc(parts, isTagged)
		isWhole = isWhole && !slices.ContainsFunc(parts, func(part form.Form) bool { return !isTagged(part) })
	}
	return takes, isWhole
}

// distributeForms gives each form to the compounds that its values fit, and returns those that fit none.
func distributeForms(compounds []*compound, forms []form.Form) (strays []form.Form) {
	for _, f := range forms {
		isTaken := false
		for _, c := range compounds {
			takes, isWhole := c.takes(f)
			if takes {
				c.written, isTaken = append(c.written, f), true
			}
			if isWhole {
				break
			}
		}
		if !isTaken && f.Kind >= form.Set {
			strays = append(strays, f)
		}
	}
	return strays
}

// writtenParts returns the types of the keys and of the elements in the forms of a set, sequence or map.
func (c *compound) writtenParts() (keys, elems []*form.Type) {
	for _, f := range c.written {
		switch {
		case f.Kind == form.Map:
			keys, elems = append(keys, f.Parts[0]), append(elems, f.Parts[1])
			continue
		case f.Kind == form.Record:
			names := &form.Type{}
			for _, name := range f.Fields {
				names.Forms = append(names.Forms, form.Form{Kind: form.String, Text: name, IsLiteral: true})
			}
			keys = append(keys, names)
		case len(f.Parts) > 0:
			keys = append(keys, &form.Type{Forms: []form.Form{{Kind: form.Int}}})
		}
		elems = append(elems, f.Parts...)
	}
	return keys, elems
}
