// Package runner replays a cover against a driver. Tests reach it through the
// Run and Replay of their generated bindings, and use its options and results.
//
// The cover is the file given with [CoverFile], or else the one that the
// environment variable TLACOVER_COVER names, or else Module.cover in the test's
// folder or in its testdata.
package runner

import (
	"fmt"
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/runner/bind"
)

// A Variable is the name of one of the spec's variables.
type Variable string

// An Option changes how a cover is replayed.
type Option func(*settings)

type settings struct {
	coverFile string
	workers   int
	omitted   []Variable
	shard     shard
	noCloning bool
}

// CoverFile names the cover to replay.
func CoverFile(path string) Option { return func(s *settings) { s.coverFile = path } }

// Workers sets the number of drivers that run at once. The default is one for each core.
func Workers(count int) Option { return func(s *settings) { s.workers = count } }

// Omit leaves variables that the code does not have out of the comparison.
func Omit(variables ...Variable) Option {
	return func(s *settings) { s.omitted = append(s.omitted, variables...) }
}

// WithoutCloning replays each path from Reset, even if the driver has Clone.
func WithoutCloning() Option { return func(s *settings) { s.noCloning = true } }

// A Result tells what was replayed without a mismatch.
type Result struct {
	// Edges counts distinct edges, of the TotalEdges that the model has.
	Edges, TotalEdges int64
	Paths, Steps      int64
	// SharedSteps are those of Steps that a clone of the driver had already taken.
	SharedSteps int64
	// Omitted are the variables that were not compared, by choice or because of a VIEW.
	Omitted []Variable
}

// String sums the result up.
func (r Result) String() string {
	text := fmt.Sprintf("replayed %d of %d edges in %d paths and %d steps", r.Edges, r.TotalEdges, r.Paths, r.Steps)
	if r.SharedSteps > 0 {
		text += fmt.Sprintf(", of which clones spared %d", r.SharedSteps)
	}
	if len(r.Omitted) > 0 {
		text += "; not compared: " + strings.Trim(fmt.Sprint(r.Omitted), "[]")
	}
	return text
}

// Run replays this shard's part of the cover, and fails the test unless the driver matches.
func Run(t testing.TB, model bind.Model, options ...Option) {
	t.Helper()
	part, err := currentShard()
	if err != nil {
		t.Fatal(err)
	}
	result, err := replay(model, part, options)
	if err != nil {
		t.Fatal(err)
	}
	// Unlike t.Log, this shows in a passing test's log without -v.
	fmt.Printf("tlacover: %s%s: %s\n", t.Name(), part, result)
}

// Replay replays the whole cover. If the driver does not match, the error is a *Failure.
func Replay(model bind.Model, options ...Option) (Result, error) {
	return replay(model, wholeCover, options)
}

func replay(model bind.Model, part shard, options []Option) (Result, error) {
	s := settings{coverFile: os.Getenv("TLACOVER_COVER"), workers: runtime.GOMAXPROCS(0), shard: part}
	for _, option := range options {
		option(&s)
	}
	if err := signReceipt(); err != nil {
		return Result{}, err
	}
	session, err := open(model, s)
	if err != nil {
		return Result{}, err
	}
	defer session.file.Close()
	return session.run()
}

// signReceipt tells tla_model_test that the test did call the runner.
func signReceipt() error {
	if path := os.Getenv("TLACOVER_RECEIPT"); path != "" {
		return os.WriteFile(path, nil, 0o644)
	}
	return nil
}
