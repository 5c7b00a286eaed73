// Package covering takes drivers over every edge of a cover: along its paths, or wherever the code's own choices lead.
//
// The paths need no walk.Walker, since each step has one outcome. They go straight to a walk.Harness, which is much faster.
package covering

import (
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/tlacover/tlacover/go/internal/format/coverfile"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/progress"
	"github.com/tlacover/tlacover/go/internal/replay/driver"
	"github.com/tlacover/tlacover/go/internal/replay/load"
	"github.com/tlacover/tlacover/go/internal/replay/walk"
)

// A Session is one replay of a cover, shared by its workers.
type Session struct {
	*walk.Subject
	file     *coverfile.File
	binding  driver.Binding
	progress *progress.Reporter

	// graph is the whole one, unless there is an excerpt.
	graph   *graph.Graph
	excerpt *coverfile.Excerpt
	pieces  []piece
	// shortest is nil unless there are cuts or refusals.
	shortest *shortestPaths
	// refusable are the calls of the Refused actions, in ascending order.
	refusable []uint32
	// refusedIn has the states whose refusals are counted, by action, in refusals.
	refusedIn sharedSet
	refusals  []atomic.Int64
	// taken counts the pieces that workers have taken.
	taken atomic.Int64
	// failedPiece is the earliest piece with a failure. Those before it are
	// finished, so that the report does not depend on timing.
	failedPiece atomic.Int64
}

// NewSession reads a cover's whole graph. The file must stay open.
func NewSession(b driver.Binding, options walk.Options, file *coverfile.File, reporter *progress.Reporter) (*Session, error) {
	g, err := walk.ReadGraph(file, options)
	if err != nil {
		return nil, err
	}
	return newSession(b, options, file, g, reporter)
}

// NewShardSession reads only what the shard's paths need, if that saves memory. Such a session can only Run.
func NewShardSession(b driver.Binding, options walk.Options, file *coverfile.File, reporter *progress.Reporter) (*Session, error) {
	pieces := ownPieces(file.Chunks, options)
	var chunks []int
	for _, p := range pieces {
		chunks = append(chunks, p.chunk)
	}
	if options.Shard == walk.OnlyShard || options.NeedsAllSteps() || file.RoleBytes > 0 || countCuts(pieces) > 0 || !file.IsWorthExcerpt(chunks) {
		return NewSession(b, options, file, reporter)
	}
	excerpt, err := file.Excerpt(chunks)
	if err != nil {
		return nil, err
	}
	s, err := newSession(b, options, file, excerpt.Graph, reporter)
	s.excerpt = excerpt
	return s, err
}

func newSession(b driver.Binding, options walk.Options, file *coverfile.File, g *graph.Graph, reporter *progress.Reporter) (_ *Session, err error) {
	s := &Session{file: file, binding: b, progress: reporter, graph: g, pieces: ownPieces(file.Chunks, options)}
	if options.Refused != nil || countCuts(s.pieces) > 0 {
		s.shortest = newShortestPaths(g)
	}
	s.Subject, err = load.NewSubject(b, options, file, g)
	if err != nil || options.Refused == nil {
		return s, err
	}
	for call, isCalled := range g.CalledLabels() {
		if isCalled && s.MayRefuse[g.Labels[call].Action] {
			s.refusable = append(s.refusable, uint32(call))
		}
	}
	return s, nil
}

func (s *Session) newPathReader() *coverfile.PathReader {
	if s.excerpt != nil {
		return s.excerpt.NewPathReader()
	}
	return s.file.NewPathReader(s.graph)
}

// Run replays the shard's part of the model. If the driver does not match, the error is a *report.Report of the earliest fault.
func (s *Session) Run() (Tally, error) {
	if s.FollowsChoices {
		return s.followChoices()
	}
	tally, failed := s.replayPieces()
	// Clones share a bubble, and so a clock, and the blame for what is left in it. Only a replay without them can tell.
	if failed != nil && !s.NoCloning && (errors.Is(failed.Cause, driver.ErrSharedClock) || failed.IsAtEnd && failed.IsOnClone) {
		s.NoCloning = true
		var alone *failure
		if tally, alone = s.replayPieces(); alone != nil || errors.Is(failed.Cause, driver.ErrSharedClock) {
			failed = alone
		} else {
			s.NoCloning = false
		}
	}
	switch {
	case failed != nil:
		return Tally{}, s.explainOnPath(failed)
	case s.Shard == walk.OnlyShard && tally.Edges != tally.TotalEdges:
		return Tally{}, fmt.Errorf("the cover's paths use only %d of its %d edges; make it again with `tlacover cover`", tally.Edges, tally.TotalEdges)
	}
	return tally, nil
}

func (s *Session) replayPieces() (Tally, *failure) {
	s.taken.Store(0)
	s.failedPiece.Store(int64(len(s.pieces)))
	if s.Refused != nil {
		s.refusedIn, s.refusals = make(sharedSet, s.graph.NumStates()/64+1), make([]atomic.Int64, len(s.Schema.Actions))
	}
	workers := make([]*worker, min(s.Workers, len(s.pieces)))
	jobs := make([]walk.Job, len(workers))
	for i := range workers {
		workers[i] = newWorker(s)
		jobs[i] = workers[i].job(s.nextPiece)
	}
	var earliest *failure
	s.Supervise(jobs, func(job int, f *walk.Fault) {
		if failed := workers[job].locate(f); earliest == nil || failed.piece < earliest.piece {
			earliest = failed
			s.failedPiece.Store(int64(failed.piece))
		}
	})
	if earliest != nil {
		return Tally{}, earliest
	}
	return s.sumUp(workers), nil
}

// nextPiece returns one that is still to be replayed.
func (s *Session) nextPiece() (int, bool) {
	next := s.taken.Add(1) - 1
	if next >= int64(len(s.pieces)) || next > s.failedPiece.Load() {
		return 0, false
	}
	s.progress.Status(fmt.Sprintf("replaying: %d%%", 100*int(next)/len(s.pieces)))
	return int(next), true
}
