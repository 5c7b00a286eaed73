package coverfile

import (
	"errors"
	"iter"
	"math"
	"slices"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/format/varint"
	"github.com/tlacover/tlacover/go/internal/model/graph"
)

// A Path is a path as stored. Its Edges are valid until the next one is read.
type Path struct {
	cover.Path
	// Shared is the number of steps that it has in common with the path before it in its chunk.
	Shared int
}

// A PathReader reads chunks of paths. Several may read one file at once.
type PathReader struct {
	file  *File
	graph *graph.Graph
	// excerpt is nil if the graph is the whole one.
	excerpt *Excerpt
	z       inflater
	edges   []uint32
	err     error
}

// NewPathReader returns a reader of the paths through g, which is the file's graph.
func (f *File) NewPathReader(g *graph.Graph) *PathReader {
	return &PathReader{file: f, graph: g}
}

// Err returns the error that ended the paths early, if any.
func (r *PathReader) Err() error { return r.err }

// All yields every path of the file.
func (r *PathReader) All() iter.Seq[cover.Path] {
	return func(yield func(cover.Path) bool) {
		for index := range r.file.Chunks {
			for path := range r.Chunk(index) {
				if !yield(path.Path) {
					return
				}
			}
		}
	}
}

// Chunk yields the paths of one chunk. Each is a walk from an initial state.
func (r *PathReader) Chunk(index int) iter.Seq[Path] {
	return func(yield func(Path) bool) {
		if r.err != nil {
			return
		}
		if err := r.readChunk(index, yield); err != nil {
			r.err = r.file.damaged(err)
		}
	}
}

func (r *PathReader) readChunk(index int, yield func(Path) bool) error {
	data, err := r.z.section(r.file, r.file.chunks[index])
	if err != nil {
		return err
	}
	in, g := varint.NewReader(data), r.graph
	left := r.file.Chunks[index]
	var start uint32
	edges := r.edges[:0]
	for ; left.Paths > 0; left.Paths-- {
		shared := in.Below(len(edges)+1, "prefix")
		var state uint32
		if shared == 0 {
			start = r.readStart(in)
			state = start
		} else {
			state = g.Target[edges[shared-1]]
		}
		edges = edges[:shared]
		for range in.Count(in.Uint()) {
			edge, end := g.FirstEdge[state], g.FirstEdge[state+1]
			if r.excerpt == nil {
				edge += uint32(in.Below(int(end-edge), "edge"))
			} else {
				edge += readIndex(in, r.excerpt.positions[edge:end])
			}
			if in.Err() != nil {
				break
			}
			edges = append(edges, edge)
			state = g.Target[edge]
		}
		r.edges = edges
		if in.Err() != nil {
			return in.Err()
		}
		left.Steps -= int64(len(edges))
		if !yield(Path{cover.Path{Start: start, Edges: edges}, shared}) {
			return nil
		}
	}
	if left.Steps != 0 {
		return errStepCount
	}
	return in.Close()
}

var errStepCount = errors.New("a chunk has the wrong number of steps")

func (r *PathReader) readStart(in *varint.Reader) uint32 {
	if r.excerpt == nil {
		return uint32(in.Below(len(r.graph.Initial), "initial state"))
	}
	return readIndex(in, r.excerpt.initial)
}

// readIndex reads a number, and returns where it is among the ascending ones that an excerpt has kept.
func readIndex(in *varint.Reader, kept []uint32) uint32 {
	index, found := slices.BinarySearch(kept, uint32(in.Below(math.MaxInt32, "step")))
	if !found {
		in.Fail(errors.New("a path leaves the part of the graph that was read for it"))
	}
	return uint32(index)
}
