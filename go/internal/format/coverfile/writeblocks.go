package coverfile

import (
	"github.com/tlacover/tlacover/go/internal/format/varint"
	"github.com/tlacover/tlacover/go/internal/model/graph"
)

// writeBlocks writes the states with their edges. It also returns the size of their table of values.
func writeBlocks(w *writer, g *graph.Graph, blockBytes int) (_ []Block, valueWords int) {
	b := blockWriter{
		graph: g, lastTarget: make([]uint32, len(g.Labels)), reached: uint32(len(g.Initial)),
		values: newValueWriter(g.Values),
	}
	b.values.head(g)
	var blocks []*Block
	for state, nodes := uint32(0), 0; int(state) < g.NumStates() && w.err == nil; nodes = b.values.nodes {
		first, reached := state, b.reached
		fill(b.lastTarget, first)
		for ; int(state) < g.NumStates() && (state == first || b.size() < blockBytes); state++ {
			b.addEdges(state)
			b.addValues(state)
		}
		counts := &Block{
			States: int(state - first), Edges: int(g.FirstEdge[state] - g.FirstEdge[first]),
			Reached: int(b.reached - reached), Nodes: b.values.nodes - nodes,
		}
		b.endBlock(w, &counts.BlockBytes)
		blocks = append(blocks, counts)
	}
	w.drain()
	return pointees(blocks), b.values.words
}

type blockWriter struct {
	graph           *graph.Graph
	labels, targets varints
	values          valueWriter

	lastTarget []uint32
	reached    uint32
	// parentEdge is the edge that first reaches the last state, and parent is its source.
	parentEdge, parent uint32
	// writtenParent is the last parent in this block, or 0.
	writtenParent uint32
}

func (b *blockWriter) size() int { return len(b.labels) + len(b.targets) + len(b.values.varints) }

// addEdges relies on neighbouring states going to neighbouring states under one label.
func (b *blockWriter) addEdges(state uint32) {
	g := b.graph
	first, end := g.FirstEdge[state], g.FirstEdge[state+1]
	b.labels.uint(uint64(end - first))
	previous := uint32(0)
	for edge := first; edge < end; edge++ {
		label, target := g.EdgeLabel[edge], g.Target[edge]
		b.labels.uint(uint64(label - previous))
		if target == b.reached {
			b.targets.uint(0)
			b.reached++
		} else {
			b.targets.uint(1 + varint.Zigzag(int64(target)-int64(b.lastTarget[label])))
		}
		previous, b.lastTarget[label] = label, target
	}
}

// addValues writes a state as it differs from its parent, since a step changes little.
func (b *blockWriter) addValues(state uint32) {
	g := b.graph
	if int(state) < len(g.Initial) {
		b.values.list(g.State(state), nil)
		return
	}
	for g.Target[b.parentEdge] != state {
		b.parentEdge++
	}
	for g.FirstEdge[b.parent+1] <= b.parentEdge {
		b.parent++
	}
	b.values.uint(uint64(b.parent - b.writtenParent))
	b.writtenParent = b.parent
	b.values.list(g.State(state), g.State(b.parent))
}

func (b *blockWriter) endBlock(w *writer, sizes *BlockBytes) {
	w.section(b.labels, &sizes.LabelBytes)
	w.section(b.targets, &sizes.TargetBytes)
	w.section(b.values.varints, &sizes.ValueBytes)
	b.labels, b.targets, b.values.varints, b.writtenParent = b.labels[:0], b.targets[:0], b.values.varints[:0], 0
}
