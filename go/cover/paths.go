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
	left := remainder{
		circulation: c,
		usesLeft:    slices.Clone(c.uses),
		endsLeft:    slices.Clone(c.ends),
		firstLeft:   slices.Clone(g.FirstEdge),
	}
	// A cyclic graph may have one path of many millions of steps, too costly to grow by copying.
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

// remainder is the part of a circulation that no path has taken yet.
type remainder struct {
	*circulation
	usesLeft, endsLeft []uint32
	firstLeft          []uint32 // none of a state's edges before this one is available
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
	last := r.lastExit[state]
	available := func(edge uint32) uint32 {
		if edge == last {
			return r.usesLeft[edge] - 1
		}
		return r.usesLeft[edge]
	}
	first, end := r.firstLeft[state], r.graph.FirstEdge[state+1]
	for first < end && available(first) == 0 {
		first++
	}
	r.firstLeft[state] = first
	if first == end {
		return last, 1
	}

	var whole, wholeUses, split uint32
	splitUses := uint32(math.MaxUint32)
	for e := first; e < min(end, first+maxCandidates) && wholeUses < size; e++ {
		if uses := available(e); uses <= size && uses > wholeUses {
			whole, wholeUses = e, uses
		} else if uses > size && uses <= splitUses {
			split, splitUses = e, uses
		}
	}
	switch {
	case wholeUses > 0:
		r.usesLeft[whole] -= wholeUses
		return whole, wholeUses
	case r.endsLeft[state] > 1: // the last end is the last exit
		r.endsLeft[state]--
		return none, 1
	}
	r.usesLeft[split] -= size
	return split, size
}
