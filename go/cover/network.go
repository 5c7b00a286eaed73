package cover

import (
	"runtime"
	"slices"
)

// stepCost is the cost from state to state. It is 2 so that a path can cost half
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
	nodes      []node // with a spare one beyond the length, to close the last row
	states     uint32
	end, start uint32
	step       uint32 // the cost from state to state
	restart    uint32 // the cost from a state by way of end and start to an initial state

	// arcs has a row for each node: the arcs in, then the arcs out, each part
	// sorted by neighbour.
	arcs []arc
	flow []uint32 // for each arc out, with capacity for one entry for each edge

	// mirrored says that arcs are read backwards, end and start are swapped, and
	// prices and excesses are negated. Pushing surplus then in fact pulls deficits.
	mirrored bool
}

// node keeps together what is read when an arc is followed.
type node struct {
	inBefore, outBefore uint32 // the number of arcs in and out of all earlier nodes

	price  uint32 // wraps around; only differences count
	excess int32  // inflow less outflow
	label  uint32 // falls along every route to a deficit
	// scratch is the tentative distance while the node is being repriced, and
	// otherwise the number of arcs that are known not to be admissible.
	scratch uint32
}

// arc is a neighbouring node, shifted to make room for a bit that says whether
// flow passes. Scans thus never have to look the flow up.
type arc uint32

func arcTo(node uint32) arc { return arc(node << 1) }
func (a arc) node() uint32  { return uint32(a >> 1) }
func (a arc) hasFlow() bool { return a&1 != 0 }

// newNetwork returns a network without flow, priced so that the shortest paths
// from the initial states are tight, and labelled by depth.
func newNetwork(g Graph, depth []uint32, resetCost int) *network {
	states := g.numStates()
	n := &network{
		nodes:   make([]node, states+2, states+3),
		states:  states,
		step:    stepCost,
		end:     states,
		start:   states + 1,
		restart: stepCost * uint32(min(resetCost, int(states))),
	}
	// One path fewer never takes as many extra steps as there are states. From there
	// on, every reset cost means "fewest paths first", and there are no ties.
	if resetCost < int(states) {
		n.restart++
	}
	n.nodes[n.start].price, n.nodes[n.end].price = stepCost, n.restart-stepCost
	require := func(tail, head uint32) {
		n.nodes[tail].excess--
		n.nodes[head].excess++
	}
	heads := make([]uint32, 0, len(g.Target)+int(states)+1+len(g.Initial))
	finishRow := func(tail uint32) {
		row := heads[n.nodes[tail].outBefore:]
		slices.Sort(row)
		distinct := slices.Compact(row)
		heads = heads[:len(heads)-len(row)+len(distinct)]
		for _, head := range distinct { // while the nodes are in the cache
			n.nodes[head].scratch++
		}
		n.nodes[:tail+2][tail+1].outBefore = uint32(len(heads))
	}
	for state := range states {
		n.nodes[state].price = -(stepCost * depth[state])
		n.nodes[state].label = depth[state] + 1
		for _, target := range g.successors(state) {
			if target != state {
				heads = append(heads, target)
				require(state, target)
			}
		}
		heads = append(heads, n.end)
		finishRow(state)
	}
	heads = append(heads, n.start)
	finishRow(n.end)
	for _, state := range g.Initial {
		heads = append(heads, state)
		require(n.start, state)
	}
	finishRow(n.start)

	n.layOutArcs(heads)
	clear(heads)
	n.flow = heads
	return n
}

// layOutArcs fills the rows, given the heads of all arcs in order of their tails,
// and in scratch the number of arcs into each node.
func (n *network) layOutArcs(heads []uint32) {
	nodes := n.nodes[:len(n.nodes)+1]
	for v := range n.nodes {
		nodes[v+1].inBefore = nodes[v].inBefore + nodes[v].scratch
		nodes[v].scratch = 0
	}
	n.arcs = make([]arc, 2*len(heads))
	for tail := range uint32(len(n.nodes)) {
		_, out := n.row(tail)
		for i := range out {
			head := heads[nodes[tail].outBefore+uint32(i)]
			out[i] = arcTo(head)
			node := &nodes[head]
			n.arcs[node.inBefore+node.outBefore+node.scratch] = arcTo(tail)
			node.scratch++
		}
	}
	for v := range nodes {
		nodes[v].scratch = 0
	}
}

