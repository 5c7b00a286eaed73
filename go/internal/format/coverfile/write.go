package coverfile

import (
	"context"
	"encoding/binary"
	"encoding/json"
	"io"
	"iter"
	"slices"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/model/graph"
)

const (
	// Chunks are what shards and workers share out, so a cover has many. Each
	// starts afresh, though, and shares no prefix with the one before.
	wantedChunks  = 256
	minChunkSteps = 1 << 7
	maxChunkSteps = 1 << 17

	// plainBlockBytes is where a block ends. A shard holds one at a time, but each compresses afresh.
	plainBlockBytes = 1 << 19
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
	return writeGraph(&writer{ctx: ctx, out: out}, model, g, plainBlockBytes)
}

func writeGraph(w *writer, model Model, g *graph.Graph, blockBytes int) *Draft {
	written := uint32(version)
	if g.Roles == nil {
		written = versionWithoutRoles
	}
	w.raw(binary.LittleEndian.AppendUint32([]byte(magic), written))
	header := Header{
		Model: model, SchemaHash: model.Schema.Hash(),
		States: g.NumStates(), Initial: len(g.Initial), Labels: len(g.Labels), Edges: len(g.Target),
	}
	header.Blocks, header.ValueWords = writeBlocks(w, g, blockBytes)
	writeTree(w, model.Tree, &header.TreeBytes)
	writeDropped(w, g.Dropped, &header.DroppedBytes)
	writeRoles(w, g.Roles, &header.RoleBytes)
	w.drain()
	header.Tree = nil
	return &Draft{w, header, g.Graph}
}

// A Solution is paths through a graph, as the solver gives them.
type Solution interface {
	NumPaths() int64
	NumSteps() int64
	Paths() iter.Seq[cover.Path]
}

// Finish writes the graph's cover and the header, which it returns.
func (d *Draft) Finish(c Solution) (Header, error) {
	w, header := d.w, d.header
	header.Paths, header.Steps = c.NumPaths(), c.NumSteps()
	header.Chunks = writePaths(w, d.edges, c)

	headerOffset := w.written
	text, err := json.Marshal(header)
	if err != nil {
		return header, err
	}
	w.section(text, new(int64))
	w.drain()
	w.raw(binary.LittleEndian.AppendUint64(nil, uint64(headerOffset)))
	w.raw(binary.LittleEndian.AppendUint32(nil, w.checksum))
	return header, w.err
}

// writePaths writes each path as the prefix that it shares with the one before, and the rest.
func writePaths(w *writer, g cover.Graph, c Solution) []Chunk {
	chunkSteps := min(max(c.NumSteps()/wantedChunks, minChunkSteps), maxChunkSteps)
	var chunks []*Chunk
	var plain varints
	var previous []uint32
	open := &Chunk{}
	closeChunk := func() {
		w.section(plain, &open.Bytes)
		chunks = append(chunks, open)
		open, plain, previous = &Chunk{}, plain[:0], previous[:0]
	}
	for path := range c.Paths() {
		shared := 0
		for shared < len(previous) && shared < len(path.Edges) && previous[shared] == path.Edges[shared] {
			shared++
		}
		plain.uint(uint64(shared))
		state := path.Start
		if shared == 0 {
			plain.uint(uint64(state))
		} else {
			state = g.Target[path.Edges[shared-1]]
		}
		plain.uint(uint64(len(path.Edges) - shared))
		plain = slices.Grow(plain, len(path.Edges)-shared)
		for _, edge := range path.Edges[shared:] {
			plain.uint(uint64(edge - g.FirstEdge[state]))
			state = g.Target[edge]
		}
		open.Paths++
		open.Steps += int64(len(path.Edges))
		if open.Steps >= chunkSteps {
			closeChunk()
		} else {
			previous = append(previous[:shared], path.Edges[shared:]...)
		}
		if w.err != nil {
			break
		}
	}
	if open.Paths > 0 {
		closeChunk()
	}
	w.drain()
	return pointees(chunks)
}
