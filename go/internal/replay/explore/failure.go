package explore

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/eval/steps"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/replay/blame"
	"github.com/tlacover/tlacover/go/internal/replay/bubble"
	"github.com/tlacover/tlacover/go/internal/replay/engine"
	"github.com/tlacover/tlacover/go/internal/replay/report"
)

// A failure is a fault with the walk that ends in it.
type failure struct {
	*engine.Fault
	walk []*visit
}

// fly gives some work a new driver. Its error is one that no walk shows.
func (w *walker) fly(work func() error) (*failure, error) {
	w.aim.Store(nil)
	f := w.subject.Fly(func(pilot *engine.Pilot) error {
		w.pilot = pilot
		return work()
	})
	switch last := w.aim.Load(); {
	case f == nil:
		return nil, nil
	case errors.Is(f.Cause, errUnfit) || errors.Is(f.Cause, steps.ErrUnsupported):
		return nil, f.Cause
	case !f.IsOnWalk || last == nil:
		return nil, f.AsError()
	default:
		return &failure{f, walkTo(last)}, nil
	}
}

// attempt makes a walk's calls on a new driver, and leaves out those that the spec no longer allows.
func (w *walker) attempt(walk []*visit) (f *failure, taken int, err error) {
	f, err = w.fly(func() error {
		err := w.begin(walk[0])
		for i := 1; i < len(walk) && err == nil && !w.isOver; i++ {
			var isTaken bool
			if isTaken, err = w.retake(walk[i]); isTaken {
				taken++
			}
		}
		if err == nil && !w.isOver {
			err = w.checkEnd()
		}
		if err == nil {
			w.pilot.End()
		}
		return err
	})
	return f, taken, err
}

// checkEnd meets again what only the choice of a next step has met: a deadlock, or an action that cannot be evaluated.
func (w *walker) checkEnd() error {
	if !w.looksAhead {
		return nil
	}
	return cmp.Or(w.evaluate(w.belief[0], func(on *steps.Stepper) { on.Successors(func() bool { return true }) }), w.checkDeadlock())
}

func (f *failure) isLike(other *failure) bool {
	return f != nil && f.IsAtEnd == other.IsAtEnd && errors.Is(f.Cause, steps.ErrSpec) == errors.Is(other.Cause, steps.ErrSpec)
}

type shrinker struct {
	*walker
	best     *failure
	deadline time.Time
	// tries is how many runs a walk gets to fail.
	tries int
	// obstacle is why no more drivers can be tried.
	obstacle error
}

func (s *shrinker) isExhausted() bool { return s.obstacle != nil || time.Now().After(s.deadline) }

func (s *shrinker) accepts(walk []*visit) bool {
	for try := 0; try < s.tries && s.obstacle == nil; try++ {
		f, _, err := s.attempt(walk)
		if s.obstacle = err; f != nil && errors.Is(f.Cause, engine.ErrHung) && !errors.Is(f.Cause, bubble.ErrDeadlock) {
			s.obstacle = errors.New("a new driver hung")
		} else if f.isLike(s.best) {
			s.best = f
			return true
		}
	}
	return false
}

// shrink leaves out runs of steps, and then pairs of steps, for as long as that helps.
func (s *shrinker) shrink() {
	for length := 0; length != len(s.best.walk) && !s.isExhausted(); {
		length = len(s.best.walk)
		for size := length / 2; size > 0; size /= 2 {
			for from := 1; from < len(s.best.walk) && !s.isExhausted(); {
				if !s.accepts(slices.Delete(slices.Clone(s.best.walk), from, min(from+size, len(s.best.walk)))) {
					from += size
				}
			}
		}
		for first := 1; first < len(s.best.walk) && length == len(s.best.walk); first++ {
			for second := first + 1; second < len(s.best.walk) && !s.isExhausted(); second++ {
				s.accepts(slices.Concat(s.best.walk[:first], s.best.walk[first+1:second], s.best.walk[second+1:]))
			}
		}
	}
}

// explain shrinks a failure for up to some time, and tells what is to blame.
func (w *walker) explain(found *failure, where string, limit time.Duration) *report.Report {
	isRepeatable := false
	const runsForChoices, repeats = 8, 5
	s := &shrinker{walker: w, best: found, deadline: time.Now().Add(limit), tries: 1}
	if w.subject.FollowsChoices {
		s.tries = runsForChoices
	}
	isOfSpec := errors.Is(found.Cause, steps.ErrSpec)
	w.looksAhead = isOfSpec
	first := fmt.Sprintf("step %d of %s", len(found.walk)-1, where)
	if errors.Is(found.Cause, engine.ErrHung) && !errors.Is(found.Cause, bubble.ErrDeadlock) {
		return w.report(found, "The code is at fault. This is "+first+". A step that hangs is not retried.")
	}
	for try := 0; !isRepeatable && try < repeats; try++ {
		isRepeatable = s.accepts(found.walk)
	}
	switch {
	case s.obstacle != nil:
		return w.report(found, fmt.Sprintf("This is %s. It could not be retried: %v", first, s.obstacle))
	case !isRepeatable:
		return w.report(found, "The code is at fault, but "+first+" passes on a new driver.\n"+
			"Either Reset leaves something of an earlier run behind, or the code depends on chance.")
	}
	s.shrink()
	blamed := "The code is at fault: the spec's invariants hold in all the states before this step."
	if isOfSpec {
		blamed = "The spec is at fault, and the code follows it all the way."
	}
	return w.report(s.best, blamed+"\nThis is the shortest failing trace that was found. The first failure was "+first+".")
}

// report gives a failure a graph of its own, with one path.
func (w *walker) report(f *failure, explanation string) *report.Report {
	subject, fault := *w.subject, *f.Fault
	g := &graph.Graph{Values: subject.Graph.Values, Width: subject.Graph.Width, Constants: subject.Graph.Constants}
	g.Initial, subject.Graph, subject.Steered, fault.Walk = []uint32{0}, g, []bool{}, cover.Path{}
	for _, v := range f.walk {
		label := uint32(len(g.Labels))
		switch {
		case v.isRefusal:
			g.Labels, fault.Walk.Edges = append(g.Labels, v.call), append(fault.Walk.Edges, graph.Refusal(label))
			continue
		case v.parent != nil:
			g.Labels, fault.Walk.Edges = append(g.Labels, v.call), append(fault.Walk.Edges, uint32(len(g.Target)))
			g.EdgeLabel, g.Target = append(g.EdgeLabel, label), append(g.Target, uint32(len(g.FirstEdge)))
			subject.Steered = append(subject.Steered, v.isAmbiguous)
		}
		g.FirstEdge, g.Variables = append(g.FirstEdge, uint32(len(g.Target))), append(g.Variables, v.shown...)
	}
	g.FirstEdge = append(g.FirstEdge, uint32(len(g.Target)))
	return report.New(&subject, blame.Finding{Walks: []cover.Path{fault.Walk}, Fault: &fault, Explanation: explanation})
}
