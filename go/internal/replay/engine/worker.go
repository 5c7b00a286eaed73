package engine

import (
	"github.com/tlacover/tlacover/go/internal/format/coverfile"
)

// maxPrepared bounds the memory for a path of millions of steps.
const maxPrepared = 128

// A worker replays chunks of paths against one driver.
type worker struct {
	stepper
	reader *coverfile.PathReader
	// cannotClone is set once the driver turns out to have no Clone.
	cannotClone bool
	prepared    []preparedStep

	paths, steps, sharedSteps int64
	usedEdges                 []uint64
	// Keeps the counters of two workers off one cache line.
	_ [64]byte
}

func newWorker(s *Session) *worker {
	return &worker{
		stepper: stepper{Subject: s.Subject}, reader: s.newPathReader(),
		cannotClone: s.NoCloning, usedEdges: make([]uint64, len(s.Graph.Target)/64+1),
	}
}

func (w *worker) job(nextChunk func() (int, bool)) job {
	return job{&w.stepper, func() error { return w.replayChunks(nextChunk) }}
}

func (w *worker) replayChunks(nextChunk func() (int, bool)) error {
	reader := w.reader
	for chunk, ok := nextChunk(); ok; chunk, ok = nextChunk() {
		w.history, w.position = append(w.history, chunk), 0
		if !w.cannotClone {
			w.forks.plan(reader.Chunk(chunk))
		}
		for path := range reader.Chunk(chunk) {
			w.walk = path.Path
			if err := w.replayPath(path.Shared); err != nil {
				return err
			}
			w.isWalking = false
			w.position++
		}
		if reader.Err() != nil {
			return reader.Err()
		}
	}
	return nil
}

// replayPath takes a path that has so many steps in common with the one before.
func (w *worker) replayPath(shared int) error {
	w.prepare(shared)
	if err := w.beginPath(shared); err != nil {
		return err
	}
	if !w.cannotClone {
		for _, depth := range w.forks.depthsOn(w.position) {
			if err := w.advanceTo(depth); err != nil {
				return err
			}
			if w.cannotClone = !w.forks.save(w.machine); w.cannotClone {
				break
			}
		}
	}
	if err := w.advanceTo(len(w.walk.Edges)); err != nil {
		return err
	}
	w.paths++
	w.steps += int64(len(w.walk.Edges))
	return nil
}

// beginPath resets the driver, or takes a clone that stands where the path leaves the one before.
func (w *worker) beginPath(shared int) error {
	if w.cannotClone || shared == 0 {
		return w.reset()
	}
	w.step, w.isClone, w.isWalking = shared, true, true
	spent := w.machine
	w.machine = w.forks.resume(w.position)
	spent.TearDown()
	w.sharedSteps += int64(shared)
	return w.compare(w.Graph.Target[w.walk.Edges[shared-1]], ErrBadClone)
}

func (w *worker) advanceTo(depth int) error {
	err := w.take(w.prepared[min(w.step, len(w.prepared)):min(depth, len(w.prepared))])
	if err == nil && w.step < depth {
		err = w.stepper.advanceTo(depth)
	}
	return err
}

// prepare looks up the early steps that the path does not share with the one before.
func (w *worker) prepare(shared int) {
	w.prepared = w.prepared[:min(shared, maxPrepared)]
	for index := len(w.prepared); index < min(len(w.walk.Edges), maxPrepared); index++ {
		w.prepared = append(w.prepared, w.lookUp(index))
	}
	for _, edge := range w.walk.Edges[shared:] {
		w.usedEdges[edge/64] |= 1 << (edge % 64)
	}
}
