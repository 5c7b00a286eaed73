package coverfile

import (
	"cmp"
	"fmt"
	"runtime"

	"github.com/tlacover/tlacover/go/internal/model/graph"
)

// An Excerpt is the part of a cover's graph that the paths of some chunks need.
// It is read a block at a time, with about a bit for each state, edge and node of the rest.
type Excerpt struct {
	// Graph has just the edges of those paths, but all labels. Its states and edges have
	// numbers of their own, and no edge leads to the states that only lend their values.
	Graph *graph.Graph
	// Ambiguous tells for each edge whether the whole graph has another with its source and call.
	Ambiguous []bool

	file *File
	// initial has the cover's number for each initial state.
	initial []uint32
	// positions has each edge's place among those of its source in the whole graph.
	positions []uint32
}

const (
	// This lets in one shard of three. The paths of a larger share come by most states, and an excerpt saves little.
	maxExcerptPercent = 40
	// A smaller graph is not worth a collection of the test's whole heap.
	minBlocksToCollect = 16
)

// IsWorthExcerpt reports whether an Excerpt of the chunks can be expected to take less memory than the Graph.
func (f *File) IsWorthExcerpt(chunks []int) bool {
	var steps int64
	for _, index := range chunks {
		if f.Chunks[index].Steps > int64(f.maxTrieSteps()) {
			return false
		}
		steps += f.Chunks[index].Steps
	}
	return f.hasBlocks() && 100*steps <= maxExcerptPercent*f.Steps
}

// Excerpt reads what the paths of some chunks need. A cover of version 1 has no excerpts.
func (f *File) Excerpt(chunks []int) (*Excerpt, error) { return f.excerpt(chunks, f.maxTrieSteps()) }

func (f *File) excerpt(chunks []int, batchSteps int) (*Excerpt, error) {
	if !f.hasBlocks() {
		return nil, fmt.Errorf("%s has format version 1, whose graph can only be read whole", f.name)
	}
	e := &Excerpt{Graph: &graph.Graph{}, file: f}
	if err := e.read(chunks, batchSteps); err != nil {
		return nil, f.damaged(err)
	}
	return e, nil
}

// NewPathReader returns a reader of the excerpt's chunks, whose paths go through its Graph.
func (e *Excerpt) NewPathReader() *PathReader {
	return &PathReader{file: e.file, graph: e.Graph, excerpt: e}
}

func (e *Excerpt) read(chunks []int, batchSteps int) error {
	states, edges, err := e.file.trace(chunks, batchSteps)
	if err != nil {
		return err
	}
	if len(e.file.blocks) >= minBlocksToCollect {
		// The graph can then take the place of the trie.
		runtime.GC()
	}
	needed, err := e.file.findNeededValues(states)
	if err != nil {
		return err
	}
	if e.file.Schema.ResultName() != "" {
		// Which edges are ambiguous then depends on the labels' values.
		if err := e.file.readNeededValues(e.Graph, needed); err != nil {
			return err
		}
		return e.readEdges(needed.states, edges)
	}
	// As in the whole graph, two cores can read the values and the edges.
	valuesRead := make(chan error)
	go func() { valuesRead <- e.file.readNeededValues(e.Graph, needed) }()
	err = e.readEdges(needed.states, edges)
	return cmp.Or(err, <-valuesRead)
}

func (e *Excerpt) readEdges(states *rankedSet, edges bitset) error {
	f, g, edgeCount := e.file, e.Graph, edges.count()
	for state := range states.between(0, f.Initial) {
		g.Initial, e.initial = append(g.Initial, states.rank(state)), append(e.initial, uint32(state))
	}
	g.FirstEdge = make([]uint32, 1, states.count()+1)
	g.Target, g.EdgeLabel = make([]uint32, 0, edgeCount), make([]uint32, 0, edgeCount)
	e.positions, e.Ambiguous = make([]uint32, 0, edgeCount), make([]bool, 0, edgeCount)

	reader := edgeReader{file: f}
	var all blockEdges
	for _, b := range f.blocks {
		hasEdges := edges.hasAny(b.firstEdge, b.firstEdge+b.Edges)
		if hasEdges {
			if err := reader.read(b, &all); err != nil {
				return err
			}
		}
		for state := range states.between(b.firstState, b.endState()) {
			if hasEdges {
				e.addEdges(&all, state, states, edges)
			}
			g.FirstEdge = append(g.FirstEdge, uint32(len(g.Target)))
		}
	}
	return nil
}

func (e *Excerpt) addEdges(all *blockEdges, source int, states *rankedSet, edges bitset) {
	g := e.Graph
	first, end := all.rangeOf(source)
	for edge := first; edge < end; edge++ {
		if !edges.has(all.firstEdge + edge) {
			continue
		}
		label := all.labels[edge]
		isSameCall := func(other int) bool {
			return first <= other && other < end && g.Call(all.labels[other]) == g.Call(label)
		}
		g.Target, g.EdgeLabel = append(g.Target, states.rank(int(all.targets[edge]))), append(g.EdgeLabel, label)
		e.positions = append(e.positions, uint32(edge-first))
		e.Ambiguous = append(e.Ambiguous, isSameCall(edge-1) || isSameCall(edge+1))
	}
}
