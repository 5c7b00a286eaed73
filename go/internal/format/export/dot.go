package export

import (
	"fmt"
	"iter"
	"strings"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/model/notation"
)

// Graphviz reads escapes and HTML entities within a quoted string.
var dotEscaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;", "\n", `\l`)

// DOT writes the states and edges that the paths use, each once, for Graphviz.
func (w Writer) DOT(paths iter.Seq[cover.Path]) {
	g := w.Graph
	hasState, hasEdge := make([]bool, g.NumStates()), make([]bool, len(g.Target))
	writeState := func(state uint32) {
		if hasState[state] {
			return
		}
		hasState[state] = true
		var label, style string
		for i, value := range g.Values.Values(g.State(state)) {
			label += fmt.Sprintf("%s = %s\n", w.Schema.Variables[i].Name, value)
		}
		if int(state) < len(g.Initial) {
			style = ", peripheries=2"
		}
		fmt.Fprintf(w.Out, "  %d [label=\"%s\"%s];\n", state, dotEscaper.Replace(label), style)
	}

	w.Out.WriteString("digraph cover {\n  node [shape=box];\n")
	for path := range paths {
		state := path.Start
		writeState(state)
		for _, edge := range path.Edges {
			if !hasEdge[edge] {
				hasEdge[edge] = true
				writeState(g.Target[edge])
				label := dotEscaper.Replace(notation.Label(g.Values, w.Schema, g.Label(edge)))
				fmt.Fprintf(w.Out, "  %d -> %d [label=\"%s\"];\n", state, g.Target[edge], label)
			}
			state = g.Target[edge]
		}
	}
	w.Out.WriteString("}\n")
}
