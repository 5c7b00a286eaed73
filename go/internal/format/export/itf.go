package export

import (
	"bufio"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/tlacover/tlacover/go/internal/format/itf"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/model/values"
)

// ITF writes traces in the Informal Trace Format, one after another.
func ITF(out io.Writer, meta trace.Meta, traces ...trace.Trace) error {
	w := beginITF(out, meta, false)
	return w.itfStates(traces, func(step *trace.Step) {
		action := w.Schema.Actions[step.Label.Action]
		w.itfLabel(step.Label, len(action.Inputs()))
		if step.IsRefusal {
			w.Out.WriteString(`,"refused":"true"`)
			return
		}
		if result := action.Result(); result != nil {
			w.metaMember("result", func(inner Writer) { inner.itf(result.Type, step.Label.Result()) })
		}
		if step.IsAmbiguous {
			w.Out.WriteString(`,"ambiguous":"true"`)
		}
	})
}

// Counterexample writes a failed model's trace as ITF. In the schema, every pick must be Repeated,
// and a step whose label is not known has an action without a name.
func Counterexample(out io.Writer, meta trace.Meta, t trace.Trace) error {
	w := beginITF(out, meta, true)
	return w.itfStates([]trace.Trace{t}, func(step *trace.Step) {
		action := w.Schema.Actions[step.Label.Action]
		arguments := slices.IndexFunc(action.Parameters, func(f schema.Field) bool { return f.Repeated })
		if arguments < 0 {
			arguments = len(action.Parameters)
		}
		if action.Name != "" {
			w.itfLabel(step.Label, arguments)
		}
	})
}

func beginITF(out io.Writer, meta trace.Meta, isCounterexample bool) Writer {
	s := meta.Schema
	w := Writer{bufio.NewWriter(out), &graph.Graph{Values: meta.Values, Constants: meta.Constants}, s}
	w.Out.WriteString(`{"#meta":{"format":"ITF","source":`)
	w.text(meta.Module + ".tla")
	w.Out.WriteString(`,"tlacover":"` + strconv.Itoa(itf.Version) + `"`)
	if isCounterexample {
		w.Out.WriteString(`,"counterexample":"true"`)
	}
	w.metaMember("modelValues", func(inner Writer) { inner.texts(meta.Values.ModelValues()) })
	w.metaMember("hidden", func(inner Writer) { inner.texts(meta.Hidden) })
	w.Out.WriteString(`},"params":`)
	w.list('[', len(s.Constants), ']', func(i int) { w.text(s.Constants[i].Name) })
	w.Out.WriteString(`,"vars":`)
	w.list('[', len(s.Variables), ']', func(i int) { w.text(s.Variables[i].Name) })
	return w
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

// itfStates ends the document.
func (w Writer) itfStates(traces []trace.Trace, describe func(*trace.Step)) error {
	w.Out.WriteString(`,"states":[`)
	index, loop := 0, ""
	for _, t := range traces {
		for number, step := range t {
			if index > 0 {
				w.Out.WriteByte(',')
			}
			w.Out.WriteString("\n" + `{"#meta":{"index":` + strconv.Itoa(index))
			if number > 0 {
				describe(&t[number])
			} else if index > 0 {
				w.Out.WriteString(`,"reset":"true"`)
			}
			w.Out.WriteByte('}')
			if index == 0 {
				w.itfFields(w.Schema.Constants, w.Graph.Constants)
			}
			w.itfFields(w.Schema.Variables, step.State)
			w.Out.WriteByte('}')
			if step.StartsLoop {
				loop = `,"loop":` + strconv.Itoa(index)
			}
			index++
		}
	}
	w.Out.WriteString("]" + loop + "}\n")
	return w.Out.Flush()
}

func (w Writer) texts(texts []string) {
	w.list('[', len(texts), ']', func(i int) { w.text(texts[i]) })
}

// itfLabel writes a label's parameters, and from firstPick on as picks.
func (w Writer) itfLabel(label *graph.Label, firstPick int) {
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
