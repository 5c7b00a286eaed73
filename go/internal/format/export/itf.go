package export

import (
	"bufio"
	"slices"
	"strconv"
	"strings"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/format/itf"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/notation"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/model/values"
)

// NoLoop is the loop of a finite counterexample.
const NoLoop = -1

// ITF writes paths in the Informal Trace Format, one after another.
func (w Writer) ITF(module string, hidden []string, isAmbiguous func(source, edge uint32) bool, paths ...cover.Path) {
	w.itfHead(module, hidden, false)
	w.itfStates(paths, func(source, edge uint32) {
		label := w.Graph.Label(edge)
		action := w.Schema.Actions[label.Action]
		w.itfLabel(edge, len(action.Inputs()))
		if graph.IsRefusal(edge) {
			w.Out.WriteString(`,"refused":"true"`)
			return
		}
		if result := action.Result(); result != nil {
			w.metaMember("result", func(inner Writer) { inner.itf(result.Type, label.Result()) })
		}
		if isAmbiguous(source, edge) {
			w.Out.WriteString(`,"ambiguous":"true"`)
		}
	})
	w.Out.WriteString("}\n")
}

// Counterexample writes TLC's trace as ITF. In the schema, every pick must be Repeated,
// and a step whose label is not known has an action without a name.
func (w Writer) Counterexample(module string, hidden []string, path cover.Path, loop int) {
	w.itfHead(module, hidden, true)
	w.itfStates([]cover.Path{path}, func(_, edge uint32) {
		action := w.Schema.Actions[w.Graph.Label(edge).Action]
		arguments := slices.IndexFunc(action.Parameters, func(f schema.Field) bool { return f.Repeated })
		if arguments < 0 {
			arguments = len(action.Parameters)
		}
		if action.Name != "" {
			w.itfLabel(edge, arguments)
		}
	})
	if loop != NoLoop {
		w.Out.WriteString(`,"loop":` + strconv.Itoa(loop))
	}
	w.Out.WriteString("}\n")
}

func (w Writer) itfHead(module string, hidden []string, isCounterexample bool) {
	s := w.Schema
	w.Out.WriteString(`{"#meta":{"format":"ITF","source":`)
	w.text(module + ".tla")
	w.Out.WriteString(`,"tlacover":"` + strconv.Itoa(itf.Version) + `"`)
	if isCounterexample {
		w.Out.WriteString(`,"counterexample":"true"`)
	}
	w.metaMember("modelValues", func(inner Writer) { inner.texts(w.Graph.Values.ModelValues()) })
	w.metaMember("hidden", func(inner Writer) { inner.texts(hidden) })
	w.Out.WriteString(`},"params":`)
	w.list('[', len(s.Constants), ']', func(i int) { w.text(s.Constants[i].Name) })
	w.Out.WriteString(`,"vars":`)
	w.list('[', len(s.Variables), ']', func(i int) { w.text(s.Variables[i].Name) })
}

// metaMember puts JSON inside a string, since the Rust crate itf allows nothing else in a #meta.
func (w Writer) metaMember(name string, write func(inner Writer)) {
	var text strings.Builder
	inner := Writer{Out: bufio.NewWriterSize(&text, 256), Graph: w.Graph, Schema: w.Schema}
	write(inner)
	inner.Out.Flush() // A strings.Builder takes every write.
	w.Out.WriteByte(',')
	w.key(name)
	w.text(text.String())
}

func (w Writer) itfStates(paths []cover.Path, describeStep func(source, edge uint32)) {
	g, s := w.Graph, w.Schema
	w.Out.WriteString(`,"states":[`)
	index := 0
	for _, path := range paths {
		for step := range len(path.Edges) + 1 {
			if index > 0 {
				w.Out.WriteByte(',')
			}
			w.Out.WriteString("\n" + `{"#meta":{"index":` + strconv.Itoa(index))
			if step > 0 {
				describeStep(notation.StateAfter(g, path.Start, path.Edges[:step-1]), path.Edges[step-1])
			} else if index > 0 {
				w.Out.WriteString(`,"reset":"true"`)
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
	w.Out.WriteByte(']')
}

func (w Writer) texts(texts []string) {
	w.list('[', len(texts), ']', func(i int) { w.text(texts[i]) })
}

// itfLabel writes a label's parameters, and from firstPick on as picks.
func (w Writer) itfLabel(edge uint32, firstPick int) {
	label := w.Graph.Label(edge)
	action := w.Schema.Actions[label.Action]
	member := func(name string, from, to int) {
		w.metaMember(name, func(inner Writer) {
			inner.list('[', to-from, ']', func(i int) { inner.itf(action.Parameters[from+i].Type, label.Parameters[from+i]) })
		})
	}
	w.Out.WriteString(`,"action":`)
	w.text(action.Name)
	member("parameters", 0, firstPick)
	if firstPick < len(action.Inputs()) {
		member("picks", firstPick, len(action.Inputs()))
	}
}

func (w Writer) itfFields(fields []schema.Field, refs []values.Ref) {
	for i, r := range refs {
		w.Out.WriteByte(',')
		w.key(fields[i].Name)
		w.itf(fields[i].Type, r)
	}
}
