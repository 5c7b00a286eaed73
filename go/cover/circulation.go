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
	c := &circulation{graph: g, starts: make([]uint32, len(g.Initial)), ends: make([]uint32, n.states)}
	for i, state := range g.Initial {
		c.starts[i] = 1 + n.takeFlow(n.start, state)
	}
	for state := range n.states {
		c.ends[state] = n.takeFlow(state, n.end)
	}
	c.lastExit = n.edgesTowardsEnds(g, c.ends)
	c.uses = n.edgeUses(g)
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
		if flow > 0 {
			count++
		}
	}
	repeats := make([]repeat, 0, count)
	for state := range n.states {
		for i, target := range g.successors(state) {
			if target == state {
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

// edgesTowardsEnds returns each state's first edge on a shortest way to a state
// where a path ends. There is always a way, since every edge carries flow.
func (n *network) edgesTowardsEnds(g Graph, ends []uint32) []uint32 {
	next := filled(n.states, none)
	queue := make([]uint32, 0, n.states)
	for state, count := range ends {
		if count > 0 {
			queue = append(queue, uint32(state))
		}
	}
	for i := 0; i < len(queue); i++ {
		n.prefetch(queue, i)
		in, _ := n.row(queue[i])
		for _, arc := range in {
			if source := arc.node(); source != n.start && next[source] == none && ends[source] == 0 {
				next[source] = queue[i]
				queue = append(queue, source)
			}
		}
	}
	for state := range n.states {
		if next[state] != none {
			next[state] = g.FirstEdge[state] + uint32(slices.Index(g.successors(state), next[state]))
		}
	}
	return next
}
