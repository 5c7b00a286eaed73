package engine

import (
	"cmp"
	"errors"
	"fmt"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/format/coverfile"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/progress"
)

// A Session is one replay of a cover, shared by its workers.
type Session struct {
	*Subject
	File     *coverfile.File
	Progress *progress.Reporter

	// excerpt is nil if the Graph is the whole one.
	excerpt *coverfile.Excerpt
	chunks  []int
	// taken counts the chunks that workers have taken.
	taken atomic.Int64
	// failedChunk is the earliest chunk with a failure. Those before it are
	// finished, so that the report does not depend on timing.
	failedChunk atomic.Int64
}

// A Tally counts what was replayed. Edges are distinct ones, and clones spared the SharedSteps.
type Tally struct{ Edges, Paths, Steps, SharedSteps int64 }

// NewSession reads a cover's whole graph. The file must stay open.
func NewSession(b Binding, options Options, file *coverfile.File, reporter *progress.Reporter) (*Session, error) {
	g, err := file.Graph()
	if err != nil {
		return nil, err
	}
	return newSession(b, options, file, g, reporter)
}

// NewShardSession reads only what the shard's paths need, if that saves memory.
// Such a session can Run, but anything else takes one from Widen.
func NewShardSession(b Binding, options Options, file *coverfile.File, reporter *progress.Reporter) (*Session, error) {
	chunks := options.Shard.chunks(file.Chunks)
	if options.Shard == WholeCover || !file.IsWorthExcerpt(chunks) {
		return NewSession(b, options, file, reporter)
	}
	excerpt, err := file.Excerpt(chunks)
	if err != nil {
		return nil, err
	}
	s, err := newSession(b, options, file, excerpt.Graph, reporter)
	s.excerpt, s.Steered = excerpt, excerpt.Ambiguous
	return s, err
}

func newSession(b Binding, options Options, file *coverfile.File, g *graph.Graph, reporter *progress.Reporter) (_ *Session, err error) {
	s := &Session{File: file, Progress: reporter, chunks: options.Shard.chunks(file.Chunks)}
	s.failedChunk.Store(int64(len(file.Chunks)))
	s.Subject, err = NewSubject(b, options, file.Model, g)
	return s, err
}

// Widen returns a session with the whole graph, and a fault on a walk as that session would have found it.
func (s *Session) Widen(b Binding, found *Fault) (*Session, *Fault, error) {
	if s.excerpt == nil {
		return s, found, nil
	}
	headline := s.Headline(found)
	// A machine that was chosen for a shard may not have the memory, so the failure is told first.
	s.Progress.Notice("reading the whole graph to explain a failure at " + headline)
	whole, err := NewSession(b, s.Options, s.File, s.Progress)
	widened := *found
	if err == nil {
		widened.Walk, err = whole.walkOf(found)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("%s\nThis failure cannot be explained: %w", headline, err)
	}
	return whole, &widened, nil
}

func (s *Session) walkOf(f *Fault) (cover.Path, error) {
	reader, position := s.newPathReader(), 0
	for path := range reader.Chunk(f.Chunk) {
		if position == f.Position {
			return cover.Path{Start: path.Start, Edges: slices.Clone(path.Edges[:len(f.Walk.Edges)])}, nil
		}
		position++
	}
	return cover.Path{}, cmp.Or(reader.Err(), errors.New("its path is not in the cover"))
}

func (s *Session) newPathReader() *coverfile.PathReader {
	if s.excerpt != nil {
		return s.excerpt.NewPathReader()
	}
	return s.File.NewPathReader(s.Graph)
}

// Run replays the shard's paths, up to the earliest fault.
func (s *Session) Run() (Tally, *Fault) {
	crew := make([]*worker, min(s.Workers, len(s.chunks)))
	jobs := make([]job, len(crew))
	for i := range crew {
		crew[i] = newWorker(s)
		jobs[i] = crew[i].job(s.nextChunk)
	}
	var earliest *Fault
	supervise(jobs, s.StepTimeout, func(f *Fault) {
		if earliest == nil || f.Chunk < earliest.Chunk {
			earliest = f
			s.failedChunk.Store(int64(f.Chunk))
		}
	})
	if earliest != nil {
		return Tally{}, earliest
	}
	return sumUp(crew), nil
}

// Repeat takes a new driver through chunks, and returns nil if it matches throughout.
func (s *Session) Repeat(chunks []int) (found *Fault) {
	next := func() (chunk int, ok bool) {
		if ok = len(chunks) > 0; ok {
			chunk, chunks = chunks[0], chunks[1:]
		}
		return chunk, ok
	}
	supervise([]job{newWorker(s).job(next)}, s.StepTimeout, func(f *Fault) { found = f })
	return found
}

func sumUp(crew []*worker) (tally Tally) {
	for _, w := range crew {
		tally.Paths += w.paths
		tally.Steps += w.steps
		tally.SharedSteps += w.sharedSteps
	}
	for i := range crew[0].usedEdges {
		var used uint64
		for _, w := range crew {
			used |= w.usedEdges[i]
		}
		tally.Edges += int64(bits.OnesCount64(used))
	}
	return tally
}

// nextChunk returns a chunk that is still to be replayed.
func (s *Session) nextChunk() (int, bool) {
	next := int(s.taken.Add(1) - 1)
	if next >= len(s.chunks) || int64(s.chunks[next]) > s.failedChunk.Load() {
		return 0, false
	}
	s.Progress.Status(fmt.Sprintf("replaying: %d%%", 100*next/len(s.chunks)))
	return s.chunks[next], true
}
