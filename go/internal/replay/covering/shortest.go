package covering

import (
	"iter"
	"slices"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/trace"
)

// shortestPaths are the blame.Shortcuts of a whole graph.
type shortestPaths struct {
	graph *graph.Graph
	// parents has the state before each on its shortest path. An initial state is its own parent.
	parents []uint32
}

func newShortestPaths(g *graph.Graph) *shortestPaths { return &shortestPaths{g, g.Parents()} }

func (s *shortestPaths) pathTo(state uint32) cover.Path {
	g, path := s.graph, cover.Path{Start: state}
	for parent := s.parents[state]; parent != path.Start; parent = s.parents[parent] {
		first := g.FirstEdge[parent]
		path.Edges = append(path.Edges, first+uint32(slices.Index(g.Target[first:], path.Start)))
		path.Start = parent
	}
	slices.Reverse(path.Edges)
	return path
}

func (s *shortestPaths) To(state uint32) trace.Trace { return trace.Of(s.graph, s.pathTo(state)) }

func (s *shortestPaths) Alike(t trace.Trace) iter.Seq[trace.Trace] {
	g, last := s.graph, t.Last()
	return func(yield func(trace.Trace) bool) {
		offer := func(state, edge uint32) bool {
			other := append(s.To(state), trace.StepOf(g, state, edge))
			return len(other) < len(t) && yield(other)
		}
		// States are numbered breadth first.
		for state := uint32(0); t.Len() > 0 && int(state) < g.NumStates(); state++ {
			if last.IsRefusal && g.Forbids(state, last.CallID) && !offer(state, last.OutcomeID) {
				return
			}
			for edge := g.FirstEdge[state]; edge < g.FirstEdge[state+1] && !last.IsRefusal; edge++ {
				if g.Label(edge).Action == last.Label.Action && !offer(state, edge) {
					return
				}
			}
		}
	}
}
