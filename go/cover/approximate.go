package cover

import (
	"context"
	"math"
	"math/bits"
)

// approximate finds prices and a flow near the optimum by cost scaling, and leaves
// them fit for exact rounds.
//
// In a large strongly connected graph, exact rounds crawl from one price level to
// the next, because the cheapest routes keep cancelling tiny flows. Here every
// cancellation pays a toll. That lets surplus pass such flows by, and lets a node
// raise its own price without waiting for a search. Flow may then lie on arcs whose
// slack is at most the toll.
func (b *balancer) approximate(ctx context.Context) error {
	// With paths this cheap, flow could circle through end and start within the
	// toll, and nothing would bound it.
	if b.restart <= 3 {
		return nil
	}
	// Costs are counted in finer units, as far as 32 bits allow.
	shift := min(5, bits.Len32(maxStates/b.states)-1)
	b.step, b.restart = b.step<<shift, b.restart<<shift
	for v := range b.nodes {
		b.nodes[v].price <<= shift
	}
	for toll := uint32(1) << shift; toll > 0; toll /= 4 {
		b.cancelLooseFlow(toll)
		if err := b.refine(ctx, toll); err != nil {
			return err
		}
	}

	// Rounding down to whole steps cannot make a slack negative.
	b.step, b.restart = b.step>>shift, b.restart>>shift
	base := b.nodes[b.start].price
	for v := range b.nodes {
		node := &b.nodes[v]
		node.price = uint32(int32(node.price-base)>>shift) &^ (stepCost - 1)
	}
	b.cancelLooseFlow(0)
	return nil
}

// cancelLooseFlow takes the flow off the arcs whose slack exceeds the toll. If that
// would upset more than starting over, or overflow an excess, it takes off all flow.
func (b *balancer) cancelLooseFlow(toll uint32) {
	b.cancelFlowFrom(toll + 1)
	if b.imbalance > int64(min(len(b.flow), math.MaxInt32)) {
		b.cancelFlowFrom(0)
	}
	b.countImbalance()
}

// cancelFlowFrom takes the flow off the arcs that have at least the given slack,
// and adds it to the imbalance.
func (b *balancer) cancelFlowFrom(slack uint32) {
	for v := range uint32(len(b.nodes)) {
		_, out := b.row(v)
		for _, arc := range out {
			if w := arc.node(); arc.hasFlow() && b.slack(v, w) >= slack {
				amount := b.cancel(v, w, none)
				b.nodes[v].excess += int32(amount)
				b.nodes[w].excess -= int32(amount)
				b.imbalance += int64(amount)
			}
		}
	}
}

// refine removes most of the imbalance. The rest would take as long again and
// would teach little about the prices.
func (b *balancer) refine(ctx context.Context, toll uint32) error {
	for goal := b.imbalance / 6; b.imbalance > goal; {
		before := b.imbalance
		for range 2 {
			if err := ctx.Err(); err != nil {
				return err
			}
			b.mirror()
			b.repriceWithToll(toll)
			b.auction(toll)
		}
		if before-b.imbalance <= before/128 {
			break
		}
	}
	return nil
}

// repriceWithToll raises each price by the node's distance to a deficit, and
// leaves all nodes in the queue, nearest first.
func (b *balancer) repriceWithToll(toll uint32) {
	nodes := b.nodes
	b.heap.rewind()
	b.queue = b.queue[:0]
	offer := func(v, distance uint32) {
		if distance < nodes[v].scratch {
			nodes[v].scratch = distance
			b.heap.push(distance, v)
		}
	}
	for v := range nodes {
		nodes[v].scratch = none
		if nodes[v].excess < 0 {
			offer(uint32(v), 0)
		}
	}
	for popped := b.heap.popLeast(b.active); len(popped) > 0; popped = b.heap.popLeast(popped) {
		distance, scanned := b.heap.least, len(b.queue)
		for _, v := range popped {
			if nodes[v].scratch == distance {
				b.queue = append(b.queue, v)
			}
		}
		nearest := b.queue[scanned:]
		for i, v := range nearest {
			b.prefetch(nearest, i)
			price := nodes[v].price + distance
			nodes[v].price, nodes[v].scratch = price, 0
			in, out := b.row(v)
			for _, arc := range out {
				if u := arc.node(); arc.hasFlow() {
					offer(u, toll-b.costFrom(v)+price-nodes[u].price)
				}
			}
			for _, arc := range in {
				u := arc.node()
				offer(u, b.costTo(v)+price-nodes[u].price)
			}
		}
	}
	b.work += b.sweep()
}

// auction pushes from the farthest node to the nearest, and then for about a sweep
// lets the nodes that still have a surplus raise their prices.
func (b *balancer) auction(toll uint32) {
	b.active = b.active[:0]
	for i := len(b.queue) - 1; i >= 0; i-- {
		if v := b.queue[i]; b.nodes[v].excess > 0 {
			b.bid(v, toll)
		}
	}
	b.collectSurpluses()
	for limit := b.work + b.sweep(); len(b.active) > 0 && b.work < limit; {
		b.queue, b.active = b.active, b.queue[:0]
		for i, v := range b.queue {
			b.prefetch(b.queue, i)
			for node := &b.nodes[v]; node.excess > 0; {
				node.price += b.bid(v, toll)
			}
		}
	}
}

// bid pushes v's surplus wherever that costs nothing. If some is left, it returns
// the rise in price that opens another arc.
func (b *balancer) bid(v, toll uint32) (rise uint32) {
	node := &b.nodes[v]
	in, out := b.row(v)
	b.work += int64(len(in) + len(out))
	rise = none
	for _, arc := range in {
		if !arc.hasFlow() {
			continue
		}
		u := arc.node()
		if slack := toll - b.slack(u, v); slack > 0 {
			rise = min(rise, slack)
			continue
		}
		b.move(v, u, b.cancel(u, v, uint32(node.excess)))
		if node.excess == 0 {
			return 0
		}
	}
	for _, arc := range out {
		w := arc.node()
		slack := b.slack(v, w)
		if slack == 0 {
			b.move(v, w, b.send(v, w, uint32(node.excess)))
			return 0
		}
		rise = min(rise, slack)
	}
	return rise
}
