package export

import (
	"slices"
	"strconv"
	"strings"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/notation"
	"github.com/tlacover/tlacover/go/internal/values"
)

// ITF writes one path in the Informal Trace Format, laid out as the plugin lays out a counterexample.
func (w Writer) ITF(module string, path cover.Path) {
	g, s := w.Graph, w.Schema
	w.Out.WriteString(`{"#meta":{"format":"ITF","source":`)
	w.text(module + ".tla")
	w.Out.WriteString(`},"vars":`)
	w.list('[', g.Width, ']', func(i int) { w.text(s.Variables[i].Name) })
	w.Out.WriteString(`,"states":`)
	w.list('[', len(path.Edges)+1, ']', func(step int) {
		w.Out.WriteString("\n" + `{"#meta":{"index":`)
		w.number(step)
		if step > 0 {
			label := g.Label(path.Edges[step-1])
			w.Out.WriteString(`,"action":`)
			w.text(s.Actions[label.Action].Name)
			w.Out.WriteString(`,"parameters":`)
			w.itfList(label.Parameters)
		}
		w.Out.WriteByte('}')
		for i, value := range g.State(notation.StateAfter(g, path.Start, path.Edges[:step])) {
			w.Out.WriteByte(',')
			w.key(s.Variables[i].Name)
			w.itf(value)
		}
		w.Out.WriteByte('}')
	})
	w.Out.WriteString("}\n")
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
