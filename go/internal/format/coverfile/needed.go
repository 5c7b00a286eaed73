package coverfile

import (
	"slices"

	"github.com/tlacover/tlacover/go/internal/format/varint"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/values"
)

// neededValues are the states and nodes that an excerpt reads, and the size of their table.
type neededValues struct {
	states, nodes *rankedSet
	words         int
}

// A storedState tells where a state is in its block.
type storedState struct {
	// offset is that of its variables. Its nodes end where those of the next begin.
	offset            int
	parent, firstNode int
}

// findNeededValues adds to states those that they are written in terms of: their parents, and the states
// that spell out their nodes. All of those come earlier, so one pass from the end finds them.
func (f *File) findNeededValues(states bitset) (neededValues, error) {
	nodes, width := newBitset(f.nodes), len(f.Schema.Variables)
	marker := valueScanner{in: new(varint.Reader), referred: nodes}
	var z inflater
	var stored []storedState
	for index := len(f.blocks) - 1; index >= 0; index-- {
		b := f.blocks[index]
		if index > 0 && !states.hasAny(b.firstState, b.endState()) && !nodes.hasAny(b.firstNode, b.endNode()) {
			continue
		}
		data, err := z.section(f, b.valueSection)
		if err != nil {
			return neededValues{}, err
		}
		if stored, err = f.locateStates(b, data, stored[:0]); err != nil {
			return neededValues{}, err
		}
		endNode := b.endNode()
		for i, s := range slices.Backward(stored) {
			if state := b.firstState + i; states.has(state) || nodes.hasAny(s.firstNode, endNode) {
				states.add(state)
				states.add(s.parent)
				marker.mark(data[s.offset:], s.firstNode, endNode, func() { marker.skip(width) })
				if err := marker.in.Err(); err != nil {
					return neededValues{}, err
				}
			}
			endNode = s.firstNode
		}
		if index == 0 {
			marker.mark(data, 0, endNode, func() { marker.skipHead(&f.Header) })
		}
	}
	return neededValues{states.ranked(), nodes.ranked(), marker.words}, marker.in.Err()
}

func (f *File) locateStates(b block, data []byte, stored []storedState) ([]storedState, error) {
	s := valueScanner{in: varint.NewReader(data), nodes: b.firstNode}
	if b.firstState == 0 {
		s.skipHead(&f.Header)
	}
	stored = slices.Grow(stored, b.States)
	for state, parent := b.firstState, 0; state < b.endState() && s.in.Err() == nil; state++ {
		// An initial state counts as its own parent.
		at := storedState{parent: state, firstNode: s.nodes}
		if state >= f.Initial {
			parent += s.in.Below(state-parent, "parent")
			at.parent = parent
		}
		at.offset = len(data) - s.in.Len()
		stored = append(stored, at)
		s.skip(len(f.Schema.Variables))
	}
	if s.nodes != b.endNode() {
		s.in.Fail(errNodeCount)
	}
	return stored, s.in.Close()
}

// readNeededValues fills in the values of an excerpt's graph.
func (f *File) readNeededValues(g *graph.Graph, needed neededValues) error {
	g.Values, g.Width = values.NewTable(needed.words), len(f.Schema.Variables)
	g.Variables = make([]values.Ref, 0, needed.states.count()*g.Width)
	v := valueReader{table: g.Values, nodes: make([]values.Ref, 0, needed.nodes.count()), kept: needed.nodes}
	unneeded := valueScanner{in: &v.in}
	var z inflater
	for index, b := range f.blocks {
		if index > 0 && !needed.states.hasAny(b.firstState, b.endState()) {
			continue
		}
		data, err := z.section(f, b.valueSection)
		if err != nil {
			return err
		}
		v.in.Reset(data)
		if index == 0 {
			v.head(g, &f.Header)
		}
		for state, parent := b.firstState, 0; state < b.endState() && v.in.Err() == nil; state++ {
			if state >= f.Initial {
				parent += v.in.Below(state-parent, "parent")
			}
			switch {
			case !needed.states.has(state):
				unneeded.skip(g.Width)
			case state < f.Initial:
				g.Variables = v.list(g.Variables, g.Width, nil, 0)
			default:
				g.Variables = v.list(g.Variables, g.Width, g.State(needed.states.rank(parent)), 0)
			}
		}
		if err := v.in.Close(); err != nil {
			return err
		}
	}
	return g.Values.Err()
}

// A valueScanner passes over values without building them, and counts their nodes and words.
type valueScanner struct {
	in           *varint.Reader
	nodes, words int
	// referred, unless it is nil, gets the earlier nodes that values refer to. They must be below endNode.
	referred bitset
	endNode  int
}

// mark adds the nodes that scan passes in data, which have the given numbers, and those that they refer to.
func (s *valueScanner) mark(data []byte, firstNode, endNode int, scan func()) {
	for node := firstNode; node < endNode; node++ {
		s.referred.add(node)
	}
	s.in.Reset(data)
	s.endNode = endNode
	scan()
}

func (s *valueScanner) skipHead(header *Header) {
	actions := header.Schema.Actions
	s.skip(len(header.Schema.Constants))
	for range header.Labels {
		action := s.in.Below(len(actions), "action")
		if s.in.Err() != nil {
			return
		}
		s.skip(len(actions[action].Parameters))
	}
}

func (s *valueScanner) skip(count int) {
	for in := s.in; count > 0; count-- {
		head := in.Uint()
		switch payload := head >> codeBits; head & (1<<codeBits - 1) {
		case codeEarlier:
			if s.referred != nil {
				s.referred.add(in.Check(payload, s.endNode, "value"))
			}
		case codeNode:
			count = in.Count(uint64(count-1+s.skipNode(values.Kind(payload&(1<<kindBits-1)), payload>>kindBits))) + 1
		}
	}
}

// skipNode returns the number of values inside the node, which follow.
func (s *valueScanner) skipNode(kind values.Kind, size uint64) (parts int) {
	s.nodes++
	if kind >= values.Set {
		parts = s.in.Count(size)
		s.words += 1 + parts
		return parts
	}
	if kind == values.String || kind == values.ModelValue {
		s.in.Bytes(size)
	}
	s.words += 2
	return 0
}
