package validate

import (
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/model/graph"
)

const (
	// The window has from minWindow to maxWindow levels.
	minWindow, maxWindow = 16, 1 << 14
	// A level that leaves the window is first searched to its end, if that takes no more steps than this.
	maxWorkOnFloor = 500
	// keptSteps is how many a rejection can show.
	keptSteps = 200
	// firstAllowance is how many chains the deepest level may go on with, before the levels above it get their turn.
	firstAllowance = 64
)

// A node is a state in which the spec can be after some events.
type node struct {
	*position
	state []V
	// canonical, unless it is None, is the same for states that differ only by symmetry. It stands for the state in comparisons.
	canonical V
	// These tell of the step that led here. One that changes nothing may have no label.
	label  V
	role   graph.Role
	parent *node
	// event is nil for an initial state, and for a step of the environment between two events.
	event *item
	// chain is set while the event is under way.
	chain *chain
	// cost weighs the unobserved steps since the last event.
	cost int32
	// history sums up the steps that led here.
	history *history
	// depth counts the finished events that have taken effect.
	depth int
	// sibling is the next node with the same hash.
	sibling *node
	// tried counts the open events, and then the spare ones, that have been taken from here.
	tried int32
	// generation is that of the store which has the values.
	generation int32
	// isDominated is set once another node has the same state and open events, and more spare ones.
	isDominated bool
}

// A level has the nodes of one depth.
type level struct {
	seen map[uint64]*node
	// pending are to be searched. So are deferred, which have only spare events left, once nothing is pending.
	pending, deferred []*node
	// chains come last, and spent counts those that have been taken from there.
	chains            chainQueue
	spent             int
	size, bytes, work int
}

func (l *level) isDone() bool { return len(l.pending)+len(l.deferred)+len(l.chains) == 0 }

func (l *level) giveUp() { l.pending, l.deferred, l.chains = nil, nil, nil }

func (l *level) pop() *node {
	stack := &l.pending
	if len(l.pending) == 0 {
		stack = &l.deferred
	}
	if len(*stack) == 0 {
		l.spent++
		return l.chains.pop()
	}
	n := (*stack)[len(*stack)-1]
	*stack = (*stack)[:len(*stack)-1]
	return n
}

// A frontier remembers each node that the search has met and could meet again.
type frontier struct {
	// levels start at the depth of floor, and are at most a window. Those before them are in past, the latest last.
	levels, past       []*level
	floor, top, window int
	// size counts the nodes in levels, and bytes is about what all nodes and their events take.
	size, bytes int
	// hasGaps is set once a node has been dropped without being searched.
	hasGaps      bool
	resultColumn int
	// Chains can be endless, so they are searched in rounds. The allowance has doubled in each since the search last got further.
	round, popsInRound int
}

// empty returns a frontier like f without nodes, which starts at a depth.
func (f *frontier) empty(floor int) *frontier {
	return &frontier{floor: floor, top: floor, window: f.window, resultColumn: f.resultColumn}
}

func (f *frontier) hashOf(n *node) uint64 {
	if n.canonical != heap.None {
		return heap.Hash(n.hash, n.canonical)
	}
	sum := n.hash + n.chain.hash()
	for i, v := range n.state {
		if i != f.resultColumn {
			sum = heap.Hash(sum, v)
		}
	}
	return sum
}

func (f *frontier) areAlike(a, b *node) bool {
	at := f.resultColumn
	return a.canonical == b.canonical && a.chain.isLike(b.chain) && a.isLevelWith(b.position) &&
		(a.canonical != heap.None || slices.Equal(a.state[:max(at, 0)], b.state[:max(at, 0)]) && slices.Equal(a.state[at+1:], b.state[at+1:]))
}

// add stores a copy of a node, unless all that can follow it can follow a known one.
func (f *frontier) add(wanted *node) (stored *node, isNew bool) {
	for wanted.depth-f.floor >= len(f.levels) {
		f.levels = append(f.levels, &level{seen: map[uint64]*node{}})
	}
	l, hash := f.levels[wanted.depth-f.floor], f.hashOf(wanted)
	first := l.seen[hash]
	for known := first; known != nil; known = known.sibling {
		if f.areAlike(known, wanted) && known.spare.includes(wanted.spare) {
			return known, false
		}
	}
	for known := first; known != nil; known = known.sibling {
		known.isDominated = known.isDominated || f.areAlike(known, wanted) && wanted.spare.includes(known.spare)
	}
	n := *wanted
	n.state, n.sibling, n.tried, n.isDominated = slices.Clone(n.state), first, 0, false

	const perNode, perLevel, perChain = 160, 350, 64
	bytes := perNode + 4*len(n.state)
	if n.chain != nil {
		bytes += perChain
	} else if n.parent == nil || n.parent.next != n.position || l.size == 0 {
		bytes += n.position.bytes()
	}
	if l.size == 0 && n.event != nil {
		bytes += perLevel + n.event.Bytes
	}
	l.seen[hash], l.size, l.bytes, f.size, f.bytes = &n, l.size+1, l.bytes+bytes, f.size+1, f.bytes+bytes
	return &n, true
}

