package typing

import (
	"slices"

	"github.com/tlacover/tlacover/go/internal/model/form"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/internal/spec/streampb"
)

// A compound is a set or function in the making. Its Type has no parts yet.
type compound struct {
	choice
	keys, elems []*shape
	fields      [][]*shape // for each of Type.Fields
	taken       []values.Ref
	written     []form.Form
}

// resolveCompounds returns a choice for each form of set and function that the
// alternatives, the values or the text have.
func (r *resolver) resolveCompounds(alternatives []alternative, taken []values.Ref, written []form.Form, hint []string, depth int) []choice {
	compounds := merge(alternatives)
	if strays, strayForms := r.distribute(compounds, taken), distributeForms(compounds, written); len(strays)+len(strayForms) > 0 {
		compounds = merge(slices.Concat(alternatives, flatten(r.infer(strays, strayForms), nil)))
		r.distribute(compounds, taken)
		distributeForms(compounds, written)
	}
	choices := make([]choice, len(compounds))
	for i, c := range compounds {
		r.resolveParts(c, hint, depth+1)
		choices[i] = c.choice
	}
	return choices
}

// distribute gives each value to the first compound that it fits, and returns the rest.
func (r *resolver) distribute(compounds []*compound, taken []values.Ref) (strays []values.Ref) {
	for _, value := range taken {
		i := slices.IndexFunc(compounds, func(c *compound) bool { return c.Fits(r.table, value) })
		if i < 0 {
			strays = append(strays, value)
		} else {
			compounds[i].taken = append(compounds[i].taken, value)
		}
	}
	return strays
}

func (r *resolver) resolveParts(c *compound, hint []string, depth int) {
	t := c.Type
	if t.Kind == schema.Record || t.Kind == schema.Tuple {
		t.Hint = hint
		for i, field := range t.Fields {
			position, fieldHint := i, suffixed(hint, "part")
			if t.Kind == schema.Record {
				position, fieldHint = t.FieldPosition(field.Name), append(slices.Clip(hint), field.Name)
			}
			var taken distinct
			for _, value := range c.taken {
				taken.add(r.table.Elements(value)[position])
			}
			var written []*form.Type
			for _, f := range c.written {
				written = append(written, f.Parts[position])
			}
			t.Fields[i].Type = r.resolve(c.fields[i], evidence{taken.refs, written}, fieldHint, depth)
		}
		return
	}

	var keys, elems distinct
	for _, value := range c.taken {
		elements := r.table.Elements(value)
		elems.add(elements...)
		for i := 0; t.Kind == schema.Map && i < len(elements); i++ {
			keys.add(r.table.Key(value, i))
		}
	}
	writtenKeys, writtenElems := c.writtenParts()
	if t.Kind == schema.Map {
		t.Key = r.resolve(c.keys, evidence{keys.refs, writtenKeys}, suffixed(hint, "key"), depth)
	}
	// In pc \in [Node -> S], S is what a pc is; in log \in Seq(S), it is not what a log is.
	if t.Kind == schema.Set || t.Kind == schema.Sequence && t.Base == 1 {
		hint = suffixed(hint, "item")
	}
	t.Elem = r.resolve(c.elems, evidence{elems.refs, writtenElems}, hint, depth)
}

// merge joins the alternatives that one Go type must hold, and puts the most
// particular first.
func merge(alternatives []alternative) []*compound {
	var records, tuples, sets, sequences, maps []*compound
	for _, a := range alternatives {
		c := &compound{choice: choice{from: []alternative{a}}}
		parts := a.GetParts()
		switch a.GetKind() {
		case streampb.Shape_SET:
			c.Type, c.elems = &schema.Type{Kind: schema.Set}, parts
			sets = join(sets, c, func(*compound) bool { return true })
		case streampb.Shape_SEQUENCE:
			c.Type, c.elems = &schema.Type{Kind: schema.Sequence, Base: int(a.GetBase())}, parts
			sequences = join(sequences, c, func(other *compound) bool { return other.Type.Base == c.Type.Base })
		case streampb.Shape_FUNCTION:
			c.Type = &schema.Type{Kind: schema.Map}
			if len(parts) == 2 {
				c.keys, c.elems = parts[:1], parts[1:]
			}
			maps = join(maps, c, func(*compound) bool { return true })
		case streampb.Shape_TUPLE:
			c.Type = &schema.Type{Kind: schema.Tuple, Fields: make([]schema.Field, len(parts))}
			c.fields = slices.Collect(slices.Chunk(parts, 1))
			tuples = join(tuples, c, func(other *compound) bool { return len(other.fields) == len(parts) })
		case streampb.Shape_RECORD:
			if len(parts) > 0 && len(parts) == len(a.GetFields()) {
				c.Type, c.fields = &schema.Type{Kind: schema.Record}, slices.Collect(slices.Chunk(parts, 1))
				for _, name := range a.GetFields() {
					c.Type.Fields = append(c.Type.Fields, schema.Field{Name: name})
				}
				records = join(records, c, func(other *compound) bool {
					return haveSameFields(c, other) && len(tagsAgainst(c, other)) == 0
				})
			}
		}
	}
	for _, record := range records {
		tag(record, records)
	}

	// A value such as <<>> or <<1, 2>> must have one form only.
	if len(sequences) > 1 && len(maps) == 0 {
		maps = []*compound{{choice: choice{Variant: schema.Variant{Type: &schema.Type{Kind: schema.Map}}}}}
	}
	if len(maps) > 0 {
		for _, c := range slices.Concat(sequences, tuples) {
			maps[0].swallow(c)
		}
		sequences, tuples = nil, nil
	}
	if len(sequences) > 0 {
		tuples = slices.DeleteFunc(tuples, func(c *compound) bool {
			overlaps := sequences[0].Type.Base == 1 || len(c.fields) == 0
			if overlaps {
				sequences[0].swallow(c)
			}
			return overlaps
		})
	}
	return slices.Concat(records, tuples, sets, sequences, maps)
}

