package cover

import "slices"

// stepCost is the cost of an ordinary arc. It is 2 so that a path can cost half
// a step more than asked, which breaks ties and does nothing else: a simple
// cycle changes the number of paths by at most one.
const stepCost = 2

// network holds the flow beyond the one unit that each edge and each initial
// state must carry. Its nodes are the states, then end, then start. Its arcs
// have no capacity limit: one for each pair of distinct states that an edge
// joins, one from each state to end, one from end to start, and one from start
// to each initial state.
//
// The slack of an arc is its cost plus its head's price less its tail's. It is
// never negative, and it is zero (the arc is tight) wherever there is flow.
type network struct {
	nodes      []node
	end, start uint32
	restart    uint32 // the cost from end to start

	out, in adjacency
	flow    []uint32 // parallel to out.arcs

	// mirrored says that out and in are swapped and that prices and excesses are
	// negated, so that code which pushes surplus in fact pulls deficits.
	mirrored bool
}

// node keeps together what is read when an arc is followed.
type node struct {
	price  uint32 // wraps around; only differences count
	excess int32  // inflow less outflow
	label  uint32 // estimated number of tight arcs to a deficit, or none
	// scratch is the tentative distance while repricing, and the number of arcs
	// already tried while pushing.
	scratch uint32
}

// arc is a neighbouring node, shifted to make room for a bit that says whether
// flow passes. Scans thus never have to look the flow up.
type arc uint32

func arcTo(node uint32) arc { return arc(node << 1) }
func (a arc) node() uint32  { return uint32(a >> 1) }
func (a arc) hasFlow() bool { return a&1 != 0 }

// adjacency lists each node's arcs in one direction, sorted by neighbour.
type adjacency struct {
	first []uint32
	arcs  []arc
}

func (a *adjacency) of(node uint32) []arc { return a.arcs[a.first[node]:a.first[node+1]] }

// find returns the index of an arc that is known to exist.
func (a *adjacency) find(node, neighbour uint32) uint32 {
	low, high := a.first[node], a.first[node+1]
	wanted := arcTo(neighbour)
	for high-low > 8 {
		if middle := low + (high-low)/2; a.arcs[middle] <= wanted|1 {
			low = middle
		} else {
			high = middle
		}
	}
	for a.arcs[low] < wanted {
		low++
	}
	return low
}

func (a *adjacency) transposed() adjacency {
	nodes := uint32(len(a.first) - 1)
	// Counts are stored two places up, so that filling the rows shifts each
	// offset into its place.
	first := make([]uint32, nodes+2)
	for _, arc := range a.arcs {
		first[arc.node()+2]++
	}
	for i := 1; i < len(first); i++ {
		first[i] += first[i-1]
	}
	arcs := make([]arc, len(a.arcs))
	for tail := range nodes {
		for _, arc := range a.of(tail) {
			next := &first[arc.node()+1]
			arcs[*next] = arcTo(tail)
			*next++
		}
	}
	return adjacency{first: first[:nodes+1], arcs: arcs}
}

// newNetwork returns a network without flow, priced so that the shortest paths
// from the initial states are tight.
func newNetwork(g Graph, depth []uint32, resetCost uint32) *network {
	states := g.numStates()
	n := &network{nodes: make([]node, states+2), end: states, start: states + 1}
	n.restart = stepCost*resetCost + 1

	first := make([]uint32, 1, states+3)
	arcs := make([]arc, 0, len(g.Target)+int(states)+1+len(g.Initial))
	finishRow := func() {
		begin := int(first[len(first)-1])
		slices.Sort(arcs[begin:])
		arcs = arcs[:begin+len(slices.Compact(arcs[begin:]))]
		first = append(first, uint32(len(arcs)))
	}
	for state := range states {
		for _, target := range g.successors(state) {
			if target != state {
				arcs = append(arcs, arcTo(target))
				n.nodes[state].excess--
				n.nodes[target].excess++
			}
		}
		arcs = append(arcs, arcTo(n.end))
		finishRow()
		n.nodes[state].price = -(stepCost * depth[state])
	}
	arcs = append(arcs, arcTo(n.start))
	finishRow()
	for _, state := range g.Initial {
		arcs = append(arcs, arcTo(state))
		n.nodes[n.start].excess--
		n.nodes[state].excess++
	}
	finishRow()
	n.nodes[n.end].price = n.restart

	n.out = adjacency{first: first, arcs: arcs}
	n.in = n.out.transposed()
	n.flow = make([]uint32, len(arcs))
	return n
}

func (n *network) mirror() {
	n.mirrored = !n.mirrored
	n.out, n.in = n.in, n.out
	n.end, n.start = n.start, n.end
	for i := range n.nodes {
		node := &n.nodes[i]
		node.price, node.excess = -node.price, -node.excess
	}
}

func (n *network) cost(tail, head uint32) uint32 {
	switch {
	case max(tail, head) < uint32(len(n.nodes)-2):
		return stepCost
	case tail == n.end && head == n.start:
		return n.restart
	}
	return 0
}

// send adds flow to the arc out.arcs[i], which leaves tail.
func (n *network) send(tail, i, amount uint32) {
	forward := n.out.arcs[i]
	index := i
	if n.mirrored || !forward.hasFlow() {
		twin := n.in.find(forward.node(), tail)
		n.out.arcs[i] |= 1
		n.in.arcs[twin] |= 1
		if n.mirrored {
			index = twin
		}
	}
	n.flow[index] += amount
}

// cancel takes up to limit units off the arc in.arcs[i], which enters head, and
// returns how many it took.
func (n *network) cancel(head, i, limit uint32) uint32 {
	twin := n.out.find(n.in.arcs[i].node(), head)
	index := twin
	if n.mirrored {
		index = i
	}
	amount := min(limit, n.flow[index])
	n.flow[index] -= amount
	if n.flow[index] == 0 {
		n.in.arcs[i] &^= 1
		n.out.arcs[twin] &^= 1
	}
	return amount
}
