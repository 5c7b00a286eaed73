package cover

import "math"

// size is what a cover costs.
type size struct{ paths, steps int64 }

// fewestPathsFirst is a reset cost above the steps of any cover in these tests.
const fewestPathsFirst = 1 << 24

// searchExhaustively finds the best cover of a tiny graph without any theory of
// flows: it searches over the current state and the set of things done.
func searchExhaustively(g Graph, resetCost int64) size {
	states, edges := int(g.numStates()), len(g.Target)
	allDone := 1<<(edges+len(g.Initial)) - 1
	unknown := size{paths: -1}
	better := func(a, b size) bool {
		costA, costB := a.steps+resetCost*a.paths, b.steps+resetCost*b.paths
		return b == unknown || costA < costB || costA == costB && a.paths < b.paths
	}
	best := make([]size, (allDone+1)*states)
	for i := range best {
		best[i] = unknown
	}
	var queue []int
	reach := func(done int, state uint32, cost size) {
		if at := done*states + int(state); better(cost, best[at]) {
			best[at] = cost
			queue = append(queue, at)
		}
	}
	startPath := func(done int, cost size) {
		for i, state := range g.Initial {
			reach(done|1<<(edges+i), state, size{cost.paths + 1, cost.steps})
		}
	}
	result := unknown
	for startPath(0, size{}); len(queue) > 0; queue = queue[1:] {
		done, state, cost := queue[0]/states, queue[0]%states, best[queue[0]]
		if done == allDone && better(cost, result) {
			result = cost
		}
		startPath(done, cost)
		for edge := g.FirstEdge[state]; edge < g.FirstEdge[state+1]; edge++ {
			reach(done|1<<edge, g.Target[edge], size{cost.paths, cost.steps + 1})
		}
	}
	return result
}

// solveByBellmanFord finds the best cover by successive shortest paths.
func solveByBellmanFord(g Graph, resetCost int64) size {
	const scale, unlimited = 1 << 20, math.MaxInt32
	type residual struct {
		tail, head     int
		capacity, cost int64
	}
	var arcs []residual // arcs[i^1] is the reverse of arcs[i]
	add := func(tail, head int, capacity, cost int64) {
		arcs = append(arcs, residual{tail, head, capacity, cost}, residual{head, tail, 0, -cost})
	}
	root := int(g.numStates())
	source, sink := root+1, root+2
	excess := make([]int64, root+1)
	require := func(tail, head int, cost int64) {
		add(tail, head, unlimited, cost)
		excess[tail]--
		excess[head]++
	}
	for state := range root {
		for _, target := range g.successors(uint32(state)) {
			require(state, int(target), scale)
		}
	}
	for _, state := range g.Initial {
		require(root, int(state), resetCost*scale+1)
	}
	for state := range root {
		add(state, root, unlimited, 0)
	}
	for node, amount := range excess {
		add(source, node, max(amount, 0), 0)
		add(node, sink, max(-amount, 0), 0)
	}
	for {
		distance, via := make([]int64, sink+1), make([]int, sink+1)
		for node := range distance {
			distance[node] = math.MaxInt64
		}
		distance[source] = 0
		for changed := true; changed; {
			changed = false
			for i, a := range arcs {
				if a.capacity > 0 && distance[a.tail] != math.MaxInt64 && distance[a.tail]+a.cost < distance[a.head] {
					distance[a.head], via[a.head], changed = distance[a.tail]+a.cost, i, true
				}
			}
		}
		if distance[sink] == math.MaxInt64 {
			break
		}
		amount := int64(unlimited)
		for node := sink; node != source; node = arcs[via[node]].tail {
			amount = min(amount, arcs[via[node]].capacity)
		}
		for node := sink; node != source; node = arcs[via[node]].tail {
			arcs[via[node]].capacity -= amount
			arcs[via[node]^1].capacity += amount
		}
	}
	var total size
	for i := range len(g.Target) + len(g.Initial) {
		if flow := 1 + arcs[2*i+1].capacity; i < len(g.Target) {
			total.steps += flow
		} else {
			total.paths += flow
		}
	}
	return total
}
