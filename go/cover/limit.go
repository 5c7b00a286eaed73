package cover

import (
	"context"
	"iter"
	"slices"
)

// leastPathLimit returns the length of the longest path that any cover needs.
func leastPathLimit(g Graph, depth []uint32) int {
	least := 0
	for state := range g.numStates() {
		if len(g.successors(state)) > 0 {
			least = max(least, int(depth[state])+1)
		}
	}
	return least
}

// limitPathLength returns a cover whose paths have at most limit steps, which
// must be workable.
func limitPathLength(ctx context.Context, g Graph, depth []uint32, optimal *Cover, limit int) (*Cover, error) {
	c := &cutter{graph: g, whole: optimal.paths, limit: limit, entry: shortestEntries(g, depth)}
	limited := &Cover{paths: c.paths}
	for path := range c.paths {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		limited.numPaths++
		limited.numSteps += int64(len(path.Edges))
	}
	return limited, nil
}

// entry is the last step of a shortest path to a state.
type entry struct{ source, edge uint32 }

// shortestEntries returns each state's entry. That of an initial state has no edge.
func shortestEntries(g Graph, depth []uint32) []entry {
	entries := slices.Repeat([]entry{{edge: none}}, len(depth))
	for state := range g.numStates() {
		for edge := g.FirstEdge[state]; edge < g.FirstEdge[state+1]; edge++ {
			if target := g.Target[edge]; depth[target] == depth[state]+1 && entries[target].edge == none {
				entries[target] = entry{state, edge}
			}
		}
	}
	return entries
}

// cutter cuts the paths of a cover into pieces. A piece follows a path as far as
// the limit allows; the next one takes a shortest way to the first edge that is
// still unused.
type cutter struct {
	graph Graph
	whole iter.Seq[Path]
	limit int
	entry []entry
}

func (c *cutter) paths(yield func(Path) bool) {
	g := c.graph
	used, started := newBitset(len(g.Target)), newBitset(len(c.entry))
	var piece Path
	flush := func() bool {
		if len(piece.Edges) == 0 {
			return true
		}
		started.add(piece.Start)
		return yield(piece)
	}
	for path := range c.whole {
		piece = Path{Start: path.Start, Edges: piece.Edges[:0]}
		followed := 0 // the piece ends where path.Edges[followed] begins
		for i, edge := range path.Edges {
			if used.has(edge) {
				continue
			}
			unmarked := len(piece.Edges)
			if len(piece.Edges)+i-followed >= c.limit {
				if !flush() {
					return
				}
				piece = c.shortestPath(g.Target[path.Edges[i-1]], piece.Edges)
				followed, unmarked = i, 0
			}
			piece.Edges = append(piece.Edges, path.Edges[followed:i+1]...)
			followed = i + 1
			for _, edge := range piece.Edges[unmarked:] {
				used.add(edge)
			}
		}
		if !flush() {
			return
		}
	}
	for _, state := range g.Initial {
		if !started.has(state) && !yield(Path{Start: state}) {
			return
		}
	}
}

// shortestPath returns a shortest path to state, overwriting buffer.
func (c *cutter) shortestPath(state uint32, buffer []uint32) Path {
	edges := buffer[:0]
	for ; c.entry[state].edge != none; state = c.entry[state].source {
		edges = append(edges, c.entry[state].edge)
	}
	slices.Reverse(edges)
	return Path{Start: state, Edges: edges}
}
