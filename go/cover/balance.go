package cover

import "context"

// balancer holds the working memory for balancing a network.
type balancer struct {
	*network
	heap  radixHeap
	queue []uint32 // has room for every node
}

var trace func(round int, b *balancer)

// balance moves flow until no node has an excess.
func (n *network) balance(ctx context.Context) error {
	b := &balancer{network: n, queue: make([]uint32, 0, len(n.nodes))}
	for round := 0; ; round++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		n.mirror()
		if !b.reprice() {
			break
		}
		b.push()
		if trace != nil {
			trace(round, b)
		}
	}
	if n.mirrored {
		n.mirror()
	}
	return nil
}

// reprice raises each price by the node's distance to a deficit, so that every
// surplus has a tight route to one. It labels the nodes, leaves them in the queue
// nearest first, and reports whether there is any surplus.
func (b *balancer) reprice() bool {
	nodes, queue := b.nodes, b.queue[:0]
	surpluses := 0
	for v := range nodes {
		node := &nodes[v]
		node.label, node.scratch = none, none
		if node.excess < 0 {
			node.label, node.scratch = 0, 0
			queue = append(queue, uint32(v))
		} else if node.excess > 0 {
			surpluses++
		}
	}
	if surpluses == 0 {
		return false
	}
	b.heap.reset()
	var distance uint32
	for scanned := 0; surpluses > 0; {
		for ; scanned < len(queue); scanned++ {
			v := queue[scanned]
			node := &nodes[v]
			node.price += distance
			if node.excess > 0 {
				surpluses--
			}
			price, label := node.price, node.label+1
			for _, arc := range b.out.of(v) {
				if !arc.hasFlow() {
					continue
				}
				if other := &nodes[arc.node()]; other.scratch > distance {
					other.scratch, other.label = distance, label
					queue = append(queue, arc.node())
				}
			}
			for _, arc := range b.in.of(v) {
				u := arc.node()
				other := &nodes[u]
				if other.scratch <= distance {
					continue
				}
				through := b.cost(u, v) + price - other.price
				if through >= other.scratch {
					continue
				}
				other.scratch, other.label = through, label
				if through == distance {
					queue = append(queue, u)
				} else {
					b.heap.push(queuedNode{through, u})
				}
			}
		}
		if surpluses == 0 {
			break
		}
		for _, entry := range b.heap.popNearest() {
			distance = entry.distance
			if nodes[entry.node].scratch == distance {
				queue = append(queue, entry.node)
			}
		}
	}
	for v := range nodes {
		node := &nodes[v]
		if node.scratch > distance {
			node.price += distance
			node.label = none
		}
		node.scratch = 0
	}
	b.queue = queue
	return true
}

var budgetFactor = 1.0

func (b *balancer) push() {
	nodes := b.nodes
	order := b.queue
	ring := order[:cap(order)]
	// The sweep reads the queue from its back, and so leaves room behind it.
	absorbed := false
	head, size := 0, 0
	for i := len(order) - 1; i >= 0; i-- {
		if v := order[i]; nodes[v].excess > 0 {
			b.discharge(v, func(uint32) {}, &absorbed)
		}
	}
	enqueue := func(v uint32) {
		at := head + size
		if at >= len(ring) {
			at -= len(ring)
		}
		ring[at] = v
		size++
	}
	for v := range nodes {
		if nodes[v].excess > 0 {
			enqueue(uint32(v))
		}
	}
	budget := int(budgetFactor * float64(len(b.flow)))
	for size > 0 && (budget > 0 || !absorbed) {
		v := ring[head]
		if head++; head == len(ring) {
			head = 0
		}
		size--
		for !b.discharge(v, enqueue, &absorbed) {
			budget -= 8 + len(b.out.of(v)) + len(b.in.of(v))
			if !b.relabel(v) {
				break
			}
		}
	}
}

func (b *balancer) discharge(v uint32, activate func(uint32), absorbed *bool) bool {
	nodes := b.nodes
	node := &nodes[v]
	firstIn, firstOut := b.in.first[v], b.out.first[v]
	in, out := b.in.of(v), b.out.of(v)
	move := func(w, amount uint32) {
		other := &nodes[w]
		before := other.excess
		other.excess += int32(amount)
		node.excess -= int32(amount)
		if before < 0 {
			*absorbed = true
		}
		if before <= 0 && other.excess > 0 {
			activate(w)
		}
	}
	i := node.scratch
	for ; i < uint32(len(in)); i++ {
		if arc := in[i]; arc.hasFlow() && nodes[arc.node()].label < node.label {
			move(arc.node(), b.cancel(v, firstIn+i, uint32(node.excess)))
			if node.excess == 0 {
				node.scratch = i
				return true
			}
		}
	}
	for i -= uint32(len(in)); i < uint32(len(out)); i++ {
		w := out[i].node()
		if other := &nodes[w]; other.label < node.label && b.cost(v, w)+other.price == node.price {
			b.send(v, firstOut+i, uint32(node.excess))
			move(w, uint32(node.excess))
			node.scratch = uint32(len(in)) + i
			return true
		}
	}
	node.scratch = uint32(len(in) + len(out))
	return false
}

func (b *balancer) relabel(v uint32) bool {
	nodes := b.nodes
	node := &nodes[v]
	lowest := uint32(none)
	for _, arc := range b.in.of(v) {
		if arc.hasFlow() {
			lowest = min(lowest, nodes[arc.node()].label)
		}
	}
	for _, arc := range b.out.of(v) {
		w := arc.node()
		if other := &nodes[w]; b.cost(v, w)+other.price == node.price {
			lowest = min(lowest, other.label)
		}
	}
	if lowest == none {
		node.label = none
		return false
	}
	node.label, node.scratch = lowest+1, 0
	return true
}
