package cover

import "slices"

// circulation says how often a cover uses each part of the graph.
type circulation struct {
	graph  Graph
	starts []uint32 // parallel to graph.Initial
	uses   []uint32 // for each edge
	ends   []uint32 // for each state
	// lastExit holds an edge for each state, or none if a path ends there.
	// Following these edges always leads to the end of a path.
	lastExit []uint32
}

// circulation reads the cover off a balanced network, which it uses up.
func (n *network) circulation(g Graph) *circulation {
	states := g.numStates()
	takeFlow := func(tail, head uint32) uint32 {
		i := n.out.find(tail, head)
		flow := n.flow[i]
		n.flow[i] = 0
		return flow
	}
	c := &circulation{graph: g, starts: make([]uint32, len(g.Initial)), ends: make([]uint32, states)}
	for i, state := range g.Initial {
		c.starts[i] = 1 + takeFlow(n.start, state)
	}
	for state := range states {
		c.ends[state] = n.flow[n.out.first[state+1]-1]
	}
	c.lastExit = n.towardsEnds(c.ends)
	c.uses = make([]uint32, len(g.Target))
	for state := range states {
		next := c.lastExit[state]
		for edge := g.FirstEdge[state]; edge < g.FirstEdge[state+1]; edge++ {
			c.uses[edge] = 1
			target := g.Target[edge]
			if target != state {
				c.uses[edge] += takeFlow(state, target)
			}
			if target == next {
				c.lastExit[state] = edge
			}
		}
	}
	return c
}

// towardsEnds returns each state's successor on a shortest way to a state where
// a path ends. There is always a way, since every edge carries flow.
func (n *network) towardsEnds(ends []uint32) []uint32 {
	next := filled(uint32(len(ends)), none)
	queue := make([]uint32, 0, len(ends))
	for state, count := range ends {
		if count > 0 {
			queue = append(queue, uint32(state))
		}
	}
	for i := 0; i < len(queue); i++ {
		for _, arc := range n.in.of(queue[i]) {
			if source := arc.node(); source != n.start && next[source] == none && ends[source] == 0 {
				next[source] = queue[i]
				queue = append(queue, source)
			}
		}
	}
	return next
}

// bundle is a number of paths that have come the same way so far.
type bundle struct {
	state, size uint32
	steps       int
}

// paths decomposes the circulation by walking the trie of its paths depth first.
func (c *circulation) paths(yield func(Path) bool) {
	g := c.graph
	left := remainder{
		circulation: c,
		usesLeft:    slices.Clone(c.uses),
		endsLeft:    slices.Clone(c.ends),
		firstLeft:   slices.Clone(g.FirstEdge),
	}
	var edges []uint32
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
	firstLeft          []uint32 // a state's edges before this one are used up or held back
}

func (r *remainder) take(state, size uint32) (edge, taken uint32) {
	last := r.lastExit[state]
	for e := r.firstLeft[state]; e < r.graph.FirstEdge[state+1]; e++ {
		free := r.usesLeft[e]
		if e == last {
			free--
		}
		if free > 0 {
			r.firstLeft[state] = e
			taken = min(free, size)
			r.usesLeft[e] -= taken
			return e, taken
		}
	}
	return last, 1
}