// join merges c with every compound in the list that matches it.
func join(list []*compound, c *compound, matches func(*compound) bool) []*compound {
	for {
		i := slices.IndexFunc(list, matches)
		if i < 0 {
			return append(list, c)
		}
		earlier := *list[i]
		list = slices.Delete(list, i, i+1)
		earlier.from = slices.Concat(earlier.from, c.from)
		earlier.keys = slices.Concat(earlier.keys, c.keys)
		earlier.elems = slices.Concat(earlier.elems, c.elems)
		for i, field := range earlier.Type.Fields {
			theirs := i
			if earlier.Type.Kind == schema.Record {
				theirs = c.fieldIndex(field.Name)
			}
			earlier.fields[i] = slices.Concat(earlier.fields[i], c.fields[theirs])
		}
		*c = earlier
	}
}

// swallow makes a map or sequence hold a sequence or tuple too.
func (c *compound) swallow(other *compound) {
	c.elems = slices.Concat(c.elems, other.elems, slices.Concat(other.fields...))
	if other.Type.Kind == schema.Sequence || len(other.fields) > 0 {
		c.keys = slices.Concat(c.keys, []*shape{{Kind: streampb.Shape_INTEGER}})
	}
}

func (c *compound) fieldIndex(name string) int {
	return slices.IndexFunc(c.Type.Fields, func(f schema.Field) bool { return f.Name == name })
}

func haveSameFields(a, b *compound) bool {
	lacks := func(c *compound) func(schema.Field) bool {
		return func(f schema.Field) bool { return c.fieldIndex(f.Name) < 0 }
	}
	return !slices.ContainsFunc(a.Type.Fields, lacks(b)) && !slices.ContainsFunc(b.Type.Fields, lacks(a))
}

// tag notes the fields that tell a record from others with the same fields.
func tag(record *compound, all []*compound) {
	for _, other := range all {
		if other == record || !haveSameFields(record, other) {
			continue
		}
		first := tagsAgainst(record, other)[0]
		if !slices.ContainsFunc(record.Tags, func(t schema.Tag) bool { return t.Field == first.Field }) {
			record.Tags = append(record.Tags, first)
		}
	}
}

// tagsAgainst returns the fields in which two records list literals and share none.
func tagsAgainst(record, other *compound) []schema.Tag {
	var tags []schema.Tag
	for i, field := range record.Type.Fields {
		ours, theirs := listedLiterals(record.fields[i]), listedLiterals(other.fields[other.fieldIndex(field.Name)])
		isShared := func(l schema.Literal) bool { return slices.Contains(theirs, l) }
		if len(ours) > 0 && len(theirs) > 0 && !slices.ContainsFunc(ours, isShared) {
			tags = append(tags, schema.Tag{Field: field.Name, Literals: ours})
		}
	}
	return tags
}

// listedLiterals returns the strings and model values that the shapes list, or nil
// if they allow anything else.
func listedLiterals(shapes []*shape) []schema.Literal {
	var literals []schema.Literal
	for _, s := range shapes {
		alternatives := flatten([]*shape{s}, nil)
		if len(alternatives) == 0 {
			return nil
		}
		for _, a := range alternatives {
			switch {
			case a.Literal != nil && a.GetKind() == streampb.Shape_STRING:
				literals = append(literals, schema.Literal{Kind: schema.StringLiteral, Text: a.GetLiteral()})
			case a.Literal != nil && a.GetKind() == streampb.Shape_MODEL_VALUE:
				literals = append(literals, schema.Literal{Kind: schema.ModelLiteral, Text: a.GetLiteral()})
			default:
				return nil
			}
		}
	}
	return literals
}
