package runner

import (
	"errors"
	"fmt"
	"runtime/debug"
	"sync"

	"github.com/tlacover/tlacover/go/internal/coverfile"
	"github.com/tlacover/tlacover/go/internal/graph"
	"github.com/tlacover/tlacover/go/internal/notation"
	"github.com/tlacover/tlacover/go/runner/bind"
)

var (
	errMismatch = errors.New("the state differs from the spec's")
	errBadClone = errors.New("the state was right, but a clone made here is not; Clone must copy all that a step can change")
)

// A worker replays chunks of paths against one driver.
type worker struct {
	*session
	machine bind.Machine
	forks   forks
	// cannotClone is set once the driver turns out to have no Clone.
	cannotClone bool

	// Where it is. Step 0 is Reset; chunk -1 is the making of the driver.
	chunk       int
	pathInChunk int64
	path        coverfile.Path
	prepared    []preparedStep
	step        int

	paths, steps, sharedSteps int64
	usedEdges                 []uint64
	err                       error
	// Keeps the counters of two workers off one cache line.
	_ [64]byte
}

// maxPrepared bounds the memory for a path of millions of steps.
const maxPrepared = 128

type preparedStep struct {
	*graph.Label
	target      []bind.Ref
	isAmbiguous bool
}

func newWorker(s *session) *worker {
	return &worker{session: s, cannotClone: s.noCloning, chunk: -1, usedEdges: make([]uint64, s.file.Edges/64+1)}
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
		own := *w.values
		w.machine = w.model.NewMachine(&own, w.graph.Constants)
	}()
	w.err = w.replayChunks()
	returned = true
}

func (w *worker) replayChunks() error {
	reader := w.file.NewPathReader(w.graph)
	for chunk, ok := w.nextChunk(); ok; chunk, ok = w.nextChunk() {
		w.chunk, w.pathInChunk = chunk, 0
		if !w.cannotClone {
			w.forks.plan(reader.Chunk(chunk))
		}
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
	w.prepare()
	if err := w.beginPath(); err != nil {
		return err
	}
	if !w.cannotClone {
		for _, depth := range w.forks.depthsOn(int(w.pathInChunk)) {
			if err := w.advanceTo(depth); err != nil {
				return err
			}
			if w.cannotClone = !w.forks.save(w.machine); w.cannotClone {
				break
			}
		}
	}
	if err := w.advanceTo(len(w.path.Edges)); err != nil {
		return err
	}
	w.paths++
	w.steps += int64(len(w.path.Edges))
	return nil
}

// beginPath resets the driver, or takes a clone that stands where the path leaves the one before.
func (w *worker) beginPath() error {
	if w.cannotClone || w.path.Shared == 0 {
		w.step = 0
		if err := w.machine.Reset(w.graph.State(w.path.Start)); err != nil {
			return err
		}
		return w.compare(w.path.Start, errMismatch)
	}
	w.step = w.path.Shared
	w.machine = w.forks.resume(int(w.pathInChunk))
	w.sharedSteps += int64(w.step)
	return w.compare(w.graph.Target[w.path.Edges[w.step-1]], errBadClone)
}

func (w *worker) compare(state uint32, mismatch error) error {
	if !w.machine.Matches(w.graph.State(state), w.isOmitted) {
		return mismatch
	}
	return nil
}

// advanceTo takes the path's steps until so many are done.
func (w *worker) advanceTo(depth int) error {
	err := w.take(w.prepared[min(w.step, len(w.prepared)):min(depth, len(w.prepared))])
	for err == nil && w.step < depth {
		err = w.take([]preparedStep{w.lookUp(w.step)})
	}
	return err
}

func (w *worker) take(steps []preparedStep) error {
	machine, omitted := w.machine, w.isOmitted
	for i := range steps {
		step := &steps[i]
		w.step++
		if step.isAmbiguous {
			machine.Steer(step.target)
		}
		if err := machine.Step(step.Action, step.Parameters); err != nil {
			return err
		}
		if !machine.Matches(step.target, omitted) {
			return errMismatch
		}
	}
	return nil
}

// prepare looks up the early steps that the path does not share with the one before.
func (w *worker) prepare() {
	w.prepared = w.prepared[:min(w.path.Shared, maxPrepared)]
	for index := len(w.prepared); index < min(len(w.path.Edges), maxPrepared); index++ {
		w.prepared = append(w.prepared, w.lookUp(index))
	}
	for _, edge := range w.path.Edges[w.path.Shared:] {
		w.usedEdges[edge/64] |= 1 << (edge % 64)
	}
}

func (w *worker) lookUp(index int) preparedStep {
	g, edge := w.graph, w.path.Edges[index]
	source := notation.StateAfter(g, w.path.Start, w.path.Edges[:index])
	return preparedStep{g.Label(edge), g.State(g.Target[edge]), g.IsAmbiguous(source, edge)}
}
