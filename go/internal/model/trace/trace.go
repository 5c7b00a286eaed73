// Package trace holds one behaviour of a spec, whether it comes from a cover, an exploration, a file or a log.
package trace

import (
	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/model/values"
)

// Meta is what gives a trace's labels and values their meaning.
type Meta struct {
	Module string
	Schema *schema.Schema
	// Hidden are the variables that the config's VIEW leaves out.
	Hidden    []string
	Values    *values.Table
	Constants []values.Ref
}

// A Trace is never empty. Step 0 has the initial state, and no label.
type Trace []Step

// A Step is a call, with the state that it leads to.
type Step struct {
	Label *graph.Label
	State []values.Ref
	IDs
	// Chain is nil unless the call stands for internal steps too. It then has all the spec's steps in order, the call's own among them.
	Chain []Step
	Role  graph.Role
	// A refusal is a call that the spec forbids. It keeps the state, and has no result.
	IsRefusal bool
	// IsAmbiguous is set if the call may have another outcome, so that a driver must be steered.
	IsAmbiguous bool
	// IsOutOfBounds is set if the step leaves the config's constraints.
	IsOutOfBounds bool
	// StartsLoop is set if the behaviour returns to this state for ever once the trace has ended.
	StartsLoop bool
}

// IDs are the numbers by which the model that a step came from knows it.
// OutcomeID tells it from the other steps that its call may take.
type IDs struct{ StateID, CallID, OutcomeID uint32 }

// Len returns the number of calls.
func (t Trace) Len() int { return len(t) - 1 }

// Last returns the step that ends a trace.
func (t Trace) Last() *Step { return &t[len(t)-1] }

// CountSteps adds up the lengths of traces.
func CountSteps(traces []Trace) (steps int) {
	for _, t := range traces {
		steps += t.Len()
	}
	return steps
}

// Of returns a path of a graph as a trace.
func Of(g *graph.Graph, path cover.Path) Trace {
	t := append(make(Trace, 0, len(path.Edges)+1), Step{State: g.State(path.Start), IDs: IDs{StateID: path.Start}})
	for _, edge := range path.Edges {
		t = append(t, StepOf(g, t.Last().StateID, edge))
	}
	return t
}

// StepOf takes an edge of a graph, or a graph.Refusal. That is the step's OutcomeID.
func StepOf(g *graph.Graph, source, edge uint32) Step {
	target, isRefusal := g.After(source, edge), graph.IsRefusal(edge)
	return Step{
		Label: g.Label(edge), State: g.State(target), IDs: IDs{target, g.Call(g.LabelNumber(edge)), edge},
		Role: g.Role(edge), IsRefusal: isRefusal, IsAmbiguous: !isRefusal && g.IsAmbiguous(source, edge),
	}
}
