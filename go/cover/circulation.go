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

// circulation reads the cover off a balanced network. It takes over the balancer's
// memory, because this is the moment when the most is in use.
func (b *balancer) circulation(g Graph) *circulation {
	c := &circulation{
		graph:    g,
		starts:   make([]uint32, len(g.Initial)),
		ends:     b.orphans[:b.states],
		lastExit: b.active[:b.states],
	}
	for i, state := range g.Initial {
		c.starts[i] = 1 + b.takeFlow(b.start, state)
	}
	for state := range b.states {
		toEnd := &b.flow[b.nodes[state+1].outBefore-1] // the last of a sorted row
		c.ends[state], *toEnd = *toEnd, 0
	}
	b.chooseLastExits(c)
	c.uses = b.edgeUses(g)
	return c
}

// takeFlow returns an arc's flow the first time, and zero after that. Of parallel
// edges, the first thus carries it all.
func (n *network) takeFlow(tail, head uint32) uint32 {
	_, out := n.row(tail)
	flow := &n.flow[n.nodes[tail].outBefore+find(out, head)]
	taken := *flow
	*flow = 0
	return taken
}

// edgeUses turns the flow on arcs into the uses of edges, in the same memory. Few
// arcs have any flow, so setting it aside takes little.
func (n *network) edgeUses(g Graph) []uint32 {
	type repeat struct{ edge, times uint32 }
	count := 0
	for _, flow := range n.flow {
		count += oneIf(flow > 0)
	}
	repeats := make([]repeat, 0, count)
	for state := range n.states {
		// The low bits of the heads with flow spare most edges the search for their arc.
		var mayRepeat uint64
		_, out := n.row(state)
		for _, arc := range out[:len(out)-1] {
			mayRepeat |= uint64(oneIf(arc.hasFlow())) << (arc.node() % 64)
		}
		if mayRepeat == 0 {
			continue
		}
		for i, target := range g.successors(state) {
			if mayRepeat>>(target%64)&1 == 0 || target == state {
				continue
			}
			if times := n.takeFlow(state, target); times > 0 {
				repeats = append(repeats, repeat{g.FirstEdge[state] + uint32(i), times})
			}
		}
	}
	uses := n.flow[:len(g.Target)]
	for edge := range uses {
		uses[edge] = 1
	}
	for _, r := range repeats {
		uses[r.edge] += r.times
	}
	return uses
}

// chooseLastExits takes each state's first edge on a shortest way to a state where
// a path ends. There is always a way, since every edge carries flow.
func (b *balancer) chooseLastExits(c *circulation) {
	next, queue := c.lastExit, b.queue[:0] // next holds states until the last loop
	seen := b.isOrphan
	clear(seen)
	seen.add(b.start)
	for state, count := range c.ends {
		next[state] = none
		if count > 0 {
			seen.add(uint32(state))
			queue = append(queue, uint32(state))
		}
	}
	for i := 0; i < len(queue); i++ {
		b.prefetch(queue, i)
		in, _ := b.row(queue[i])
		for _, arc := range in {
			if source := arc.node(); !seen.has(source) {
				seen.add(source)
				next[source] = queue[i]
				queue = append(queue, source)
			}
		}
	}
	for state := range b.states {
		if next[state] != none {
			c.lastExit[state] = c.graph.FirstEdge[state] + uint32(slices.Index(c.graph.successors(state), next[state]))
		}
	}
}