// row returns the arcs into and out of v.
func (n *network) row(v uint32) (in, out []arc) {
	pair := n.nodes[v : v+2]
	middle := pair[1].inBefore + pair[0].outBefore
	in = n.arcs[pair[0].inBefore+pair[0].outBefore : middle]
	out = n.arcs[middle : pair[1].inBefore+pair[1].outBefore]
	if n.mirrored {
		return out, in
	}
	return in, out
}

// prefetch is called before each node of a queue is scanned. Every so often it
// reads the rows of the next few, in loops without branches, so that the cache
// misses overlap. Large graphs spend most of their time on such misses.
func (n *network) prefetch(queue []uint32, next int) {
	if next%prefetchBatch == 0 && len(queue)-next > 4 {
		n.readRows(queue[next:min(len(queue), next+prefetchBatch)])
	}
}

const prefetchBatch = 32

func (n *network) readRows(batch []uint32) {
	var bounds [prefetchBatch][2]uint32
	for i, v := range batch {
		pair := n.nodes[v : v+2]
		bounds[i] = [2]uint32{pair[0].inBefore + pair[0].outBefore, pair[1].inBefore + pair[1].outBefore - 1}
	}
	var read arc
	for _, bound := range bounds[:len(batch)] {
		read += n.arcs[bound[0]] + n.arcs[bound[1]]
	}
	runtime.KeepAlive(read)
}

func (n *network) mirror() {
	n.mirrored = !n.mirrored
	n.end, n.start = n.start, n.end
	for i := range n.nodes {
		node := &n.nodes[i]
		node.price, node.excess = -node.price, -node.excess
	}
}

// costFrom is the cost of the arcs out of a node, and costTo of those into it. So
// that neither depends on the neighbour, the arcs to end and from start cost a step
// like any other, and the arc between the two pays that back.
func (n *network) costFrom(tail uint32) uint32 {
	if tail == n.end {
		return n.restart - 2*n.step
	}
	return n.step
}

func (n *network) costTo(head uint32) uint32 {
	if head == n.start {
		return n.restart - 2*n.step
	}
	return n.step
}

func (n *network) slack(tail, head uint32) uint32 {
	return n.costFrom(tail) + n.nodes[head].price - n.nodes[tail].price
}

// locate returns the flow from tail to head and both entries of that arc, which
// must exist.
func (n *network) locate(tail, head uint32) (flow *uint32, atTail, atHead *arc) {
	_, out := n.row(tail)
	in, _ := n.row(head)
	i, j := find(out, head), find(in, tail)
	index := n.nodes[tail].outBefore + i
	if n.mirrored {
		index = n.nodes[head].outBefore + j
	}
	return &n.flow[index], &out[i], &in[j]
}

// find returns the index of a neighbour that is known to be there.
func find(arcs []arc, neighbour uint32) uint32 {
	low, high := 0, len(arcs)
	for high-low > 8 {
		if middle := low + (high-low)/2; arcs[middle].node() <= neighbour {
			low = middle
		} else {
			high = middle
		}
	}
	for arcs[low].node() < neighbour {
		low++
	}
	return uint32(low)
}

// send adds flow to an arc and returns the amount, as cancel does.
func (n *network) send(tail, head, amount uint32) uint32 {
	flow, atTail, atHead := n.locate(tail, head)
	*flow += amount
	*atTail |= 1
	*atHead |= 1
	return amount
}

// cancel takes up to limit units off an arc and returns how many it took.
func (n *network) cancel(tail, head, limit uint32) uint32 {
	flow, atTail, atHead := n.locate(tail, head)
	amount := min(limit, *flow)
	if *flow -= amount; *flow == 0 {
		*atTail &^= 1
		*atHead &^= 1
	}
	return amount
}
