// Package runner replays a cover against a driver. Tests reach it through the
// Run and Replay of their generated bindings, and use its options and results.
//
// The cover is the file given with [CoverFile], or else the one that the
// environment variable TLACOVER_COVER names, or else Module.cover in the test's
// folder or in its testdata. One that is older than its spec is refused.
package runner

import (
	"fmt"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/tlacover/tlacover/go/internal/progress"
	"github.com/tlacover/tlacover/go/runner/bind"
)

const defaultStepTimeout = 10 * time.Second

// A Variable is the name of one of the spec's variables.
type Variable string

// An Option changes how a cover is replayed.
type Option func(*settings)

type settings struct {
	coverFile, traceFile string
	// steps is the value of -tlacover.steps.
	steps       string
	workers     int
	stepTimeout time.Duration
	omitted     []Variable
	shard       shard
	noCloning   bool
}

func newSettings(options []Option) settings {
	s := settings{workers: runtime.GOMAXPROCS(0), stepTimeout: defaultStepTimeout, shard: wholeCover}
	for _, option := range options {
		option(&s)
	}
	return s
}

// CoverFile names the cover to replay. One without a record of its inputs is then taken as it is.
func CoverFile(path string) Option { return func(s *settings) { s.coverFile = path } }

// Trace replays a trace in place of the cover's paths. One driver must follow it.
// A saved failure or counterexample has its own constants and needs no cover. The
// steps of a trace from Quint, Apalache or TLC's -dumpTrace json are looked up in the cover.
func Trace(path string) Option { return func(s *settings) { s.traceFile = path } }

// Workers sets the number of drivers that run at once. The default is one for each core.
func Workers(count int) Option { return func(s *settings) { s.workers = count } }

// StepTimeout sets how long a step or Reset may take before it counts as hung.
// The default is 10 seconds, and 0 means no limit.
func StepTimeout(limit time.Duration) Option { return func(s *settings) { s.stepTimeout = limit } }

// Omit leaves variables that the code does not have out of the comparison.
func Omit(variables ...Variable) Option {
	return func(s *settings) { s.omitted = append(s.omitted, variables...) }
}

// WithoutCloning replays each path from Reset, even if the driver has Clone.
func WithoutCloning() Option { return func(s *settings) { s.noCloning = true } }

// A Result tells what was replayed without a mismatch.
type Result struct {
	// Edges counts distinct edges, of the TotalEdges that the model has. Both are 0 for a [Trace].
	Edges, TotalEdges int64
	Paths, Steps      int64
	// SharedSteps are those of Steps that a clone of the driver had already taken.
	SharedSteps int64
	// Omitted are the variables that were not compared, by choice or because of a VIEW.
	Omitted []Variable

	// checks tell what TLC checked of the cover's model.
	checks string
	// traceNotes tell how the steps that were replayed differ from a trace's own.
	traceNotes string
}

// String sums the result up.
func (r Result) String() string {
	steps := progress.Count(r.Steps, "step")
	text := fmt.Sprintf("replayed %d of %s in %s and %s", r.Edges, progress.Count(r.TotalEdges, "edge"), progress.Count(r.Paths, "path"), steps)
	if r.TotalEdges == 0 {
		text = fmt.Sprintf("replayed one trace of %s, not the cover", steps)
	}
	if r.traceNotes != "" {
		text += "; " + r.traceNotes
	}
	if r.SharedSteps > 0 {
		text += fmt.Sprintf(", of which clones spared %d", r.SharedSteps)
	}
	if len(r.Omitted) > 0 {
		text += "; not compared: " + strings.Trim(fmt.Sprint(r.Omitted), "[]")
	}
	return text
}

// Run replays this shard's part of the cover, and fails the test unless the driver matches.
// It saves a failure as a trace and as a page.
func Run(t testing.TB, model bind.Model, options ...Option) {
	t.Helper()
	run(t, typed(model), options)
}

// Replay replays the whole cover. If the driver does not match, the error is a *Failure.
func Replay(model bind.Model, options ...Option) (Result, error) {
	return replayWhole(typed(model), options)
}

func replayWhole(b binding, options []Option) (Result, error) {
	s := newSettings(options)
	return vouched(func() (Result, error) { return replay(b, s) }, s.traceFile == "")
}

func run(t testing.TB, b binding, options []Option) {
	t.Helper()
	s := newSettings(options)
	var err error
	if s.shard, err = currentShard(); err != nil {
		t.Fatal(err)
	}
	// A trace in the test's code does not stand for the cover, but one that a flag asks for does.
	isOfCover := s.traceFile == ""
	if s.applyFlags() && s.shard.index > 0 {
		if err := signReceipt(); err != nil {
			t.Fatal(err)
		}
		t.Skip("the first shard replays the trace")
	}
	result, err := vouched(func() (Result, error) { return replay(b, s) }, isOfCover)
	if failure, ok := err.(*Failure); ok {
		t.Fatal(failure.report + failure.advice(t.Name()))
	}
	if err != nil {
		t.Fatal(err)
	}
	// Unlike t.Log, this shows in a passing test's log without -v.
	fmt.Printf("tlacover: %s%s: %s\n", t.Name(), s.shard, strings.TrimSuffix(result.String()+"; "+result.checks, "; "))
}

func replay(b binding, s settings) (Result, error) {
	switch {
	case s.workers < 1:
		return Result{}, fmt.Errorf("runner.Workers(%d) would replay nothing; give 1 or more", s.workers)
	case s.stepTimeout < 0:
		return Result{}, fmt.Errorf("runner.StepTimeout(%s) is negative; give 0 for no limit", s.stepTimeout)
	case s.traceFile != "":
		return replayTrace(b, s)
	}
	session, err := open(b, s)
	if err != nil {
		return Result{}, err
	}
	defer session.file.Close()
	if s.steps != "" {
		return session.replaySteps()
	}
	return session.run()
}
