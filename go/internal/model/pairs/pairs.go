// Package pairs covers every pair of consecutive edges. Those are the edges of the line graph,
// which has a node for each initial state and then one for each edge.
package pairs

import (
	"context"
	"fmt"
	"iter"

	"github.com/tlacover/tlacover/go/cover"
)

// The solver needs about 30 bytes for each pair, and takes no more nodes than this.
const limit = 1 << 28

// Count returns the number of pairs.
func Count(g cover.Graph) (count int64) {
	for _, target := range g.Target {
		count += int64(g.FirstEdge[target+1] - g.FirstEdge[target])
	}
	return count
}

func lineGraph(g cover.Graph) (cover.Graph, error) {
	count, initial := Count(g), uint32(len(g.Initial))
	if count > limit || len(g.Initial)+len(g.Target) > limit {
		return cover.Graph{}, fmt.Errorf("the model has %d edges and %d pairs of them, and the limit for each is %d; "+
			"use smaller bounds, or drop --edge-pairs (edge_pairs in Bazel)", len(g.Target), count, limit)
	}
	line := cover.Graph{FirstEdge: make([]uint32, 1, 1+len(g.Initial)+len(g.Target))}
	line.Target = make([]uint32, 0, count+int64(g.FirstEdge[initial]))
	addNode := func(state uint32) {
		for edge := g.FirstEdge[state]; edge < g.FirstEdge[state+1]; edge++ {
			line.Target = append(line.Target, initial+edge)
		}
		line.FirstEdge = append(line.FirstEdge, uint32(len(line.Target)))
	}
	for node, state := range g.Initial {
		line.Initial = append(line.Initial, uint32(node))
		addNode(state)
	}
	for _, target := range g.Target {
		addNode(target)
	}
	return line, nil
}

// A Cover is the fewest paths that take every edge from each initial state, and every pair.
type Cover struct {
	*cover.Cover
	line    cover.Graph
	initial []uint32
}

// Solve is cover.Solve for pairs.
func Solve(ctx context.Context, g cover.Graph, options ...cover.Option) (*Cover, error) {
	line, err := lineGraph(g)
	if err != nil {
		return nil, err
	}
	solved, err := cover.Solve(ctx, line, options...)
	return &Cover{solved, line, g.Initial}, err
}

// Paths streams the paths, through the graph itself.
func (c *Cover) Paths() iter.Seq[cover.Path] {
	return func(yield func(cover.Path) bool) {
		var edges []uint32
		for path := range c.Cover.Paths() {
			edges = edges[:0]
			for _, pair := range path.Edges {
				edges = append(edges, c.line.Target[pair]-uint32(len(c.initial)))
			}
			if !yield(cover.Path{Start: c.initial[path.Start], Edges: edges}) {
				return
			}
		}
	}
}

// Missing counts the pairs that the paths, which must be walks, do not take.
func Missing(g cover.Graph, paths iter.Seq[cover.Path]) int64 {
	firstPair := make([]int64, len(g.Target)+1)
	for edge, target := range g.Target {
		firstPair[edge+1] = firstPair[edge] + int64(g.FirstEdge[target+1]-g.FirstEdge[target])
	}
	missing := firstPair[len(g.Target)]
	isTaken := make([]uint64, missing/64+1)
	for path := range paths {
		for i := 1; i < len(path.Edges); i++ {
			before := path.Edges[i-1]
			pair := firstPair[before] + int64(path.Edges[i]-g.FirstEdge[g.Target[before]])
			if word, bit := &isTaken[pair/64], uint64(1)<<(pair%64); *word&bit == 0 {
				*word |= bit
				missing--
			}
		}
	}
	return missing
}
