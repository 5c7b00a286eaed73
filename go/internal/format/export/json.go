// Package export writes a cover in formats that other tools read.
package export

import (
	"bufio"
	"encoding/json"
	"iter"
	"slices"
	"strconv"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/model/values"
)

// A Writer writes to Out. Errors come from Out's Flush.
type Writer struct {
	Out    *bufio.Writer
	Graph  *graph.Graph
	Schema *schema.Schema
}

// JSON writes the thesis's layout: the states, and executions that alternate
// state indexes and [action, parameters...].
func (w Writer) JSON(paths iter.Seq[cover.Path]) {
	g, s := w.Graph, w.Schema
	w.Out.WriteString(`{"actions":`)
	w.list('[', len(s.Actions), ']', func(i int) { w.text(s.Actions[i].Name) })
	w.Out.WriteString(",\n\"states\":")
	w.list('[', g.NumStates(), ']', func(state int) {
		w.Out.WriteByte('\n')
		w.list('{', g.Width, '}', func(i int) {
			w.key(s.Variables[i].Name)
			w.plain(s.Variables[i].Type, g.State(uint32(state))[i])
		})
	})
	w.Out.WriteString(",\n\"executions\":[")
	separator := "\n["
	for path := range paths {
		w.Out.WriteString(separator)
		separator = ",\n["
		w.number(int(path.Start))
		for _, edge := range path.Edges {
			label := g.Label(edge)
			w.Out.WriteString(",[")
			w.number(label.Action)
			for i, parameter := range label.Parameters {
				w.Out.WriteByte(',')
				w.plain(s.Actions[label.Action].Parameters[i].Type, parameter)
			}
			w.Out.WriteString("],")
			w.number(int(g.Target[edge]))
		}
		w.Out.WriteByte(']')
	}
	w.Out.WriteString("]}\n")
}

var generic = &schema.Type{Kind: schema.Generic}

// Value writes a value as JSON does.
func (w Writer) Value(t *schema.Type, r values.Ref) { w.plain(t, r) }

// plain writes a value as ordinary JSON. Its type decides whether a function is
// an array, an object or a list of pairs, so that a variable keeps one form.
func (w Writer) plain(t *schema.Type, r values.Ref) {
	table := w.Graph.Values
	if table.Kind(r) < values.Set {
		w.atom(r)
		return
	}
	elements := table.Elements(r)
	switch t.Kind {
	case schema.Optional:
		w.plain(t.Elem, r)
	case schema.Maybe:
		if len(elements) == 0 {
			w.Out.WriteString("null")
		} else {
			w.plain(t.Elem, elements[0])
		}
	case schema.Union:
		if i := slices.IndexFunc(t.Variants, func(v schema.Variant) bool { return v.Fits(table, r) }); i >= 0 {
			w.plain(t.Variants[i].Type, r)
		} else {
			w.plain(generic, r)
		}
	default:
		if (schema.Variant{Type: t}).Fits(table, r) {
			w.compound(t, r)
		} else {
			w.compound(w.guess(r), r)
		}
	}
}

func (w Writer) guess(r values.Ref) *schema.Type {
	switch {
	case w.Graph.Values.Kind(r) != values.Function:
		return &schema.Type{Kind: schema.Sequence, Elem: generic}
	case w.hasStringKeys(r):
		return &schema.Type{Kind: schema.Map, Key: &schema.Type{Kind: schema.String}, Elem: generic}
	}
	return &schema.Type{Kind: schema.Map, Key: generic, Elem: generic}
}

func (w Writer) compound(t *schema.Type, r values.Ref) {
	table := w.Graph.Values
	elements := table.Elements(r)
	switch {
	case t.Kind == schema.Record:
		w.list('{', len(elements), '}', func(i int) {
			w.key(t.Fields[i].Name)
			w.plain(t.Fields[i].Type, elements[t.FieldPosition(t.Fields[i].Name)])
		})
	case t.Kind == schema.Tuple:
		w.list('[', len(elements), ']', func(i int) { w.plain(t.Fields[i].Type, elements[i]) })
	case t.Kind != schema.Map:
		w.list('[', len(elements), ']', func(i int) { w.plain(t.Elem, elements[i]) })
	case t.Key.Kind == schema.String || t.Key.Kind == schema.Enum:
		w.list('{', len(elements), '}', func(i int) {
			w.key(table.Value(table.Key(r, i)).Text())
			w.plain(t.Elem, elements[i])
		})
	default:
		w.list('[', len(elements), ']', func(i int) {
			w.Out.WriteByte('[')
			w.plain(t.Key, table.Key(r, i))
			w.Out.WriteByte(',')
			w.plain(t.Elem, elements[i])
			w.Out.WriteByte(']')
		})
	}
}

func (w Writer) hasStringKeys(function values.Ref) bool {
	table := w.Graph.Values
	isOther := func(key values.Ref) bool { return table.Kind(key) != values.String }
	return !slices.ContainsFunc(table.Elements(table.Domain(function)), isOther)
}

func (w Writer) atom(r values.Ref) {
	switch table := w.Graph.Values; table.Kind(r) {
	case values.Bool:
		w.Out.WriteString(strconv.FormatBool(table.Bool(r)))
	case values.Int:
		w.number(table.Int(r))
	default:
		w.text(table.Text(r))
	}
}

func (w Writer) list(open byte, count int, end byte, item func(i int)) {
	w.Out.WriteByte(open)
	for i := range count {
		if i > 0 {
			w.Out.WriteByte(',')
		}
		item(i)
	}
	w.Out.WriteByte(end)
}

func (w Writer) number(n int) {
	w.Out.Write(strconv.AppendInt(w.Out.AvailableBuffer(), int64(n), 10))
}

func (w Writer) text(s string) {
	quoted, _ := json.Marshal(s) // A string always marshals.
	w.Out.Write(quoted)
}

func (w Writer) key(name string) {
	w.text(name)
	w.Out.WriteByte(':')
}
