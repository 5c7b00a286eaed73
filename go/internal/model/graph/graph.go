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
	Constants []values.Ref
}

// A Label is an action with its arguments and picks.
type Label struct {
	Action     int
	Parameters []values.Ref
}

// NumStates returns the number of states.
func (g *Graph) NumStates() int { return len(g.FirstEdge) - 1 }

// State returns the values of a state's variables.
func (g *Graph) State(state uint32) []values.Ref {
	return g.Variables[int(state)*g.Width:][:g.Width]
}

// Label returns an edge's label.
func (g *Graph) Label(edge uint32) *Label { return &g.Labels[g.EdgeLabel[edge]] }

// IsAmbiguous reports whether another edge has the same source and label.
func (g *Graph) IsAmbiguous(source, edge uint32) bool {
	label := g.EdgeLabel[edge]
	return edge > g.FirstEdge[source] && g.EdgeLabel[edge-1] == label ||
		edge+1 < g.FirstEdge[source+1] && g.EdgeLabel[edge+1] == label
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
