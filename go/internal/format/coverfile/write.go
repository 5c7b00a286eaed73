package coverfile

import (
	"compress/flate"
	"context"
	"encoding/binary"
	"encoding/json"
	"hash"
	"hash/crc32"
	"io"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/format/varint"
	"github.com/tlacover/tlacover/go/internal/model/graph"
)

const (
	// Chunks are what shards and workers share out, so a cover has many. Each
	// starts afresh, though, and shares no prefix with the one before.
	wantedChunks  = 256
	minChunkSteps = 1 << 7
	maxChunkSteps = 1 << 17

	compressionLevel = 4
	flushSize        = 1 << 16
)

// A Draft is a file that still lacks its paths. It keeps nothing of the graph's
// values, so they can be freed before the solver runs.
type Draft struct {
	w      *writer
	header Header
	edges  cover.Graph
}

// WriteGraph starts a file. Any error comes from Finish.
func WriteGraph(ctx context.Context, out io.Writer, model Model, g *graph.Graph) *Draft {
	w := newWriter(ctx, out)
	w.raw(binary.LittleEndian.AppendUint32([]byte(magic), version))
	header := Header{
		Model: model, SchemaHash: model.Schema.Hash(),
		States: g.NumStates(), Initial: len(g.Initial), Labels: len(g.Labels), Edges: len(g.Target),
	}
	header.LabelBytes = writeLabels(w, g)
	header.TargetBytes = writeTargets(w, g)
	header.ValueBytes, header.ValueWords = writeValues(w, g)
	header.TreeBytes, header.Tree = writeTree(w, model.Tree), nil
	return &Draft{w, header, g.Graph}
}

// Finish writes the graph's cover and the header, which it returns.
func (d *Draft) Finish(c *cover.Cover) (Header, error) {
	w, header := d.w, d.header
	header.Paths, header.Steps = c.NumPaths(), c.NumSteps()
	header.Chunks = writePaths(w, d.edges, c)

	headerOffset := w.written
	text, err := json.Marshal(header)
	if err != nil {
		return header, err
	}
	w.pending = append(w.pending, text...)
	w.endSection()
	w.raw(binary.LittleEndian.AppendUint64(nil, uint64(headerOffset)))
	w.raw(binary.LittleEndian.AppendUint32(nil, w.checksum.Sum32()))
	return header, w.err
}

func writeLabels(w *writer, g *graph.Graph) int64 {
	for state := range g.NumStates() {
		labels := g.EdgeLabel[g.FirstEdge[state]:g.FirstEdge[state+1]]
		w.uint(uint64(len(labels)))
		previous := uint32(0)
		for _, label := range labels {
			w.uint(uint64(label - previous))
			previous = label
		}
	}
	return w.endSection()
}

// writeTargets relies on neighbouring states going to neighbouring states under one label.
func writeTargets(w *writer, g *graph.Graph) int64 {
	lastTarget := make([]uint32, len(g.Labels))
	reached := uint32(len(g.Initial))
	for edge, target := range g.Target {
		last := &lastTarget[g.EdgeLabel[edge]]
		if target == reached {
			w.uint(0)
			reached++
		} else {
			w.uint(1 + varint.Zigzag(int64(target)-int64(*last)))
		}
		*last = target
	}
	return w.endSection()
}

// writePaths writes each path as the prefix that it shares with the one before, and the rest.
func writePaths(w *writer, g cover.Graph, c *cover.Cover) []Chunk {
	chunkSteps := min(max(c.NumSteps()/wantedChunks, minChunkSteps), maxChunkSteps)
	var chunks []Chunk
	var open Chunk
	var previous []uint32
	closeChunk := func() {
		open.Bytes = w.endSection()
		chunks = append(chunks, open)
		open, previous = Chunk{}, previous[:0]
	}
	for path := range c.Paths() {
		shared := 0
		for shared < len(previous) && shared < len(path.Edges) && previous[shared] == path.Edges[shared] {
			shared++
		}
		w.uint(uint64(shared))
		state := path.Start
		if shared == 0 {
			w.uint(uint64(state))
		} else {
			state = g.Target[path.Edges[shared-1]]
		}
		w.uint(uint64(len(path.Edges) - shared))
		for _, edge := range path.Edges[shared:] {
			w.uint(uint64(edge - g.FirstEdge[state]))
			state = g.Target[edge]
		}
		open.Paths++
		if open.Steps += int64(len(path.Edges)); open.Steps >= chunkSteps {
			closeChunk()
		} else {
			previous = append(previous[:shared], path.Edges[shared:]...)
		}
		if w.err != nil {
			return nil
		}
	}
	if open.Paths > 0 {
		closeChunk()
	}
	return chunks
}

// A writer compresses sections of varints. It keeps its first error.
type writer struct {
	ctx          context.Context
	out          io.Writer
	checksum     hash.Hash32
	compressor   *flate.Writer
	pending      []byte
	written      int64
	sectionStart int64
	err          error
}

func newWriter(ctx context.Context, out io.Writer) *writer {
	w := &writer{ctx: ctx, out: out, checksum: crc32.New(castagnoli)}
	w.compressor, _ = flate.NewWriter(w, compressionLevel) // The level is valid.
	return w
}

// Write takes the compressor's output.
func (w *writer) Write(data []byte) (int, error) {
	if w.err == nil {
		w.err = w.ctx.Err()
	}
	if w.err == nil {
		_, w.err = io.MultiWriter(w.out, w.checksum).Write(data)
		w.written += int64(len(data))
	}
	return len(data), w.err
}

func (w *writer) raw(data []byte) {
	w.Write(data)
	w.sectionStart = w.written
}

func (w *writer) uint(n uint64) {
	w.pending = binary.AppendUvarint(w.pending, n)
	if len(w.pending) >= flushSize {
		w.flush()
	}
}

func (w *writer) flush() {
	w.compressor.Write(w.pending)
	w.pending = w.pending[:0]
}

// endSection returns the compressed size of what was written since the last call.
func (w *writer) endSection() int64 {
	w.flush()
	w.compressor.Close()
	w.compressor.Reset(w)
	size := w.written - w.sectionStart
	w.sectionStart = w.written
	return size
}
