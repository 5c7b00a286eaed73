package covering

import (
	"slices"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/trace"
)

// A refuser tries a state's refusals when a piece of the cover first comes there from the state's parent.
// Some path does so for every state, and what a piece does then depends on no other.
type refuser struct {
	isMet map[uint32]bool
	// triedAfter has the steps of this path after which refusals were tried. At the last, so many calls have been looked at.
	triedAfter []int
	lookedAt   int
	// postponed are the states whose refusals each need a path of their own.
	postponed []uint32
}

// rewind forgets what was tried after a step.
func (r *refuser) rewind(step int) {
	if r != nil {
		kept, _ := slices.BinarySearch(r.triedAfter, step+1)
		r.triedAfter = r.triedAfter[:kept]
	}
}

func (w *worker) tryRefusals() error {
	r, g := w.refuser, w.session.graph
	stateAfter := func(step int) uint32 { return g.StateAfter(w.path.Start, w.path.Edges[:max(step, 0)]) }
	state := stateAfter(w.Step)
	if w.session.shortest.parents[state] != stateAfter(w.Step-1) || r.isMet[state] {
		return nil
	}
	r.isMet[state] = true
	if w.ResetsAfterRefusal {
		r.postponed = append(r.postponed, state)
		return nil
	}
	r.triedAfter, r.lookedAt = append(r.triedAfter, w.Step), 0
	refusal := trace.Step{State: g.State(state), IsRefusal: true}
	return r.eachRefusal(w.session, state, func(call uint32) error {
		refusal.Label = &g.Labels[call]
		return w.Take(&refusal)
	})
}

func (r *refuser) eachRefusal(s *Session, state uint32, try func(call uint32) error) error {
	isNew := s.refusedIn.add(state)
	for i, call := range s.refusable {
		r.lookedAt = i + 1
		if !s.graph.Forbids(state, call) {
			continue
		}
		if err := try(call); err != nil {
			return err
		}
		if isNew {
			s.refusals[s.graph.Labels[call].Action].Add(1)
		}
	}
	return nil
}

func (w *worker) tryPostponed() error {
	r := w.refuser
	if r == nil {
		return nil
	}
	// These paths add no refusals of their own, and neither does a fault on one.
	w.refuser = nil
	for _, state := range r.postponed {
		w.isDetour = true
		way := w.session.shortest.pathTo(state)
		if err := r.eachRefusal(w.session, state, func(call uint32) error {
			return w.takeWhole(cover.Path{Start: way.Start, Edges: append(way.Edges, graph.Refusal(call))})
		}); err != nil {
			return err
		}
	}
	w.refuser, r.postponed = r, r.postponed[:0]
	return nil
}

// addRefusals puts those that were tried into a failure's path, since any of them may be its cause.
//
//go:norace
func (w *worker) addRefusals(f *failure) {
	r, g := w.refuser, w.session.graph
	var steps []uint32
	copied := 0
	for i, after := range r.triedAfter {
		steps, copied = append(steps, f.path.Edges[copied:after]...), after
		state, calls := g.StateAfter(f.path.Start, f.path.Edges[:after]), w.session.refusable
		if i == len(r.triedAfter)-1 {
			calls = calls[:r.lookedAt]
		}
		for _, call := range calls {
			if g.Forbids(state, call) {
				steps, f.isDetour = append(steps, graph.Refusal(call)), true
			}
		}
	}
	f.path.Edges = append(steps, f.path.Edges[copied:]...)
}

// forbidsAnywhere reports whether some state forbids a call of a Refused action.
func (s *Session) forbidsAnywhere(action int) bool {
	return slices.ContainsFunc(s.refusable, func(call uint32) bool {
		for state := 0; s.graph.Labels[call].Action == action && state < s.graph.NumStates(); state++ {
			if s.graph.Forbids(uint32(state), call) {
				return true
			}
		}
		return false
	})
}
