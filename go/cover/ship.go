package cover

// hop is an arc on the route of a shipment.
type hop struct {
	tail, head uint32
	index      uint32 // in flow
	cancels    bool
}

// ship moves all that it can between two roots, over the bridge by which a side has
// reached w on the other. It lists as orphans the roots that it balances and the nodes
// whose links it uses up.
func (f *forest) ship(w uint32, s side, bridge link) {
	f.route = append(f.route[:0], f.hop(w, s, bridge))
	source, sink := bridge.node(), w
	if s == demand {
		source, sink = sink, source
	}
	source, sink = f.traceToRoot(source, supply), f.traceToRoot(sink, demand)
	amount := uint32(min(f.nodes[source].excess, -f.nodes[sink].excess))
	for _, hop := range f.route {
		if hop.cancels {
			amount = min(amount, f.flow[hop.index])
		}
	}
	const hopWork = 8
	f.work += hopWork * int64(len(f.route))

	f.orphans = f.orphans[:0]
	f.imbalance -= int64(amount)
	f.nodes[source].excess -= int32(amount)
	if f.nodes[source].excess == 0 {
		f.cutOff(source)
	}
	f.nodes[sink].excess += int32(amount)
	if f.nodes[sink].excess == 0 {
		f.cutOff(sink)
	}
	for i, hop := range f.route {
		if usedUp := f.carry(hop, amount); !usedUp || i == 0 { // the bridge is in no tree
			continue
		}
		if f.tags[hop.tail].side() == supply {
			f.cutOff(hop.tail)
		} else {
			f.cutOff(hop.head)
		}
	}
}

// hop returns the arc between a node and its parent on a side.
func (f *forest) hop(child uint32, s side, parent link) hop {
	tail, head := parent.node(), child
	if (s == demand) != parent.cancels() {
		tail, head = head, tail
	}
	_, out := f.row(tail)
	return hop{tail, head, f.nodes[tail].outBefore + find(out, head), parent.cancels()}
}

// traceToRoot adds the way from v to its root to the route, and returns the root.
func (f *forest) traceToRoot(v uint32, s side) uint32 {
	for {
		parent := link(f.nodes[v].scratch)
		if parent == rootLink {
			return v
		}
		f.route = append(f.route, f.hop(v, s, parent))
		v = parent.node()
	}
}

// carry ships over one hop. It looks the arc's entries up only if their bit must change.
func (f *forest) carry(h hop, amount uint32) (usedUp bool) {
	switch flow := &f.flow[h.index]; {
	case h.cancels && *flow == amount:
		f.cancel(h.tail, h.head, amount)
		return true
	case h.cancels:
		*flow -= amount
	case *flow == 0:
		f.send(h.tail, h.head, amount)
	default:
		*flow += amount
	}
	return false
}
