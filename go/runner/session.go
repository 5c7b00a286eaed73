package runner

import (
	"errors"
	"fmt"
	"io/fs"
	"math/bits"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/tlacover/tlacover/go/internal/coverfile"
	"github.com/tlacover/tlacover/go/internal/graph"
	"github.com/tlacover/tlacover/go/internal/progress"
	"github.com/tlacover/tlacover/go/internal/schema"
	"github.com/tlacover/tlacover/go/runner/bind"
)

// A session is one replay of a cover, shared by its workers.
type session struct {
	settings
	model     bind.Model
	file      *coverfile.File
	graph     *graph.Graph
	values    *bind.Values
	isOmitted []bool

	report *progress.Reporter
	chunks []int
	// taken counts the chunks that workers have taken.
	taken atomic.Int64
	// failedChunk is the earliest chunk with a failure. Those before it are
	// finished, so that the report does not depend on timing.
	failedChunk atomic.Int64
}

func open(model bind.Model, s settings) (*session, error) {
	if s.workers < 1 {
		return nil, fmt.Errorf("runner.Workers(%d) would replay nothing; give 1 or more", s.workers)
	}
	path := s.coverFile
	if path == "" {
		path = model.Module + ".cover"
		if _, err := os.Stat(filepath.Join("testdata", path)); err == nil {
			path = filepath.Join("testdata", path)
		}
	}
	file, err := coverfile.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("there is no cover at %s; run the test through tla_model_test, or make one with "+
			"`tlacover cover %s.tla -o %s`", path, model.Module, path)
	}
	if err != nil {
		return nil, err
	}
	session := &session{settings: s, model: model, file: file}
	if err := session.load(path); err != nil {
		file.Close()
		return nil, err
	}
	return session, nil
}

func (s *session) load(path string) (err error) {
	if s.file.SchemaHash != s.model.SchemaHash {
		return fmt.Errorf("the bindings (of %s) and the cover %s (of %s) have different variables, actions or types; "+
			"make both again from one spec, with `tlacover cover` and `tlacover gen`", s.model.Module, path, s.file.Module)
	}
	if s.file.Steps == 0 {
		return fmt.Errorf("the cover %s has no steps, and replaying nothing proves nothing; make it again", path)
	}
	if err := s.chooseVariables(); err != nil {
		return err
	}
	if s.graph, err = s.file.Graph(); err != nil {
		return err
	}
	s.values = bind.NewValues(s.graph.Values, s.model.Literals)
	s.chunks = s.shard.chunks(s.file.Chunks)
	s.failedChunk.Store(int64(len(s.file.Chunks)))
	return nil
}

func (s *session) chooseVariables() error {
	variables := s.file.Schema.Variables
	for _, name := range s.omitted {
		if !slices.ContainsFunc(variables, func(f schema.Field) bool { return f.Name == string(name) }) {
			return fmt.Errorf("runner.Omit names %q, which is not a variable of %s; use the bindings' Var constants", name, s.file.Module)
		}
	}
	chosen := s.omitted
	s.omitted = nil
	for _, variable := range variables {
		isOmitted := slices.Contains(chosen, Variable(variable.Name)) || slices.Contains(s.file.Hidden, variable.Name)
		s.isOmitted = append(s.isOmitted, isOmitted)
		if isOmitted {
			s.omitted = append(s.omitted, Variable(variable.Name))
		}
	}
	if len(s.omitted) == len(variables) {
		return errors.New("every variable is omitted, so the replay would compare nothing; keep at least one")
	}
	return nil
}

func (s *session) run() (Result, error) {
	s.report = progress.New(os.Stderr)
	defer s.report.Stop()
	workers := make([]*worker, min(s.workers, len(s.chunks)))
	var running sync.WaitGroup
	var making sync.Mutex
	for i := range workers {
		workers[i] = newWorker(s)
		running.Add(1)
		go func() {
			defer running.Done()
			workers[i].run(&making)
		}()
	}
	running.Wait()

	result := Result{TotalEdges: int64(s.file.Edges), Omitted: s.omitted}
	for _, w := range workers {
		if w.err != nil && int64(w.chunk) == s.failedChunk.Load() {
			return Result{}, w.err
		}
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

func (s *session) noteFailure(chunk int) {
	for {
		earliest := s.failedChunk.Load()
		if earliest <= int64(chunk) || s.failedChunk.CompareAndSwap(earliest, int64(chunk)) {
			return
		}
	}
}
