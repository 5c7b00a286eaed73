package runner

import (
	"errors"
	"fmt"
	"runtime/debug"
	"sync"

	"github.com/tlacover/tlacover/go/internal/coverfile"
	"github.com/tlacover/tlacover/go/runner/bind"
)

var errMismatch = errors.New("the state differs from the spec's")

// A worker replays chunks of paths against one driver.
type worker struct {
	*session
	machine bind.Machine

	// Where it is. Step 0 is Reset; chunk -1 is the making of the driver.
	chunk       int
	pathInChunk int64
	path        coverfile.Path
	step        int

	paths, steps int64
	usedEdges    []uint64
	err          error
	// Keeps the counters of two workers off one cache line.
	_ [64]byte
}

func newWorker(s *session) *worker {
	return &worker{session: s, chunk: -1, usedEdges: make([]uint64, s.file.Edges/64+1)}
}

// run holds making while it makes its driver, so that newDriver need not be safe for concurrent use.
func (w *worker) run(making *sync.Mutex) {
	returned := false
	defer func() {
		if value := recover(); value != nil {
			w.err = w.failure(fmt.Errorf("panic: %v\n\n%s", value, driverFrames(debug.Stack())))
		} else if !returned {
			w.err = w.failure(errors.New("the driver ended its goroutine, as t.Fatal and t.Skip do; return an error instead"))
		}
		if w.err != nil {
			w.noteFailure(w.chunk)
		}
	}()
	func() {
		making.Lock()
		defer making.Unlock()
		w.machine = w.model.NewMachine(w.values, w.graph.Constants)
	}()
	w.err = w.replayChunks()
	returned = true
}

func (w *worker) replayChunks() error {
	reader := w.file.NewPathReader(w.graph)
	for chunk, ok := w.nextChunk(); ok; chunk, ok = w.nextChunk() {
		w.chunk, w.pathInChunk = chunk, 0
		for w.path = range reader.Chunk(chunk) {
			if err := w.replayPath(); err != nil {
				return w.failure(err)
			}
			w.pathInChunk++
		}
		if reader.Err() != nil {
			return reader.Err()
		}
	}
	return nil
}

func (w *worker) replayPath() error {
	g, machine, state := w.graph, w.machine, w.path.Start
	w.step = 0
	if err := machine.Reset(g.State(state)); err != nil {
		return err
	}
	if !machine.Matches(g.State(state), w.isOmitted) {
		return errMismatch
	}
	for _, edge := range w.path.Edges {
		w.step++
		label, want := g.Label(edge), g.State(g.Target[edge])
		if g.IsAmbiguous(state, edge) {
			machine.Steer(want)
		}
		if err := machine.Step(label.Action, label.Parameters); err != nil {
			return err
		}
		if !machine.Matches(want, w.isOmitted) {
			return errMismatch
		}
		state = g.Target[edge]
	}
	for _, edge := range w.path.Edges[w.path.Shared:] {
		w.usedEdges[edge/64] |= 1 << (edge % 64)
	}
	w.paths++
	w.steps += int64(len(w.path.Edges))
	return nil
}
