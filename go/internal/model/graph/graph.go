// Package graph holds a model's labelled state graph.
package graph

import (
	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/model/values"
)

// A Graph is numbered canonically. The initial states come first, in the order
// of their values, and the rest follow breadth first. A state's edges are in
// the order of their labels, then of their targets' values.
type Graph struct {
	cover.Graph
	Values *values.Table
	// Width is the number of variables, and Variables holds so many for each state.
	Width     int
	Variables []values.Ref
	// Labels are in the order of their actions, then of their parameters.
	Labels    []Label
	EdgeLabel []uint32
	// Roles are by edge. They are nil if every step is Called.
	Roles     []Role
	Constants []values.Ref
	// Dropped has the steps that leave the config's constraints, in ascending order. It lacks those whose call is on no edge.
	Dropped []Attempt
	// callOf is nil unless labels end with a result.
	callOf []uint32
}

// A Label is an action with its arguments, its picks and, if the model has results, the step's result.
type Label struct {
	Action     int
	Parameters []values.Ref
}

// Result is for a model that has results.
func (l *Label) Result() values.Ref { return l.Parameters[len(l.Parameters)-1] }

// NumStates returns the number of states.
func (g *Graph) NumStates() int { return len(g.FirstEdge) - 1 }

// State returns the values of a state's variables.
func (g *Graph) State(state uint32) []values.Ref {
	return g.Variables[int(state)*g.Width:][:g.Width]
}

// Label returns the label of a step of a walk.
func (g *Graph) Label(step uint32) *Label { return &g.Labels[g.LabelNumber(step)] }

// IsAmbiguous reports whether another edge has the same source and call.
func (g *Graph) IsAmbiguous(source, edge uint32) bool {
	call := g.Call(g.EdgeLabel[edge])
	return edge > g.FirstEdge[source] && g.Call(g.EdgeLabel[edge-1]) == call ||
		edge+1 < g.FirstEdge[source+1] && g.Call(g.EdgeLabel[edge+1]) == call
}

// Parents returns, for each state, the one from which it is first reached. An
// initial state is its own parent.
func (g *Graph) Parents() []uint32 {
	parents := make([]uint32, 0, g.NumStates())
	parents = append(parents, g.Initial...)
	for source := range uint32(g.NumStates()) {
		for _, target := range g.Target[g.FirstEdge[source]:g.FirstEdge[source+1]] {
			if int(target) == len(parents) {
				parents = append(parents, source)
			}
		}
	}
	return parents
}
