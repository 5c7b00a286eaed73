package covering

import (
	"iter"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/format/coverfile"
)

const (
	// Only a long path gives a chunk more than this part of the cover's steps.
	longFraction = 64
	// A shorter piece would not be worth the way to its start.
	minPieceSteps = 256
)

// A piece is what a worker takes at once: a chunk, or some of the steps of one with a long path.
type piece struct {
	chunk int
	// These count through the steps of all the chunk's paths.
	from, to      int64
	work          int64
	isLong, isCut bool
}

func piecesOf(chunks []coverfile.Chunk) []piece {
	var steps int64
	for _, chunk := range chunks {
		steps += chunk.Steps
	}
	pieces := make([]piece, len(chunks))
	for i, chunk := range chunks {
		pieces[i] = piece{chunk: i, to: chunk.Steps, work: chunk.Steps + chunk.Paths, isLong: chunk.Steps > steps/longFraction}
	}
	return pieces
}

func workOf(pieces []piece) (work int64) {
	for _, p := range pieces {
		work += p.work
	}
	return work
}

func countCuts(pieces []piece) (count int) {
	for _, p := range pieces {
		if p.isCut {
			count++
		}
	}
	return count
}

// cut leaves no long piece with more than one of so many parts of the work.
func cut(whole []piece, parts int) (pieces []piece) {
	if parts > 1 && len(whole) > 1 {
		// Pieces of different sizes need some slack to even out.
		parts *= 2
	}
	share := max(workOf(whole)/int64(parts), 1)
	for _, p := range whole {
		steps := p.to - p.from
		count := min((p.work+share/2)/share, steps/minPieceSteps)
		if !p.isLong || count < 2 {
			pieces = append(pieces, p)
			continue
		}
		for i := range count {
			pieces = append(pieces, piece{p.chunk, p.from + steps*i/count, p.from + steps*(i+1)/count, p.work / count, true, true})
		}
	}
	return pieces
}

// A stretch is a piece's part of one path, with the way there.
type stretch struct {
	cover.Path
	// position is the path's in its chunk. The first steps, so many as leadIn, belong to no piece or to another.
	position, leadIn int
}

func (s *Session) stretches(reader *coverfile.PathReader, p piece) iter.Seq[stretch] {
	return func(yield func(stretch) bool) {
		position, end, total := -1, int64(0), s.file.Chunks[p.chunk].Steps
		for path := range reader.Chunk(p.chunk) {
			start := end
			position, end = position+1, end+int64(len(path.Edges))
			startsHere := p.from <= start && (start < p.to || p.to == total)
			if !startsHere && (start >= p.from || end <= p.from) {
				continue
			}
			part := stretch{Path: cover.Path{Start: path.Start, Edges: path.Edges[:min(end, p.to)-start]}, position: position}
			if !startsHere {
				// The step before the cut is taken again, so that no pair of edges is lost.
				again := int(p.from-start) - 1
				rest := part.Edges[again:]
				part.Path = s.shortest.pathTo(s.graph.StateAfter(part.Start, part.Edges[:again]))
				part.leadIn, part.Edges = len(part.Edges)+1, append(part.Edges, rest...)
			}
			if !yield(part) {
				return
			}
		}
	}
}
