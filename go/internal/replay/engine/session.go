package engine

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/tlacover/tlacover/go/internal/format/coverfile"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/progress"
	"github.com/tlacover/tlacover/go/internal/replay/shrink"
)

// A Session is one replay of a cover, shared by its workers.
type Session struct {
	*Subject
	File     *coverfile.File
	Progress *progress.Reporter

	// excerpt is nil if the Graph is the whole one.
	excerpt *coverfile.Excerpt
	pieces  []piece
	// shortest is nil unless there are cuts or refusals.
	shortest *shrink.Shrinker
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
func NewSession(b Binding, options Options, file *coverfile.File, reporter *progress.Reporter) (*Session, error) {
	g, err := WholeGraph(file, options)
	if err != nil {
		return nil, err
	}
	return newSession(b, options, file, g, reporter)
}

// WholeGraph reads all of a cover's graph that the options need.
func WholeGraph(file *coverfile.File, options Options) (*graph.Graph, error) {
	if !options.needsAllSteps() {
		return file.Graph()
	}
	const needed = "runner.Refuses and runner.FollowChoices must know every step that the spec allows, "
	switch {
	case file.Checks == nil:
		return nil, errors.New(needed + "and this cover does not tell of those that a CONSTRAINT dropped; run `go generate`, or `tlacover cover`")
	case len(file.Checks.Random) > 0:
		return nil, errors.New(needed + "and this model is only a sample; replace " + strings.Join(file.Checks.Random, " and ") + ` with \E`)
	}
	g, err := file.Graph()
	if err != nil {
		return nil, err
	}
	return g, file.ReadDropped(g)
}

func (o Options) needsAllSteps() bool { return o.Refused != nil || o.FollowsChoices }

// NewShardSession reads only what the shard's paths need, if that saves memory.
// Such a session can Run, but anything else takes one from Widen.
func NewShardSession(b Binding, options Options, file *coverfile.File, reporter *progress.Reporter) (*Session, error) {
	pieces := options.piecesOf(file)
	var chunks []int
	for _, p := range pieces {
		chunks = append(chunks, p.chunk)
	}
	if options.Shard == WholeCover || options.needsAllSteps() || hasCuts(pieces) || !file.IsWorthExcerpt(chunks) {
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

func (o Options) piecesOf(file *coverfile.File) []piece {
	if o.KeepsPathsWhole {
		return o.Shard.pieces(file.Chunks, 1)
	}
	return o.Shard.pieces(file.Chunks, o.Workers)
}

func hasCuts(pieces []piece) bool {
	return slices.ContainsFunc(pieces, func(p piece) bool { return p.isCut })
}

func newSession(b Binding, options Options, file *coverfile.File, g *graph.Graph, reporter *progress.Reporter) (_ *Session, err error) {
	s := &Session{File: file, Progress: reporter, pieces: options.piecesOf(file)}
	if options.Refused != nil || hasCuts(s.pieces) {
		s.shortest = shrink.New(g, nil)
	}
	s.Subject, err = NewSubject(b, options, file.Model, g)
	return s, err
}

func (s *Session) newPathReader() *coverfile.PathReader {
	if s.excerpt != nil {
		return s.excerpt.NewPathReader()
	}
	return s.File.NewPathReader(s.Graph)
}

// Run replays the shard's part of the model, up to the earliest fault.
func (s *Session) Run() (Tally, *Fault) {
	if s.FollowsChoices {
		return s.followChoices()
	}
	tally, fault := s.replayPieces()
	if fault == nil || s.NoCloning || fault.Cause != errSharedClock && !(fault.IsAtEnd && fault.IsClone) {
		return tally, fault
	}
	// Clones share a bubble, and so a clock, and the blame for what is left in it.
	s.NoCloning = true
	tally, alone := s.replayPieces()
	if s.NoCloning = alone != nil || fault.Cause == errSharedClock; s.NoCloning {
		return tally, alone
	}
	return Tally{}, fault
}

func (s *Session) replayPieces() (Tally, *Fault) {
	s.taken.Store(0)
	s.failedPiece.Store(int64(len(s.pieces)))
	if s.Refused != nil {
		s.refusedIn, s.refusals = make(sharedSet, s.Graph.NumStates()/64+1), make([]atomic.Int64, len(s.Model.Schema.Actions))
	}
	crew := make([]*worker, min(s.Workers, len(s.pieces)))
	jobs := make([]job, len(crew))
	for i := range crew {
		crew[i] = newWorker(s)
		jobs[i] = crew[i].job(s.nextPiece)
	}
	var earliest *Fault
	supervise(jobs, s.StepTimeout, func(f *Fault) {
		if earliest == nil || f.piece < earliest.piece {
			earliest = f
			s.failedPiece.Store(int64(f.piece))
		}
	})
	if earliest != nil {
		return Tally{}, earliest
	}
	return s.sumUp(crew), nil
}

// nextPiece returns one that is still to be replayed.
func (s *Session) nextPiece() (int, bool) {
	next := s.taken.Add(1) - 1
	if next >= int64(len(s.pieces)) || next > s.failedPiece.Load() {
		return 0, false
	}
	s.Progress.Status(fmt.Sprintf("replaying: %d%%", 100*int(next)/len(s.pieces)))
	return int(next), true
}
