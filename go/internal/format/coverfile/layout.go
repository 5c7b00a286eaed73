package coverfile

import (
	"errors"
	"sort"
)

const (
	// maxInflation is the most by which DEFLATE shrinks anything. It bounds what forged counts can allocate.
	maxInflation = 1032
	// maxWordsPerByte is for a Boolean: its header, its content, and its place in another node.
	maxWordsPerByte = 3
)

// A section is where one DEFLATE stream lies.
type section struct{ offset, size int64 }

// canHold reports whether there is room for so many items of a byte or more.
func (s section) canHold(items int) bool { return items >= 0 && int64(items) <= s.size*maxInflation }

// A block is a Block, with its place in the graph and in the file.
type block struct {
	Block
	firstState, firstEdge, firstReached, firstNode int
	labelSection, targetSection, valueSection      section
}

func (b *block) endState() int { return b.firstState + b.States }
func (b *block) endNode() int  { return b.firstNode + b.Nodes }

// A layout tells where the parts of a file are.
type layout struct {
	blocks               []block
	tree, dropped, roles section
	chunks               []section
	// nodes is 0 for version 1, which does not count them.
	nodes int
}

func (h *Header) hasBlocks() bool { return len(h.Blocks) > 0 }

// blockOf returns the index of a state's block.
func (l *layout) blockOf(state int) int {
	return sort.Search(len(l.blocks), func(i int) bool { return l.blocks[i].firstState > state }) - 1
}

// A placer lays sections end to end.
type placer struct {
	offset, end  int64
	isOutOfRange bool
}

func (p *placer) next(size int64) section {
	if size < 0 || size > p.end-p.offset {
		p.isOutOfRange = true
		return section{}
	}
	p.offset += size
	return section{p.offset - size, size}
}

var errSums = errors.New("its parts do not add up")

func (l *layout) layOut(h *Header, headerOffset int64) error {
	p := &placer{offset: int64(prefixSize), end: headerOffset}
	err := l.placeBlocks(h, p)
	l.tree, l.dropped, l.roles = p.next(h.TreeBytes), p.next(h.DroppedBytes), p.next(h.RoleBytes)
	if err == nil {
		err = l.placeChunks(h, p)
	}
	switch {
	case p.isOutOfRange:
		return errors.New("a section is out of range")
	case err == nil && p.offset != headerOffset:
		return errSums
	}
	return err
}

func (l *layout) placeBlocks(h *Header, p *placer) error {
	blocks := h.Blocks
	if !h.hasBlocks() {
		blocks = []Block{{States: h.States, Edges: h.Edges, Reached: h.States - h.Initial, BlockBytes: h.BlockBytes}}
	}
	var states, edges int
	var valueBytes int64
	reached := h.Initial
	for _, counts := range blocks {
		b := block{counts, states, edges, reached, l.nodes, p.next(counts.LabelBytes), p.next(counts.TargetBytes), p.next(counts.ValueBytes)}
		if b.States < 1 || b.States > h.States-states || b.Reached < 0 || b.Reached > b.Edges ||
			!b.targetSection.canHold(b.Edges) || !b.labelSection.canHold(b.States+b.Edges) ||
			!b.valueSection.canHold(b.States*len(h.Schema.Variables)) || !b.valueSection.canHold(b.Nodes) {
			return errors.New("a block's counts are out of range")
		}
		l.blocks = append(l.blocks, b)
		states, edges, reached, l.nodes = b.endState(), edges+b.Edges, reached+b.Reached, b.endNode()
		valueBytes += b.ValueBytes
	}
	if states != h.States || edges != h.Edges || reached != h.States ||
		h.ValueWords < l.nodes || int64(h.ValueWords) > valueBytes*maxInflation*maxWordsPerByte {
		return errSums
	}
	return nil
}

func (l *layout) placeChunks(h *Header, p *placer) error {
	paths, steps := h.Paths, h.Steps
	l.chunks = make([]section, len(h.Chunks))
	for i, chunk := range h.Chunks {
		if chunk.Paths < 1 || chunk.Paths > paths || chunk.Steps < 0 || chunk.Steps > steps {
			return errors.New("a chunk's counts are out of range")
		}
		paths, steps = paths-chunk.Paths, steps-chunk.Steps
		l.chunks[i] = p.next(chunk.Bytes)
	}
	if paths != 0 || steps != 0 {
		return errSums
	}
	return nil
}
