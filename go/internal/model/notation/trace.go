// Package notation writes labels, traces and differences in TLA+ notation.
package notation

import (
	"fmt"
	"strings"

	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
)

// Label returns an edge's label, such as Place(2). A pick that the step does not make is a dash.
func Label(g *graph.Graph, s *schema.Schema, edge uint32) string {
	label := g.Label(edge)
	action := s.Actions[label.Action]
	if len(label.Parameters) == 0 {
		return action.Name
	}
	parts := make([]string, len(label.Parameters))
	for i, parameter := range g.Values.Values(label.Parameters) {
		parts[i] = parameter.String()
		if action.Parameters[i].Type.Kind == schema.Maybe {
			parts[i] = "-"
			for _, pick := range parameter.Elements() {
				parts[i] = pick.String()
			}
		}
	}
	return action.Name + "(" + strings.Join(parts, ", ") + ")"
}

// StateAfter returns the state in which a walk ends.
func StateAfter(g *graph.Graph, start uint32, edges []uint32) uint32 {
	if len(edges) == 0 {
		return start
	}
	return g.Target[edges[len(edges)-1]]
}

// Trace returns a walk's last steps, at most limit, each with what it changed.
// The state before them is given in full.
func Trace(g *graph.Graph, s *schema.Schema, start uint32, edges []uint32, limit int) string {
	var text strings.Builder
	skipped := max(0, len(edges)-limit)
	state := StateAfter(g, start, edges[:skipped])
	if skipped == 0 {
		text.WriteString("  0. (initial state)\n")
	} else {
		fmt.Fprintf(&text, "%3d. (the state after so many steps)\n", skipped)
	}
	for i, value := range g.Values.Values(g.State(state)) {
		for _, line := range Whole(s.Variables[i].Name, value) {
			fmt.Fprintf(&text, "       %s\n", line)
		}
	}
	for step := skipped; step < len(edges); step++ {
		fmt.Fprintf(&text, "%3d. %s\n", step+1, Label(g, s, edges[step]))
		before := g.Values.Values(g.State(state))
		state = g.Target[edges[step]]
		for i, after := range g.Values.Values(g.State(state)) {
			for _, change := range Changes(s.Variables[i].Name, before[i], after) {
				fmt.Fprintf(&text, "       %s\n", change)
			}
		}
	}
	return text.String()
}