func (f *frontier) push(n *node) {
	l := f.levels[n.depth-f.floor]
	if n.chain != nil {
		l.chains.push(n)
	} else {
		l.pending = append(l.pending, n)
	}
	f.top = max(f.top, n.depth)
}

func (f *frontier) postpone(n *node) {
	l := f.levels[n.depth-f.floor]
	l.deferred, f.top = append(l.deferred, n), max(f.top, n.depth)
}

// pop returns the deepest node that is still to be searched, or nil. Past the window, it clears the earliest level first.
func (f *frontier) pop() *node {
	for len(f.levels) > 0 {
		l, isCrowded := f.levels[0], len(f.levels) > f.window
		if l.isDone() || isCrowded && (f.hasGaps || l.work == maxWorkOnFloor) {
			f.dropFloor()
			continue
		}
		if isCrowded {
			l.work++
		} else {
			l = f.deepestReady()
		}
		if n := l.pop(); !n.isDominated {
			return n
		}
	}
	return nil
}

// deepestReady passes over a level that has only chains left and has spent its allowance. That is less the further back
// the level is, since a choice there takes longer to try out. Some level must be unfinished.
func (f *frontier) deepestReady() *level {
	f.popsInRound++
	deepest := f.floor + len(f.levels) - 1
	for {
		allowance := firstAllowance << f.round
		for ; f.top >= f.floor && f.popsInRound < 16*allowance; f.top-- {
			l := f.levels[f.top-f.floor]
			if len(l.pending)+len(l.deferred) > 0 || len(l.chains) > 0 && (l.spent+1)*(deepest-f.top+1) <= allowance {
				return l
			}
		}
		f.round, f.popsInRound, f.top = f.round+1, 0, deepest
	}
}

// narrow halves the window at once. It reports false if that is as small as it can be.
func (f *frontier) narrow() bool {
	held := min(f.window, len(f.levels)+len(f.past))
	if held <= minWindow {
		return false
	}
	f.window = max(held/2, minWindow)
	// The levels past the deepest unsearched one have nothing to go on from.
	for len(f.levels) > f.window && f.floor < f.top {
		f.dropFloor()
	}
	f.forgetPast()
	return true
}

func (f *frontier) dropFloor() {
	l := f.levels[0]
	f.hasGaps = f.hasGaps || !l.isDone()
	l.giveUp()
	f.levels[0] = nil
	f.past, f.levels, f.floor, f.size = append(f.past, l), f.levels[1:], f.floor+1, f.size-l.size
	f.forgetPast()
}

func (f *frontier) forgetPast() {
	for len(f.past) > min(keptSteps, f.window) {
		f.bytes -= f.past[0].bytes
		f.past[0] = nil
		f.past = f.past[1:]
		f.past[0].each(func(n *node) {
			if n.parent != nil && n.parent.depth < n.depth {
				n.parent = nil
			}
		})
	}
}

func (l *level) each(visit func(*node)) {
	for _, first := range l.seen {
		for n := first; n != nil; n = n.sibling {
			visit(n)
		}
	}
}

// unsearched returns the nodes from which the search has yet to go on, the earliest first.
func (f *frontier) unsearched() (nodes []*node) {
	for _, l := range f.levels {
		nodes = append(append(append(nodes, l.chains...), l.deferred...), l.pending...)
	}
	return slices.DeleteFunc(nodes, func(n *node) bool { return n.isDominated })
}

// rehash calls move for each node, which changes its values.
func (f *frontier) rehash(move func(*node)) {
	for _, l := range slices.Concat(f.past, f.levels) {
		nodes := make([]*node, 0, l.size)
		l.each(func(n *node) { nodes = append(nodes, n) })
		clear(l.seen)
		for _, n := range nodes {
			move(n)
			hash := f.hashOf(n)
			n.sibling, l.seen[hash] = l.seen[hash], n
		}
	}
}
