// Package cover finds paths that start at a graph's initial states and together
// use every edge: as few paths as possible and, among such covers, as few steps.
//
// A cover is a circulation. Each edge carries at least one unit at the cost of a
// step, and flow may leave any state to come back at an initial state, at the
// cost of a path. With one unit put on every edge, what remains is to ship the
// surplus of states that have more ways in than out to those that have fewer.
//
// Solve does that by a primal-dual method. Each round reprices states with
// Dijkstra's algorithm, visiting only those whose route has broken, and then moves
// surplus by push-relabel along the arcs that the prices make tight. Flow lies only
// on tight arcs, so it is optimal as soon as it is balanced. Unless the graph is deep,
// search trees take over after the first round: they last from shipment to shipment,
// even where cycles abound. If progress is slow, cost scaling first brings the prices
// close. These and the other heuristics affect the time taken, never the optimum.
//
// Only the flow is kept. Paths are cut from it on demand, in depth-first order.
package cover

import (
	"context"
	"fmt"
	"iter"
	"math"
)

// Path is a walk from an initial state.
type Path struct {
	Start uint32
	// Edges index Graph.Target. The slice is reused between yields: copy it to
	// keep it, and do not modify it.
	Edges []uint32
}

// Cover is a set of paths that use every edge of a graph. It refers to the
// graph's slices, which must not change. It is safe for concurrent use.
type Cover struct {
	paths              iter.Seq[Path]
	numPaths, numSteps int64
}

// NumPaths returns the number of paths.
func (c *Cover) NumPaths() int64 { return c.numPaths }

// NumSteps returns the total length of the paths.
func (c *Cover) NumSteps() int64 { return c.numSteps }

// Paths streams the paths, the same ones in the same order on every call.
// Consecutive paths share long prefixes.
func (c *Cover) Paths() iter.Seq[Path] { return c.paths }

// Option changes what Solve looks for.
type Option func(*settings)

type settings struct {
	resetCost, maxPathLength int
}

// ResetCost makes Solve minimise steps + n*paths exactly, with ties going to
// fewer paths. n must not be negative.
func ResetCost(n int) Option { return func(s *settings) { s.resetCost = n } }

// MaxPathLength limits every path to n steps. If the optimal cover that Solve
// finds has longer paths, they are cut up by a heuristic, and the result need
// not be the smallest within the limit. If some edge cannot be reached in n
// steps, Solve fails with an error that names the least workable limit.
func MaxPathLength(n int) Option { return func(s *settings) { s.maxPathLength = n } }

// Solve returns a cover of g with the fewest paths and, for so many paths, the
// fewest steps, unless options say otherwise. Every initial state starts at
// least one path, which may have no steps. The result is deterministic.
//
// Solve fails if g is malformed, has an unreachable state, or has more than 2^28
// states or about 1.8 billion edges. If ctx ends first, it returns ctx.Err().
func Solve(ctx context.Context, g Graph, options ...Option) (*Cover, error) {
	s := settings{resetCost: math.MaxInt, maxPathLength: math.MaxInt}
	for _, option := range options {
		option(&s)
	}
	if s.resetCost < 0 {
		return nil, fmt.Errorf("the reset cost is %d; it must not be negative", s.resetCost)
	}
	if err := g.validate(); err != nil {
		return nil, err
	}
	queue := newQueue(g)
	depth, err := g.depths(queue)
	if err != nil {
		return nil, err
	}
	if least := leastPathLimit(g, depth); s.maxPathLength < least {
		return nil, fmt.Errorf("paths of at most %d steps cannot use every edge; the least workable limit is %d",
			s.maxPathLength, least)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}

	b := newBalancer(newNetwork(g, depth, s.resetCost), queue)
	if err := b.balance(ctx); err != nil {
		return nil, err
	}
	flow := b.circulation(g)
	optimal := &Cover{paths: flow.paths, numPaths: sum(flow.starts), numSteps: sum(flow.uses)}
	if optimal.numSteps <= int64(s.maxPathLength) {
		return optimal, nil
	}
	return limitPathLength(ctx, g, depth, optimal, s.maxPathLength)
}

func sum(counts []uint32) int64 {
	var total int64
	for _, count := range counts {
		total += int64(count)
	}
	return total
}
