package engine

import (
	"fmt"
	"math/bits"
	"sync/atomic"

	"github.com/tlacover/tlacover/go/internal/format/coverfile"
	"github.com/tlacover/tlacover/go/internal/progress"
)

// A Session is one replay of a cover, shared by its workers.
type Session struct {
	*Subject
	File     *coverfile.File
	Progress *progress.Reporter

	chunks []int
	// taken counts the chunks that workers have taken.
	taken atomic.Int64
	// failedChunk is the earliest chunk with a failure. Those before it are
	// finished, so that the report does not depend on timing.
	failedChunk atomic.Int64
}

// A Tally counts what was replayed. Edges are distinct ones, and clones spared the SharedSteps.
type Tally struct{ Edges, Paths, Steps, SharedSteps int64 }

// NewSession reads a cover's graph. The file must stay open.
func NewSession(b Binding, options Options, file *coverfile.File, reporter *progress.Reporter) (*Session, error) {
	g, err := file.Graph()
	if err != nil {
		return nil, err
	}
	s := &Session{File: file, Progress: reporter, chunks: options.Shard.chunks(file.Chunks)}
	s.failedChunk.Store(int64(len(file.Chunks)))
	s.Subject, err = NewSubject(b, options, file.Model, g)
	return s, err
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
