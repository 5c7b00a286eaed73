package cover

import (
	"context"
	"math"
)

// forest balances through search trees that outlast each shipment, after the
// maximum-flow method of Boykov and Kolmogorov. A tree on the supply side holds nodes
// that its root's surplus can reach at no slack, and one on the demand side holds nodes
// that can so reach its root's deficit. Flow is shipped wherever the sides touch. A side
// that can grow no more shifts its prices as a whole, which keeps its trees intact.
//
// Where cycles abound, a round breaks most routes, since labels must fall along them.
// Trees obey no such order, so far fewer of their nodes have to be visited again.
//
// The forest borrows each node's scratch for the link to its parent, and its label for
// its depth. The network must not be mirrored.
type forest struct {
	*balancer
	tags []tag
	size [3]int // the number of nodes on each side
	// members holds each side's nodes, and frontier those that may be able to grow.
	members, frontier [3]bitset
	// No arc ahead that leaves a node's side has less slack than the node's leeway, less
	// what the other side has approached since. A shift thus reads few of the rows.
	leeway     []uint8
	approached [3]uint32
	// A label of at least clock says that the node is still joined to its root, by
	// label-clock links. Moving clock past lastLabel forgets that for all nodes.
	clock, lastLabel uint32
	route            []hop // of the current shipment

	// The forest is given up if the imbalance is above goal when work reaches deadline.
	deadline, goal int64
}

type side uint8

const (
	free side = iota
	supply
	demand
)

func (s side) opposite() side { return supply + demand - s }

// sign is the direction in which a side's prices shift.
func (s side) sign() uint32 {
	if s == supply {
		return 1
	}
	return math.MaxUint32
}

// tag is a node's side and the low bits of its price. Tags are small enough to stay
// in the cache, and rule out most arcs without a look at the neighbour.
type tag uint8

const sideBits = 3

func tagOf(price uint32, s side) tag { return tag(price<<2) | tag(s) }
func (t tag) side() side             { return side(t & sideBits) }

// differsOnlyInSide takes a single comparison.
func (t tag) differsOnlyInSide(other tag) bool { return (t^other)-1 < sideBits }

// link is a neighbour, shifted to make room for a bit that says whether a shipment
// between the two cancels flow instead of adding it.
type link uint32

const (
	rootLink link = none - 1
	lostLink link = none
)

func linkTo(node uint32, cancels bool) link { return link(node<<1) | link(oneIf(cancels)) }
func (l link) node() uint32                 { return uint32(l >> 1) }
func (l link) cancels() bool                { return l&1 != 0 }

// balance ships flow for as long as that is fast.
func (f *forest) balance(ctx context.Context) error {
	f.plant()
	for f.goesOn() {
		if err := ctx.Err(); err != nil {
			return err
		}
		// Either side can show that prices must shift, and the smaller does so for less.
		s := supply
		if f.size[demand] < f.size[supply] {
			s = demand
		}
		f.queue = f.frontier[s].appendTo(f.queue[:0])
		f.work += int64(len(f.frontier[s]))
		if len(f.queue) == 0 {
			f.shiftPrices(s)
		}
		for i := 0; i < len(f.queue) && f.goesOn(); i++ {
			f.prefetch(f.queue, i)
			if v := f.queue[i]; f.frontier[s].has(v) {
				f.grow(v, s)
			}
		}
	}
	return nil
}

// plant makes a root of every node with an excess, and frees the others.
func (f *forest) plant() {
	if n := len(f.nodes); f.tags == nil {
		f.tags, f.leeway = make([]tag, n), make([]uint8, n)
		for s := supply; s <= demand; s++ {
			f.members[s], f.frontier[s] = newBitset(n), newBitset(n)
		}
	}
	for s := supply; s <= demand; s++ {
		f.size[s] = 0
		clear(f.members[s])
		clear(f.frontier[s])
	}
	for v := range uint32(len(f.nodes)) {
		node := &f.nodes[v]
		node.label = 0
		f.tags[v] = tagOf(node.price, free)
		if node.excess > 0 {
			f.join(v, supply, rootLink)
		} else if node.excess < 0 {
			f.join(v, demand, rootLink)
		}
	}
	f.setGoal()
}

// setGoal asks for a pace that beats the other stages. On lattices, for one, trees fall
// and grow again for every few units.
func (f *forest) setGoal() {
	const sweepsPerCheck = 24
	f.deadline, f.goal = f.work+sweepsPerCheck*f.sweep(), f.imbalance/3
}

// goesOn reports whether there is flow to ship and the pace is kept. Once it has said
// no, the trees may be left broken.
func (f *forest) goesOn() bool {
	if f.work >= f.deadline && f.imbalance <= f.goal {
		f.setGoal()
	}
	return f.work < f.deadline && f.imbalance > 0
}

// join puts a free node on a side.
func (f *forest) join(v uint32, s side, parent link) {
	f.nodes[v].scratch = uint32(parent)
	f.tags[v] |= tag(s)
	f.leeway[v] = 0
	f.size[s]++
	f.members[s].add(v)
	f.frontier[s].add(v)
}

// view returns a node's row as a side sees it, and the prices at which neighbours are
// tight. Trees grow along the tight arcs ahead, and along the arcs behind that have flow.
func (f *forest) view(v uint32, s side) (ahead, behind []arc, priceAhead, priceBehind uint32) {
	in, out := f.row(v)
	price := f.nodes[v].price
	atHeads, atTails := price-f.costFrom(v), price+f.costTo(v)
	if s == supply {
		return out, in, atHeads, atTails
	}
	return in, out, atTails, atHeads
}

// grow takes v off the frontier: it claims the free nodes next to v, and ships to those
// of the other side.
func (f *forest) grow(v uint32, s side) {
	f.frontier[s].remove(v)
	ahead, behind, tight, _ := f.view(v, s)
	f.work += int64(len(ahead) + len(behind))
	tags, own := f.tags, tagOf(tight, s)
	for _, arc := range ahead {
		for w := arc.node(); tags[w].differsOnlyInSide(own) && f.nodes[w].price == tight; {
			if !f.reach(w, s, linkTo(v, false)) {
				return
			}
		}
	}
	for i, arc := range behind {
		for w := arc.node(); behind[i].hasFlow() && tags[w].side() != s; {
			if !f.reach(w, s, linkTo(v, true)) {
				return
			}
		}
	}
}

// reach extends a side to w, and reports whether the node it comes from can go on.
func (f *forest) reach(w uint32, s side, from link) bool {
	if f.tags[w].side() == free {
		f.join(w, s, from)
		return true
	}
	f.ship(w, s, from)
	f.mend()
	return f.goesOn() && f.tags[from.node()].side() == s
}
