package cover

import "slices"

// collectSurpluses makes every node with a surplus active.
func (b *balancer) collectSurpluses() {
	b.active = b.active[:0]
	for v := range b.nodes {
		if b.nodes[v].excess > 0 {
			b.active = append(b.active, uint32(v))
		}
	}
}

// collectOrphanedSurpluses does the same where only orphans can have a surplus.
func (b *balancer) collectOrphanedSurpluses() {
	b.active = b.active[:0]
	for _, v := range b.orphans {
		if b.nodes[v].excess > 0 {
			b.active = append(b.active, v)
		}
	}
}

// wave discharges the active nodes and those that they activate. It takes the
// highest label first, so that surplus gathers as it goes and no node is visited
// twice.
func (b *balancer) wave() {
	b.heap.rewind()
	for {
		for _, v := range b.active {
			b.heap.push(^b.nodes[v].label, v)
		}
		b.active, b.queue = b.active[:0], b.heap.popLeast(b.queue)
		if len(b.queue) == 0 {
			return
		}
		for i, v := range b.queue {
			b.prefetch(b.queue, i)
			b.discharge(v)
		}
	}
}

// detour looks for other tight routes for the surplus that a wave left stuck, by
// first-in first-out push-relabel. There may be none, hence the budget of work.
func (b *balancer) detour(budget int64) {
	b.collectOrphanedSurpluses()
	// In the wave's order, relabelling would turn whole slopes round and send the
	// surplus back to where it came from.
	slices.Sort(b.active)
	for limit := b.work + budget; len(b.active) > 0 && b.work < limit; {
		b.queue, b.active = b.active, b.queue[:0]
		for i, v := range b.queue {
			b.prefetch(b.queue, i)
			b.discharge(v)
			for b.nodes[v].excess > 0 && b.relabel(v) {
				b.discharge(v)
			}
		}
	}
	for _, v := range b.active {
		b.orphan(v)
	}
}

// discharge pushes v's surplus along admissible arcs until either runs out. A node
// that has no such arc left, or is no longer a deficit, becomes an orphan.
func (b *balancer) discharge(v uint32) {
	const pushWork = 4
	b.work += pushWork
	node := &b.nodes[v]
	in, out := b.row(v)
	for b.advance(v) {
		if node.excess == 0 {
			return
		}
		var w, amount uint32
		if i := int(node.scratch); i < len(in) {
			w = in[i].node()
			amount = b.cancel(w, v, uint32(node.excess))
		} else {
			w = out[i-len(in)].node()
			amount = b.send(v, w, uint32(node.excess))
		}
		b.move(v, w, amount)
		if b.nodes[w].excess == 0 {
			b.orphan(w)
		}
	}
	b.orphan(v)
}

// move books surplus that has passed from one node to another.
func (b *balancer) move(from, to, amount uint32) {
	b.nodes[from].excess -= int32(amount)
	node := &b.nodes[to]
	before := node.excess
	node.excess += int32(amount)
	if before < 0 {
		b.imbalance -= int64(min(int32(amount), -before))
	}
	if before <= 0 && node.excess > 0 {
		b.active = append(b.active, to)
	}
}

// advance moves v's current arc on to an admissible one and reports whether there
// is any. It tries to cancel inflow before it adds outflow.
func (b *balancer) advance(v uint32) bool {
	nodes := b.nodes
	node := &nodes[v]
	in, out := b.row(v)
	i := int(node.scratch)
	for ; i < len(in); i++ {
		if arc := in[i]; arc.hasFlow() && nodes[arc.node()].label < node.label {
			node.scratch = uint32(i)
			return true
		}
	}
	for i -= len(in); i < len(out); i++ {
		if w := out[i].node(); nodes[w].label < node.label && b.slack(v, w) == 0 {
			node.scratch = uint32(len(in) + i)
			return true
		}
	}
	node.scratch = uint32(len(in) + len(out))
	return false
}

// relabel lifts v just above its lowest neighbour over a tight arc, and reports
// whether it has one.
func (b *balancer) relabel(v uint32) bool {
	nodes := b.nodes
	in, out := b.row(v)
	b.work += int64(len(in) + len(out))
	lowest := uint32(none)
	for _, arc := range in {
		if arc.hasFlow() {
			lowest = min(lowest, nodes[arc.node()].label)
		}
	}
	for _, arc := range out {
		if w := arc.node(); b.slack(v, w) == 0 {
			lowest = min(lowest, nodes[w].label)
		}
	}
	if lowest == none {
		return false
	}
	nodes[v].label, nodes[v].scratch = lowest+1, 0
	return true
}
