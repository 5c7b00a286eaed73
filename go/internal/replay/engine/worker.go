package engine

import (
	"github.com/tlacover/tlacover/go/internal/format/coverfile"
)

// maxPrepared bounds the memory for a path of millions of steps.
const maxPrepared = 128

// A worker replays pieces of the cover against one driver.
type worker struct {
	stepper
	session *Session
	reader  *coverfile.PathReader
	// cannotClone is set once the driver turns out to have no Clone.
	cannotClone bool
	prepared    []preparedStep

	paths, steps, sharedSteps int64
	usedEdges                 []uint64
	// Keeps the counters of two workers off one cache line.
	_ [64]byte
}

func newWorker(s *Session) *worker {
	w := &worker{
		stepper: stepper{Subject: s.Subject}, session: s, reader: s.newPathReader(),
		cannotClone: s.NoCloning, usedEdges: make([]uint64, len(s.Graph.Target)/64+1),
	}
	if s.Refused != nil {
		w.refuser = &refuser{session: s, isMet: map[uint32]bool{}}
	}
	return w
}

func (w *worker) job(nextPiece func() (int, bool)) job {
	return job{&w.stepper, func() (err error) {
		for err == nil {
			index, ok := nextPiece()
			if !ok {
				break
			}
			w.history, w.position = append(w.history, index), 0
			if w.refuser != nil {
				clear(w.refuser.isMet)
			}
			if p := w.session.pieces[index]; p.isCut {
				err = w.replayStretches(p)
			} else {
				err = w.replayChunk(p.chunk)
			}
		}
		return err
	}}
}

func (w *worker) replayChunk(chunk int) error {
	if !w.cannotClone {
		w.forks.plan(w.reader.Chunk(chunk))
	}
	for path := range w.reader.Chunk(chunk) {
		w.walk, w.isDetour = path.Path, false
		if err := w.replayPath(path.Shared); err != nil {
			return err
		}
		if err := w.tryPostponed(); err != nil {
			return err
		}
		w.position++
	}
	return w.reader.Err()
}

func (w *worker) replayStretches(p piece) error {
	for path := range w.session.stretches(w.reader, p) {
		w.position, w.isDetour = path.position, path.leadIn > 0
		if err := w.takeWalk(path.Path); err != nil {
			return err
		}
		if err := w.tryPostponed(); err != nil {
			return err
		}
		w.use(path.Edges[path.leadIn:])
		if w.steps += int64(len(path.Edges) - path.leadIn); path.leadIn == 0 {
			w.paths++
		}
	}
	return w.reader.Err()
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
	w.endWalk()
	w.paths++
	w.steps += int64(len(w.walk.Edges))
	return nil
}

// beginPath resets the driver, or takes a clone that stands where the path leaves the one before.
func (w *worker) beginPath(shared int) error {
	if w.cannotClone || shared == 0 {
		return w.reset()
	}
	w.step, w.isClone, w.isAtEnd, w.isWalking = shared, true, false, true
	w.refuser.rewind(shared)
	spent := w.machine
	if w.machine = w.forks.resume(w.position); spent != nil {
		spent.TearDown()
	}
	w.sharedSteps += int64(shared)
	return w.compare(w.Graph.State(w.Graph.Target[w.walk.Edges[shared-1]]), ErrBadClone)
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
	w.use(w.walk.Edges[shared:])
}

func (w *worker) use(edges []uint32) {
	for _, edge := range edges {
		w.usedEdges[edge/64] |= 1 << (edge % 64)
	}
}
