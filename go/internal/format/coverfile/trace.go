package coverfile

import (
	"errors"
	"math"
	"slices"

	"github.com/tlacover/tlacover/go/internal/format/varint"
)

// maxRereads bounds how often a block is read for one trie. After that its targets stay in memory,
// since paths that go round cycles would have it read for every few steps.
const maxRereads = 16

// maxTrieSteps bounds the steps that are traced at once, so that paths which repeat edges
// never take more memory than the whole graph would.
func (f *File) maxTrieSteps() int { return max(f.Edges/8, 8*maxChunkSteps) }

// A tracer finds the states and edges of paths. A stored step says only which of its source's
// edges it takes, so all paths advance together, and each waits until its state's block is read.
type tracer struct {
	file          *File
	states, edges bitset
	trie          trie
	z             inflater
	reader        edgeReader
	visits        []blockVisits
	// awaited has the blocks for which steps wait.
	awaited bitset
	// current is the block last read.
	current blockEdges
}

type blockVisits struct {
	// waiting is the first of a list of the steps that have arrived at the block's states.
	waiting uint32
	reads   int
	kept    *blockEdges
}

// trace returns the states and edges on the paths of chunks.
func (f *File) trace(chunks []int, batchSteps int) (states, edges bitset, err error) {
	t := tracer{
		file: f, states: newBitset(f.States), edges: newBitset(f.Edges),
		reader: edgeReader{file: f}, visits: make([]blockVisits, len(f.blocks)), awaited: newBitset(len(f.blocks)),
	}
	for i, index := range chunks {
		err := t.addChunk(index)
		if err == nil && (int(t.trie.size) >= batchSteps || i == len(chunks)-1) {
			err = t.followAll()
		}
		if err != nil {
			return nil, nil, err
		}
	}
	return t.states, t.edges, nil
}

func (t *tracer) addChunk(index int) error {
	data, err := t.z.section(t.file, t.file.chunks[index])
	if err != nil {
		return err
	}
	in, left := varint.NewReader(data), t.file.Chunks[index]
	// path has the last path's arrival at its initial state, and then its steps.
	path := []uint32{noStep}
	for ; left.Paths > 0 && in.Err() == nil; left.Paths-- {
		shared := in.Below(len(path), "prefix")
		if path = path[:shared+1]; shared == 0 {
			path[0] = t.trie.add(trieStep{})
			t.arrive(path[0], in.Below(t.file.Initial, "initial state"))
		}
		further := in.Count(in.Uint())
		left.Steps -= int64(shared + further)
		if left.Steps < 0 {
			in.Fail(errStepCount)
			break
		}
		for range further {
			before := t.trie.at(path[len(path)-1])
			before.firstChild = t.trie.add(trieStep{place: uint32(in.Below(math.MaxInt32, "edge")), next: before.firstChild})
			path = append(path, before.firstChild)
		}
	}
	return in.Close()
}

// arrive notes the state that a step leads to. The steps after it wait for that state's block.
func (t *tracer) arrive(index uint32, state int) {
	t.states.add(state)
	block := t.file.blockOf(state)
	t.awaited.add(block)
	visits, step := &t.visits[block], t.trie.at(index)
	step.place, step.next, visits.waiting = uint32(state), visits.waiting, index
}

// followAll sweeps over the blocks until every path has ended, and empties the trie.
// States are numbered breadth first, so most steps lead to a block that is still to come.
func (t *tracer) followAll() error {
	for blocks := len(t.visits); t.awaited.hasAny(0, blocks); {
		for index := range t.awaited.between(0, blocks) {
			if err := t.visit(index); err != nil {
				return err
			}
			t.awaited.remove(index)
		}
	}
	t.trie.size = 0
	for i := range t.visits {
		t.visits[i].reads = 0
	}
	return nil
}

// visit takes the steps that leave a block's states.
func (t *tracer) visit(index int) error {
	visits := &t.visits[index]
	all, err := t.edgesOf(index)
	if err != nil {
		return err
	}
	for visits.waiting != noStep {
		arrived := *t.trie.at(visits.waiting)
		visits.waiting = arrived.next
		first, end := all.rangeOf(int(arrived.place))
		for child := arrived.firstChild; child != noStep; {
			step := *t.trie.at(child)
			edge := first + int(step.place)
			if edge >= end {
				return errors.New("a path takes an edge that its state does not have")
			}
			t.edges.add(all.firstEdge + edge)
			if target := int(all.targets[edge]); step.firstChild == noStep {
				t.states.add(target)
			} else {
				t.arrive(child, target)
			}
			child = step.next
		}
	}
	return nil
}

func (t *tracer) edgesOf(index int) (*blockEdges, error) {
	visits := &t.visits[index]
	if visits.kept != nil {
		return visits.kept, nil
	}
	err := t.reader.read(t.file.blocks[index], &t.current)
	visits.reads++
	if visits.reads >= maxRereads {
		visits.kept = &blockEdges{block: t.current.block, firstEdges: slices.Clone(t.current.firstEdges), targets: slices.Clone(t.current.targets)}
	}
	return &t.current, err
}
