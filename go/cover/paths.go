package cover

import (
	"math"
	"slices"
)

// bundle is a number of paths that have come the same way so far.
type bundle struct {
	state, size uint32
	steps       int
}

// paths decomposes the circulation by walking the trie of its paths depth first.
//
// No cycle is left over, by the rule behind the BEST theorem: a state's last exit
// is used up only after everything else that leaves the state. Once all paths have
// ended, the states where they end are therefore exhausted, then so are the states
// whose last exits lead to those, and so on.
func (c *circulation) paths(yield func(Path) bool) {
	g := c.graph
	if sum(c.starts) == 1 {
		yield(c.onlyPath())
		return
	}
	left := remainder{
		circulation: c,
		usesLeft:    slices.Clone(c.uses),
		endsLeft:    slices.Clone(c.ends),
		firstLeft:   slices.Clone(g.FirstEdge),
	}
	for _, last := range c.lastExit {
		if last != none {
			left.usesLeft[last]--
		}
	}
	// A cyclic graph may have paths of many millions of steps, too costly to grow by copying.
	edges := make([]uint32, 0, sum(c.uses)/max(1, sum(c.starts)))
	var waiting []bundle
	for i, start := range g.Initial {
		waiting = append(waiting, bundle{state: start, size: c.starts[i]})
		for len(waiting) > 0 {
			b := waiting[len(waiting)-1]
			waiting, edges = waiting[:len(waiting)-1], edges[:b.steps]
			for {
				edge, size := left.take(b.state, b.size)
				if size < b.size {
					waiting = append(waiting, bundle{b.state, b.size - size, len(edges)})
				}
				if edge == none {
					break
				}
				edges = append(edges, edge)
				b.state, b.size = g.Target[edge], size
			}
			if !yield(Path{Start: start, Edges: edges}) {
				return
			}
		}
	}
}

// onlyPath returns the path of a cover that has just one. With no prefixes to share,
// each state can give out its edges in turn, ending with its last exit. The edge
// whose turn it is stays at hand, so that a step waits for memory only once.
func (c *circulation) onlyPath() Path {
	g := c.graph
	type turn struct{ edge, target, usesLeft uint32 }
	turnAfter := func(state, edge uint32) turn {
		first, end := g.FirstEdge[state], g.FirstEdge[state+1]
		if edge++; edge == end || edge == 0 { // none is followed by 0
			edge = first
		}
		return turn{edge, g.Target[edge], c.uses[edge]}
	}
	turns := make([]turn, g.numStates())
	for state, last := range c.lastExit {
		if len(g.successors(uint32(state))) > 0 {
			turns[state] = turnAfter(uint32(state), last)
		}
	}
	path := Path{Start: g.Initial[0], Edges: make([]uint32, sum(c.uses))}
	state := path.Start
	for i := range path.Edges {
		now := turns[state]
		path.Edges[i] = now.edge
		if now.usesLeft > 1 {
			turns[state].usesLeft--
		} else {
			turns[state] = turnAfter(state, now.edge)
		}
		state = now.target
	}
	return path
}

// remainder is the part of a circulation that no path has taken yet.
type remainder struct {
	*circulation
	usesLeft  []uint32 // not counting the use of an edge as a last exit
	endsLeft  []uint32
	firstLeft []uint32 // none of a state's edges before this one has uses left
}

// maxCandidates bounds the search for a fitting edge, so that a state with very
// many edges does not take quadratic time.
const maxCandidates = 16

// take chooses where some paths of a bundle go next, and how many. The edge is none
// if one path ends here.
//
// An edge whose uses are split among bundles appears in the trie once for each, so
// take prefers the busiest edge that the bundle can use up, then an end, and splits
// an edge only if it must.
func (r *remainder) take(state, size uint32) (edge, taken uint32) {
	usesLeft := r.usesLeft
	first, end := r.firstLeft[state], r.graph.FirstEdge[state+1]
	for first < end && usesLeft[first] == 0 {
		first++
	}
	r.firstLeft[state] = first
	if first == end {
		return r.lastExit[state], 1
	}

	var whole, wholeUses, split uint32
	splitUses := uint32(math.MaxUint32)
	for e := first; e < min(end, first+maxCandidates) && wholeUses < size; e++ {
		if uses := usesLeft[e]; uses <= size && uses > wholeUses {
			whole, wholeUses = e, uses
		} else if uses > size && uses <= splitUses {
			split, splitUses = e, uses
		}
	}
	switch {
	case wholeUses > 0:
		usesLeft[whole] -= wholeUses
		return whole, wholeUses
	case r.endsLeft[state] > 1: // the last end is the last exit
		r.endsLeft[state]--
		return none, 1
	}
	usesLeft[split] -= size
	return split, size
}
