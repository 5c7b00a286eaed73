package covering

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/replay/blame"
	"github.com/tlacover/tlacover/go/internal/replay/report"
	"github.com/tlacover/tlacover/go/internal/replay/walk"
)

const (
	maxBlameTime, maxAttempts = 10 * time.Second, 2000
	// maxEarlierSteps bounds how far back the path is looked for that Reset fails to undo.
	maxEarlierSteps = 100_000
)

// A failure is a worker's fault, with its place in the cover.
type failure struct {
	*walk.Fault
	// history has the pieces that the worker had begun. piece orders failures: it is the last of those, or -1.
	history []int
	piece   int
	// path ends with the step that failed. The others are the worker's.
	path     cover.Path
	position int
	isDetour bool
}

// locate is also called for a worker that hangs, whose goroutine can no longer hand its fields over.
//
//go:norace
func (w *worker) locate(fault *walk.Fault) *failure {
	f := &failure{Fault: fault, piece: -1, position: w.position, isDetour: w.isDetour}
	for _, piece := range w.history {
		f.history, f.piece = append(f.history, piece), piece
	}
	if f.IsAfterWork {
		f.piece = math.MaxInt
	}
	if !f.IsOnTrace {
		return f
	}
	f.path.Start = w.path.Start
	//lint:ignore S1011 The race detector watches a bulk copy even here.
	for _, edge := range w.path.Edges[:w.Step] {
		f.path.Edges = append(f.path.Edges, edge)
	}
	if w.refuser != nil {
		w.addRefusals(f)
	}
	return f
}

func (s *Session) explainOnPath(f *failure) error {
	if !f.IsOnTrace {
		return f.Cause
	}
	if s.excerpt != nil {
		return s.explainInWholeGraph(f)
	}
	index := int64(f.position)
	for _, chunk := range s.file.Chunks[:s.pieces[f.piece].chunk] {
		index += chunk.Paths
	}
	where := fmt.Sprintf("step %d of path %d", len(f.path.Edges), index)
	if f.isDetour {
		where = fmt.Sprintf("step %d of a variant of path %d", len(f.path.Edges), index)
	}
	f.Trace, f.Earlier = trace.Of(s.graph, f.path), s.earlierTraces(f)
	r := s.explain(f.Fault, where, func() bool { return s.repeats(f) })
	r.Path = index
	return r
}

func (s *Session) explainInWholeGraph(f *failure) error {
	f.Trace = s.appendSteps(make(trace.Trace, 1), f.path, 0, len(f.path.Edges))
	headline := s.Headline(f.Fault)
	// A machine that was chosen for a shard may not have the memory, so the failure is told first.
	s.progress.Notice("reading the whole graph to explain a failure: " + headline)
	whole, err := NewSession(s.binding, s.Options, s.file, s.progress)
	if err == nil {
		reader := whole.newPathReader()
		for path := range whole.stretches(reader, whole.pieces[f.piece]) {
			if path.position == f.position {
				f.path = cover.Path{Start: path.Start, Edges: slices.Clone(path.Edges[:len(f.path.Edges)])}
				return whole.explainOnPath(f)
			}
		}
		err = cmp.Or(reader.Err(), errors.New("its path is not in the cover"))
	}
	return fmt.Errorf("%s\nThis failure cannot be explained: %w", headline, err)
}

func (s *Session) explain(f *walk.Fault, where string, repeats func() bool) *report.Report {
	s.progress.Status("retrying a failure")
	// The test may be ended before the report is ready.
	defer time.AfterFunc(maxBlameTime/2, func() { s.progress.Notice("retrying a failure: " + s.Headline(f)) }).Stop()
	c := blame.Case{Subject: s.Subject, Fault: f, Where: where, MaxTime: maxBlameTime, MaxAttempts: maxAttempts, Repeats: repeats}
	// The code could not be led along a shortest path through internal steps.
	if !s.HasInternalSteps {
		c.Shortcuts = newShortestPaths(s.graph)
	}
	finding := blame.Explain(c)
	r := report.New(s.Subject, finding)
	if steps := s.formatSteps(finding.Traces()); steps == "" || finding.NeedsWholeTest {
		r.IsWholeTest = true
	} else {
		r.Flags = []string{"-tlacover.steps=" + steps}
	}
	return r
}

// earlierTraces returns the last paths that a failure's driver had passed.
func (s *Session) earlierTraces(f *failure) (traces []trace.Trace) {
	reader := s.newPathReader()
	for _, index := range slices.Backward(f.history) {
		var own []trace.Trace
		for path := range s.stretches(reader, s.pieces[index]) {
			if index == f.piece && path.position == f.position {
				break
			}
			own = append(own, trace.Of(s.graph, path.Path))
		}
		if traces = append(own, traces...); trace.CountSteps(traces) >= maxEarlierSteps {
			break
		}
	}
	return traces
}

// repeats reports whether a new driver has the same fault after the same pieces.
func (s *Session) repeats(f *failure) (isSame bool) {
	w, pieces := newWorker(s), f.history
	next := func() (index int, ok bool) {
		if ok = len(pieces) > 0; ok {
			index, pieces = pieces[0], pieces[1:]
		}
		return index, ok
	}
	s.Supervise([]walk.Job{w.job(next)}, func(_ int, fault *walk.Fault) {
		again := w.locate(fault)
		isSame = again.piece == f.piece && again.position == f.position && again.IsAtEnd == f.IsAtEnd && len(again.path.Edges) == len(f.path.Edges)
	})
	return isSame
}
