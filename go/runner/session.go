package runner

import (
	"fmt"
	"math/bits"
	"os"
	"sync/atomic"

	"github.com/tlacover/tlacover/go/internal/progress"
)

// A session is one replay of a cover, shared by its workers.
type session struct {
	*subject
	checkedCover

	report *progress.Reporter
	chunks []int
	// taken counts the chunks that workers have taken.
	taken atomic.Int64
	// failedChunk is the earliest chunk with a failure. Those before it are
	// finished, so that the report does not depend on timing.
	failedChunk atomic.Int64
}

func open(b binding, chosen settings) (*session, error) {
	c, err := openCover(b, chosen.coverFile)
	if err != nil {
		return nil, err
	}
	s := &session{checkedCover: c, chunks: chosen.shard.chunks(c.file.Chunks)}
	s.failedChunk.Store(int64(len(c.file.Chunks)))
	g, err := c.file.Graph()
	if err == nil {
		s.subject, err = newSubject(b, chosen, c.file.Model, g)
	}
	if err != nil {
		c.file.Close()
		return nil, err
	}
	return s, nil
}

func (s *session) run() (Result, error) {
	s.report = progress.New(os.Stderr)
	defer s.report.Stop()
	workers := make([]*worker, min(s.workers, len(s.chunks)))
	jobs := make([]job, len(workers))
	for i := range workers {
		workers[i] = newWorker(s)
		jobs[i] = workers[i].job(s.nextChunk)
	}
	var earliest *fault
	supervise(jobs, s.stepTimeout, func(f *fault) {
		if earliest == nil || f.chunk < earliest.chunk {
			earliest = f
			s.failedChunk.Store(int64(f.chunk))
		}
	})
	if earliest != nil {
		return Result{}, s.investigate(earliest)
	}
	return s.sumUp(workers)
}

func (s *session) sumUp(workers []*worker) (Result, error) {
	result := Result{TotalEdges: int64(s.file.Edges), Omitted: s.omitted, checks: s.model.Summary(s.graph)}
	if s.isUnchecked {
		result.checks += "; " + uncheckedNote
	}
	for _, w := range workers {
		result.Paths += w.paths
		result.Steps += w.steps
		result.SharedSteps += w.sharedSteps
	}
	for i := range workers[0].usedEdges {
		var used uint64
		for _, w := range workers {
			used |= w.usedEdges[i]
		}
		result.Edges += int64(bits.OnesCount64(used))
	}
	if s.shard == wholeCover && result.Edges != result.TotalEdges {
		return Result{}, fmt.Errorf("the cover's paths use only %d of its %d edges; make it again with `tlacover cover`",
			result.Edges, result.TotalEdges)
	}
	return result, nil
}

// nextChunk returns a chunk that is still to be replayed.
func (s *session) nextChunk() (int, bool) {
	next := int(s.taken.Add(1) - 1)
	if next >= len(s.chunks) || int64(s.chunks[next]) > s.failedChunk.Load() {
		return 0, false
	}
	s.report.Status(fmt.Sprintf("replaying: %d%%", 100*next/len(s.chunks)))
	return s.chunks[next], true
}
