package walk

import (
	"slices"

	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/trace"
)

// An Adherence tells how well a driver kept to a trace. The worse ones are greater.
type Adherence int

const (
	// Kept means that the trace's own steps were taken.
	Kept Adherence = iota
	// Strayed means that all its calls were made, but in other states.
	Strayed
	// LeftBounds means that the last step fits no outcome, but the spec has one beyond the constraints.
	LeftBounds
	// Skipped means that some call could not be made.
	Skipped
)

// Try takes a new driver along traces, and returns its fault or nil. A trace may have been edited: a call that the
// model no longer allows is left out. Code that makes its own choices gets up to so many runs to make the trace's.
func (s *Subject) Try(traces []trace.Trace, runs int) (*Fault, Adherence) {
	best := Skipped
	for run := 1; ; run++ {
		var r retracer
		f := s.Walk(func(w *Walker) (err error) {
			r.Walker, w.keepsAll = w, true
			for i := 0; i < len(traces) && err == nil; i++ {
				err = r.retrace(traces[i])
			}
			return err
		})
		if f != nil {
			return f, best
		}
		// Even a run that keeps to the trace is repeated, since the fault may be in only one of the code's choices.
		if best = min(best, r.adherence); !r.hadChoice || run >= runs || best == Kept && run >= runs/4 {
			return nil, best
		}
	}
}

type retracer struct {
	*Walker
	adherence Adherence
	hadChoice bool
}

func (r *retracer) retrace(t trace.Trace) error {
	s := r.harness.Subject
	if err := r.Begin(t[0]); err != nil {
		return err
	}
	for i := 1; i < len(t); i++ {
		if r.IsOver && s.FollowsChoices {
			r.adherence = Skipped
			break
		}
		adherence, err := r.Retake(&t[i])
		if err != nil {
			return err
		}
		r.adherence = max(r.adherence, adherence)
		r.hadChoice = r.hadChoice || s.FollowsChoices && (len(r.Offered) > 1 || r.mayLeave)
	}
	if s.CheckEnd != nil && !r.IsOver {
		if err := r.Consult(r.Belief[0], func() error { return s.CheckEnd(r.Belief[0].StateID) }); err != nil {
			return err
		}
	}
	return r.End()
}

// Retake makes the call of an earlier step, and steers for the outcome that is most like it.
func (w *Walker) Retake(old *trace.Step) (Adherence, error) {
	s := w.harness.Subject
	if old.Role == graph.Internal {
		return Kept, nil
	}
	// After the code's own choices, a call that was allowed may have to be refused, and the reverse.
	isSafe, err := w.Offer(old.CallID, old.IsRefusal || s.FollowsChoices && s.MayRefuse[old.Label.Action])
	if !isSafe || !s.FollowsChoices && old.IsRefusal != w.Offered[0].IsRefusal {
		return Skipped, err
	}
	own := old
	if at := slices.IndexFunc(old.Chain, func(step trace.Step) bool { return step.Role != graph.Internal }); at >= 0 {
		own = &old.Chain[at]
	}
	adherence, wanted := Kept, slices.IndexFunc(w.Offered, func(v Visit) bool { return v.IDs == own.IDs })
	if wanted < 0 {
		adherence, wanted = Strayed, slices.IndexFunc(w.Offered, func(v Visit) bool { return v.StateID == own.StateID })
	}
	if wanted < 0 {
		wanted = int(old.OutcomeID % uint32(len(w.Offered)))
	}
	switch err := w.Take(wanted); {
	case err != nil:
		return adherence, err
	case s.HasInternalSteps && slices.ContainsFunc(w.Fitting, func(v *Visit) bool { return v.StateID == old.StateID }):
		return Kept, nil
	case s.HasInternalSteps:
		return Strayed, nil
	case len(w.Fitting) == 0:
		return LeftBounds, nil
	}
	return adherence, nil
}
