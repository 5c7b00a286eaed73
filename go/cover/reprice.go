package cover

import "math"

func (b *balancer) orphan(v uint32) {
	if !b.isOrphan.has(v) {
		b.isOrphan.add(v)
		b.orphans = append(b.orphans, v)
	}
}

func (b *balancer) orphanAll() {
	b.orphans = b.orphans[:len(b.nodes)]
	for v := range uint32(len(b.nodes)) {
		b.orphans[v] = v
		b.isOrphan.add(v)
	}
}

// reprice routes every orphan again, raising its price by its distance in slack
// from the nodes that kept their routes. It empties isOrphan but leaves the list.
func (b *balancer) reprice() {
	// Labels grow more slowly than work, so a timely restart keeps them in range.
	if b.work-b.workAtRestart < math.MaxInt32 && b.spreadOrphans() {
		b.seedFromNeighbours()
	} else {
		b.seedFromDeficits()
	}
	b.settle()
}

// spreadOrphans orphans the nodes whose every route passes through an orphan. It
// gives up once they are so many that repricing everything is cheaper.
func (b *balancer) spreadOrphans() bool {
	nodes := b.nodes
	limit := len(nodes) / 4
	if len(b.orphans) > limit {
		return false
	}
	for _, v := range b.orphans {
		nodes[v].label = none
	}
	check := func(u uint32) {
		if node := &nodes[u]; node.excess >= 0 && !b.advance(u) {
			node.label = none
			b.orphan(u)
		}
	}
	for i := 0; i < len(b.orphans) && len(b.orphans) <= limit; i++ {
		b.prefetch(b.orphans, i)
		v := b.orphans[i]
		in, out := b.row(v)
		b.work += int64(len(in) + len(out))
		for _, arc := range out {
			if arc.hasFlow() && !b.isOrphan.has(arc.node()) {
				check(arc.node())
			}
		}
		for _, arc := range in {
			if u := arc.node(); !b.isOrphan.has(u) && b.slack(u, v) == 0 {
				check(u)
			}
		}
	}
	return len(b.orphans) <= limit
}

// seedFromDeficits forgets every route.
func (b *balancer) seedFromDeficits() {
	b.workAtRestart = b.work
	b.orphanAll()
	for v := range b.nodes {
		node := &b.nodes[v]
		node.label, node.scratch = 0, none
		if node.excess < 0 {
			node.scratch = 0
		}
	}
}

// seedFromNeighbours gives each orphan its distance by way of a single arc to a
// routed node.
func (b *balancer) seedFromNeighbours() {
	nodes := b.nodes
	if len(b.orphans) > len(b.isOrphan) {
		// Memory is read faster in order, and with so many, sorting is cheap.
		b.orphans = b.isOrphan.appendTo(b.orphans[:0])
	}
	for i, v := range b.orphans {
		b.prefetch(b.orphans, i)
		in, out := b.row(v)
		b.work += int64(len(in) + len(out))
		// The distance is in the high half and the label, which breaks ties, in the low.
		best := uint64(math.MaxUint64)
		for _, arc := range in {
			if u := arc.node(); arc.hasFlow() && !b.isOrphan.has(u) {
				best = min(best, uint64(nodes[u].label+1))
			}
		}
		for _, arc := range out {
			if w := arc.node(); !b.isOrphan.has(w) {
				best = min(best, uint64(b.slack(v, w))<<32|uint64(nodes[w].label+1))
			}
		}
		nodes[v].scratch, nodes[v].label = uint32(best>>32), uint32(best)
	}
}

// settle is Dijkstra's algorithm on the orphans. Most of them are at distance zero,
// so the heap is filled only once those are out of the way.
func (b *balancer) settle() {
	nodes := b.nodes
	b.queue = b.queue[:0]
	for _, v := range b.orphans {
		if nodes[v].scratch == 0 {
			b.adopt(v)
		}
	}
	b.settleAt(0)
	b.heap.rewind()
	for _, v := range b.orphans {
		if b.isOrphan.has(v) && nodes[v].scratch != none {
			b.heap.push(nodes[v].scratch, v)
		}
	}
	for nearest := b.heap.popLeast(b.active); len(nearest) > 0; nearest = b.heap.popLeast(nearest) {
		b.queue = b.queue[:0]
		for _, v := range nearest {
			if b.isOrphan.has(v) {
				b.adopt(v)
			}
		}
		b.settleAt(b.heap.least)
	}
}

// adopt queues an orphan whose distance is final.
func (b *balancer) adopt(v uint32) {
	b.isOrphan.remove(v)
	b.queue = append(b.queue, v)
}

// settleAt reprices the queued nodes and, breadth first, all orphans at the same
// distance.
func (b *balancer) settleAt(distance uint32) {
	nodes, isOrphan := b.nodes, b.isOrphan
	for i := 0; i < len(b.queue); i++ {
		b.prefetch(b.queue, i)
		v := b.queue[i]
		price, label := nodes[v].price+distance, nodes[v].label+1
		nodes[v].price, nodes[v].scratch = price, 0
		in, out := b.row(v)
		b.work += int64(len(in) + len(out))
		for _, arc := range out {
			if u := arc.node(); arc.hasFlow() && isOrphan.has(u) {
				nodes[u].label = label
				b.adopt(u)
			}
		}
		for _, arc := range in {
			u := arc.node()
			if !isOrphan.has(u) {
				continue
			}
			other := &nodes[u]
			through := b.costTo(v) + price - other.price
			if through >= other.scratch {
				continue
			}
			other.scratch, other.label = through, label
			if through == distance {
				b.adopt(u)
			} else if distance > 0 {
				b.heap.push(through, u)
			}
		}
	}
}
