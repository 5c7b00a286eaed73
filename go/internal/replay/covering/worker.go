package covering

import (
	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/format/coverfile"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/replay/walk"
)

// maxPrepared bounds the memory for a path of millions of steps.
const maxPrepared = 128

// A worker replays pieces of the cover against one driver.
type worker struct {
	walk.Harness
	session *Session
	reader  *coverfile.PathReader
	forks   forks
	// cannotClone is set once the driver turns out to have no Clone.
	cannotClone bool
	// refuser is nil unless the worker adds refusals to its paths.
	refuser *refuser

	// history has the pieces that it has begun, and position counts the paths before this one in its chunk.
	history  []int
	position int
	path     cover.Path
	// isDetour is set if the path is not the start of one of the cover's.
	isDetour bool
	// prepared are the path's first steps, which the next path may share. later are the next few beyond those.
	prepared, later []trace.Step

	paths, steps, sharedSteps int64
	usedEdges                 []uint64
	// Keeps the counters of two workers off one cache line.
	_ [64]byte
}

func newWorker(s *Session) *worker {
	w := &worker{
		Harness: walk.Harness{Subject: s.Subject}, session: s, reader: s.newPathReader(),
		cannotClone: s.NoCloning, usedEdges: make([]uint64, len(s.graph.Target)/64+1),
	}
	if s.Refused != nil {
		w.refuser = &refuser{isMet: map[uint32]bool{}}
	}
	return w
}

func (w *worker) job(nextPiece func() (int, bool)) walk.Job {
	return walk.Job{Harness: &w.Harness, Work: func() (err error) {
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
		w.path, w.isDetour = path.Path, false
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
		if err := w.takeWhole(path.Path); err != nil {
			return err
		}
		if err := w.tryPostponed(); err != nil {
			return err
		}
		w.use(path.Edges[path.leadIn:])
		w.steps += int64(len(path.Edges) - path.leadIn)
		if path.leadIn == 0 {
			w.paths++
		}
	}
	return w.reader.Err()
}

// takeWhole takes any path, from Reset.
func (w *worker) takeWhole(path cover.Path) error {
	w.path, w.prepared = path, w.prepared[:0]
	if err := w.reset(); err != nil {
		return err
	}
	if err := w.advanceTo(len(path.Edges)); err != nil {
		return err
	}
	return w.End()
}

// replayPath takes a path that has so many steps in common with the one before.
func (w *worker) replayPath(shared int) error {
	w.prepared = w.prepared[:min(shared, len(w.prepared))]
	w.prepared = w.session.appendSteps(w.prepared, w.path, len(w.prepared), min(len(w.path.Edges), maxPrepared))
	w.use(w.path.Edges[shared:])
	if err := w.begin(shared); err != nil {
		return err
	}
	if !w.cannotClone {
		if err := w.saveClones(); err != nil {
			return err
		}
	}
	if err := w.advanceTo(len(w.path.Edges)); err != nil {
		return err
	}
	w.paths++
	w.steps += int64(len(w.path.Edges))
	return w.End()
}

// begin resets the driver, or takes a clone that stands where the path leaves the one before.
func (w *worker) begin(shared int) error {
	if w.cannotClone || shared == 0 {
		return w.reset()
	}
	w.refuser.rewind(shared)
	w.sharedSteps += int64(shared)
	g := w.session.graph
	return w.Resume(shared, g.State(g.Target[w.path.Edges[shared-1]]), w.forks.isNeededAfter(w.position))
}

func (w *worker) reset() error {
	w.refuser.rewind(-1)
	if err := w.Reset(w.session.graph.State(w.path.Start)); err != nil || w.refuser == nil {
		return err
	}
	return w.tryRefusals()
}

// saveClones sets one aside wherever a later path branches off this one.
func (w *worker) saveClones() error {
	for _, depth := range w.forks.depthsOn(w.position) {
		if err := w.advanceTo(depth); err != nil {
			return err
		}
		clone, err := w.Driver.Clone()
		if clone == nil {
			w.cannotClone = true
			return err
		}
		w.Clones = append(w.Clones, clone)
	}
	return nil
}

// advanceTo takes the path's steps until so many are done.
func (w *worker) advanceTo(depth int) (err error) {
	for err == nil && w.Step < depth {
		end := depth
		if w.refuser != nil {
			end = w.Step + 1
		}
		if w.Step < len(w.prepared) {
			err = w.Run(w.prepared[w.Step:min(end, len(w.prepared))])
		} else {
			w.later = w.session.appendSteps(w.later[:0], w.path, w.Step, min(end, w.Step+maxPrepared))
			err = w.Run(w.later)
		}
		if err == nil && w.refuser != nil {
			err = w.tryRefusals()
		}
	}
	return err
}

func (w *worker) use(edges []uint32) {
	for _, edge := range edges {
		w.usedEdges[edge/64] |= 1 << (edge % 64)
	}
}

// appendSteps looks up some of a path's steps. They need no IDs, and are right for an excerpt too.
func (s *Session) appendSteps(steps []trace.Step, path cover.Path, from, to int) []trace.Step {
	g := s.graph
	state := g.StateAfter(path.Start, path.Edges[:from])
	for _, edge := range path.Edges[from:to] {
		steps = append(steps, trace.Step{})
		step := &steps[len(steps)-1]
		switch {
		case graph.IsRefusal(edge):
			step.IsRefusal = true
		case s.excerpt != nil:
			step.IsAmbiguous = s.excerpt.Ambiguous[edge]
		default:
			step.IsAmbiguous = g.IsAmbiguous(state, edge)
		}
		state = g.After(state, edge)
		step.Label, step.State, step.Role = g.Label(edge), g.State(state), g.Role(edge)
	}
	return steps
}
