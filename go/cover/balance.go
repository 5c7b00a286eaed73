package cover

import "context"

// balancer moves surplus to deficits.
//
// Its exact rounds keep every node routed: a node is a deficit or has an
// admissible arc, one that can take flow at no slack and leads to a lower label.
// Pushing breaks some routes; repricing mends those and touches nothing else.
type balancer struct {
	*network
	imbalance int64 // the sum of all surpluses
	// work counts the arcs scanned, roughly. It stands in for a clock, which would
	// make the result vary from run to run.
	work          int64
	workAtRestart int64 // when all labels were last computed afresh

	// orphans lists the nodes that may have lost their route, each once. Between
	// rounds they include every node with a surplus.
	orphans  []uint32
	isOrphan bitset

	active []uint32 // nodes whose surplus has yet to be pushed; spare room while repricing
	queue  []uint32
	heap   radixHeap
}

// newQueue has room for every node of g's network.
func newQueue(g Graph) []uint32 { return make([]uint32, 0, g.numStates()+2) }

func newBalancer(n *network, queue []uint32) *balancer {
	b := &balancer{
		network:  n,
		orphans:  make([]uint32, 0, len(n.nodes)),
		isOrphan: newBitset(len(n.nodes)),
		active:   make([]uint32, 0, len(n.nodes)),
		queue:    queue,
	}
	b.countImbalance()
	return b
}

func (b *balancer) countImbalance() {
	b.imbalance = 0
	for v := range b.nodes {
		b.imbalance += int64(max(0, b.nodes[v].excess))
	}
}

// sweep is the work of scanning every node once.
func (b *balancer) sweep() int64 { return int64(len(b.arcs)) }

// balance moves flow until no node has an excess. Each stage goes on from where
// the one before slowed down; only the last is sure to finish.
func (b *balancer) balance(ctx context.Context) error {
	type stage func(context.Context) error
	stages := []stage{b.drain, b.approximate, b.alternate}
	if b.highestLabel() <= maxForestDepth {
		// A forest that is too slow at first does well once prices are close.
		f := &forest{balancer: b}
		stages = []stage{b.firstRound, f.balance, b.approximate, f.balance, b.alternate}
	}
	b.serveDeficitsFromStart()
	for _, stage := range stages {
		if b.imbalance == 0 {
			break
		}
		if err := stage(ctx); err != nil {
			return err
		}
	}
	return nil
}

// maxForestDepth is the depth of graph beyond which a forest does not pay. It shifts
// prices by one level at a time, and walks the whole route of every shipment.
const maxForestDepth = 128

func (b *balancer) highestLabel() uint32 {
	var highest uint32
	for v := range b.nodes {
		highest = max(highest, b.nodes[v].label)
	}
	return highest
}

// serveDeficitsFromStart pulls every deficit up a shortest path, which the first
// labels show, and so leaves start as the only one.
func (b *balancer) serveDeficitsFromStart() {
	b.mirror()
	b.collectSurpluses()
	b.wave()
	b.mirror()
}

// firstRound is enough for the simplest graphs, and in others gathers the surplus in
// fewer nodes.
func (b *balancer) firstRound(ctx context.Context) error {
	b.orphanAll()
	return b.round(ctx, false)
}

// drain pushes towards the one deficit for as long as that is fast. A deficit that
// never fills keeps most routes intact, so on graphs with few cycles the rounds
// soon become very cheap: so cheap that detours pay only if it goes on for long.
func (b *balancer) drain(ctx context.Context) error {
	const sweepsPerCheck = 6
	b.orphanAll()
	for detours := false; b.imbalance > 0; detours = true {
		before := b.imbalance
		for limit := b.work + sweepsPerCheck*b.sweep(); b.imbalance > 0 && b.work < limit; {
			if err := b.round(ctx, detours); err != nil {
				return err
			}
		}
		if detours && b.imbalance > before*2/3 {
			break
		}
	}
	return nil
}

// alternate pushes surplus and pulls deficits in turn. Either solves at a stroke
// what takes the other a round for each state: many sources for one sink, or one
// source for many sinks.
func (b *balancer) alternate(ctx context.Context) error {
	for detours := true; b.imbalance > 0; {
		before := b.imbalance
		b.mirror()
		b.orphanAll()
		if err := b.round(ctx, detours); err != nil {
			return err
		}
		// Surplus left where it stuck marks every bottleneck for the next round.
		// Detours blur that, so they stop while they do not pay.
		detours = before-b.imbalance > before/256
	}
	if b.mirrored {
		b.mirror()
	}
	return nil
}

// round always lessens the imbalance, since its wave starts with every node routed.
func (b *balancer) round(ctx context.Context, detours bool) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	before := b.work
	b.reprice()
	if err := ctx.Err(); err != nil {
		return err
	}
	budget := (b.work - before) / 3
	b.collectOrphanedSurpluses()
	b.orphans = b.orphans[:0]
	b.wave()
	if detours {
		b.detour(budget)
	}
	return nil
}
