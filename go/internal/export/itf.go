package export

import (
	"slices"
	"strconv"
	"strings"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/itf"
	"github.com/tlacover/tlacover/go/internal/notation"
	"github.com/tlacover/tlacover/go/internal/schema"
	"github.com/tlacover/tlacover/go/internal/values"
)

// ITF writes paths in the Informal Trace Format, one after another.
func (w Writer) ITF(module string, hidden []string, isAmbiguous func(source, edge uint32) bool, paths ...cover.Path) {
	g, s := w.Graph, w.Schema
	w.Out.WriteString(`{"#meta":{"format":"ITF","source":`)
	w.text(module + ".tla")
	w.Out.WriteString(`,"tlacover":` + strconv.Itoa(itf.Version) + `,"modelValues":`)
	w.texts(g.Values.ModelValues())
	w.Out.WriteString(`,"hidden":`)
	w.texts(hidden)
	w.Out.WriteString(`},"params":`)
	w.list('[', len(s.Constants), ']', func(i int) { w.text(s.Constants[i].Name) })
	w.Out.WriteString(`,"vars":`)
	w.list('[', g.Width, ']', func(i int) { w.text(s.Variables[i].Name) })
	w.Out.WriteString(`,"states":[`)
	index := 0
	for _, path := range paths {
		for step := range len(path.Edges) + 1 {
			if index > 0 {
				w.Out.WriteByte(',')
			}
			w.Out.WriteString("\n" + `{"#meta":{"index":` + strconv.Itoa(index))
			if step > 0 {
				edge := path.Edges[step-1]
				w.itfLabel(edge, isAmbiguous(notation.StateAfter(g, path.Start, path.Edges[:step-1]), edge))
			} else if index > 0 {
				w.Out.WriteString(`,"reset":true`)
			}
			w.Out.WriteByte('}')
			if index == 0 {
				w.itfFields(s.Constants, g.Constants)
			}
			w.itfFields(s.Variables, g.State(notation.StateAfter(g, path.Start, path.Edges[:step])))
			w.Out.WriteByte('}')
			index++
		}
	}
	w.Out.WriteString("]}\n")
}

func (w Writer) texts(texts []string) {
	w.list('[', len(texts), ']', func(i int) { w.text(texts[i]) })
}

func (w Writer) itfLabel(edge uint32, isAmbiguous bool) {
	label := w.Graph.Label(edge)
	w.Out.WriteString(`,"action":`)
	w.text(w.Schema.Actions[label.Action].Name)
	w.Out.WriteString(`,"parameters":`)
	w.itfList(label.Parameters)
	if isAmbiguous {
		w.Out.WriteString(`,"ambiguous":true`)
	}
}

func (w Writer) itfFields(fields []schema.Field, refs []values.Ref) {
	for i, r := range refs {
		w.Out.WriteByte(',')
		w.key(fields[i].Name)
		w.itf(r)
	}
}

func (w Writer) itfList(refs []values.Ref) {
	w.list('[', len(refs), ']', func(i int) { w.itf(refs[i]) })
}

func (w Writer) itf(r values.Ref) {
	switch table := w.Graph.Values; table.Kind(r) {
	case values.Int:
		w.Out.WriteString(`{"#bigint":"` + strconv.Itoa(table.Int(r)) + `"}`)
	case values.Set:
		w.Out.WriteString(`{"#set":`)
		w.itfList(table.Elements(r))
		w.Out.WriteByte('}')
	case values.Sequence:
		w.itfList(table.Elements(r))
	case values.Function:
		keys, elements := table.Elements(table.Domain(r)), table.Elements(r)
		isReserved := func(key values.Ref) bool { return strings.HasPrefix(table.Text(key), "#") }
		if w.hasStringKeys(r) && !slices.ContainsFunc(keys, isReserved) {
			w.list('{', len(keys), '}', func(i int) {
				w.key(table.Text(keys[i]))
				w.itf(elements[i])
			})
			return
		}
		w.Out.WriteString(`{"#map":`)
		w.list('[', len(keys), ']', func(i int) { w.itfList([]values.Ref{keys[i], elements[i]}) })
		w.Out.WriteByte('}')
	default:
		w.atom(r)
	}
}
