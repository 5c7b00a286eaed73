package validate

import (
	"encoding/binary"
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/format/events"
)

const (
	// So many levels are kept for going back. Earlier ones are searched to the end, if that takes few steps.
	maxLevels, maxWorkOnFloor = 1 << 14, 500
	// keptSteps is how many a rejection can show.
	keptSteps = 200
)

// A node is a state in which the spec can be after some events.
type node struct {
	*position
	state []V
	// These tell of the step that led here. One that changes nothing may have no label.
	parent *node
	event  *events.Event
	label  V
	depth  int
	// sibling is the next node with the same key.
	sibling *node
	// triesSpares is set once the open events have been tried.
	triesSpares, isOutdone bool
}

// A level has the nodes after so many finished events.
type level struct {
	seen    map[string]*node
	pending []*node
	size    int
	work    int
}

// A frontier remembers each node that the search has met and could meet again.
type frontier struct {
	// levels start at the depth of floor. Those before it are in past, the latest last.
	levels, past []*level
	floor, top   int
	size         int
	// hasGaps is set once a node has been dropped without being searched.
	hasGaps      bool
	resultColumn int
	key          []byte
}

func (f *frontier) keyOf(p *position, state []V) []byte {
	f.key = append(f.key[:0], p.key...)
	for i, v := range state {
		if i != f.resultColumn {
			f.key = binary.LittleEndian.AppendUint32(f.key, uint32(v))
		}
	}
	return f.key
}

// add returns nil if a known node is as good. A new one takes a copy of the state.
func (f *frontier) add(p *position, state []V, depth int) *node {
	if depth-f.floor == len(f.levels) {
		f.levels = append(f.levels, &level{seen: map[string]*node{}})
	}
	l, key := f.levels[depth-f.floor], f.keyOf(p, state)
	first := l.seen[string(key)]
	for known := first; known != nil; known = known.sibling {
		if known.hasAllSpares(p) {
			return nil
		}
	}
	for known := first; known != nil; known = known.sibling {
		known.isOutdone = known.isOutdone || p.hasAllSpares(known.position)
	}
	n := &node{position: p, state: slices.Clone(state), depth: depth, sibling: first}
	l.seen[string(key)], l.size, f.size = n, l.size+1, f.size+1
	return n
}

func (f *frontier) push(n *node) {
	l := f.levels[n.depth-f.floor]
	l.pending, f.top = append(l.pending, n), max(f.top, n.depth)
}

// pop returns the deepest node that is still to be searched, or nil. In a long trace it also clears the earliest level.
func (f *frontier) pop() *node {
	for len(f.levels) > 0 {
		l, isCrowded := f.levels[0], len(f.levels) > maxLevels
		if isCrowded && len(l.pending) > 0 && (f.hasGaps || l.work == maxWorkOnFloor) {
			l.pending, f.hasGaps = nil, true
		}
		if len(l.pending) == 0 {
			f.dropFloor()
			continue
		}
		if isCrowded {
			l.work++
		} else {
			for l = f.levels[f.top-f.floor]; len(l.pending) == 0; l = f.levels[f.top-f.floor] {
				f.top--
			}
		}
		n := l.pending[len(l.pending)-1]
		if l.pending = l.pending[:len(l.pending)-1]; !n.isOutdone {
			return n
		}
	}
	return nil
}

func (f *frontier) dropFloor() {
	f.past, f.size = append(f.past, f.levels[0]), f.size-f.levels[0].size
	f.levels[0], f.levels, f.floor = nil, f.levels[1:], f.floor+1
	if len(f.past) > keptSteps {
		f.past[0], f.past = nil, f.past[1:]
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

// move takes all the nodes to another store.
func (f *frontier) move(mover *heap.Mover) {
	for _, l := range slices.Concat(f.past, f.levels) {
		l.each(func(n *node) { n.state, n.label = mover.MoveAll(n.state), mover.Move(n.label) })
		old := l.seen
		l.seen = make(map[string]*node, len(old))
		for _, first := range old {
			l.seen[string(f.keyOf(first.position, first.state))] = first
		}
	}
}
