// Package notation writes labels, traces and differences in TLA+ notation.
package notation

import (
	"fmt"
	"strings"

	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
)

// Call returns a step's action with what the driver is given, such as Place(2). A pick that the step does not make is a dash.
func Call(g *graph.Graph, s *schema.Schema, step uint32) string {
	label := g.Label(step)
	action := s.Actions[label.Action]
	inputs := action.Inputs()
	if len(inputs) == 0 {
		return action.Name
	}
	parts := make([]string, len(inputs))
	for i, parameter := range g.Values.Values(label.Parameters[:len(inputs)]) {
		parts[i] = parameter.String()
		if inputs[i].Type.Kind == schema.Maybe {
			parts[i] = "-"
			for _, pick := range parameter.Elements() {
				parts[i] = pick.String()
			}
		}
	}
	return action.Name + "(" + strings.Join(parts, ", ") + ")"
}

// Label returns a step's call, and says so if that has a result or is refused.
func Label(g *graph.Graph, s *schema.Schema, step uint32) string {
	label := g.Label(step)
	switch call := Call(g, s, step); {
	case graph.IsRefusal(step):
		return call + " is refused"
	case s.Actions[label.Action].Result() != nil:
		return call + " returns " + g.Values.Value(label.Result()).String()
	default:
		return call
	}
}

// StateAfter returns the state in which a walk ends.
func StateAfter(g *graph.Graph, start uint32, steps []uint32) uint32 {
	for i := len(steps) - 1; i >= 0; i-- {
		if !graph.IsRefusal(steps[i]) {
			return g.Target[steps[i]]
		}
	}
	return start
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
		state = g.After(state, edges[step])
		for i, after := range g.Values.Values(g.State(state)) {
			for _, change := range Changes(s.Variables[i].Name, before[i], after) {
				fmt.Fprintf(&text, "       %s\n", change)
			}
		}
	}
	return text.String()
}
