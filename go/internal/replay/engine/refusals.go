package engine

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/runner/bind"
)

func (s *Subject) chooseRefusals() error {
	actions := s.Model.Schema.Actions
	for _, name := range s.Refused {
		if !slices.ContainsFunc(actions, func(a schema.Action) bool { return a.Name == name }) {
			return fmt.Errorf("runner.Refuses names %q, which is not an action of %s; use the bindings' Action constants", name, s.Model.Module)
		}
	}
	for number, label := range s.Graph.Labels {
		if call := uint32(number); s.Graph.Call(call) == call && slices.Contains(s.Refused, actions[label.Action].Name) {
			s.refusable = append(s.refusable, call)
		}
	}
	return nil
}

// ForbidsAnywhere reports whether some state of the graph forbids a call of a Refused action.
func (s *Subject) ForbidsAnywhere(action int) bool {
	return slices.ContainsFunc(s.refusable, func(call uint32) bool {
		for state := 0; s.Graph.Labels[call].Action == action && state < s.Graph.NumStates(); state++ {
			if s.Graph.Forbids(uint32(state), call) {
				return true
			}
		}
		return false
	})
}

// errorOfForbidden is errorOfAllowed for a step that the spec forbids, and that the driver has not refused.
func errorOfForbidden(err error) error {
	if err == nil {
		return errNotRefused
	}
	return fmt.Errorf("the spec forbids this step here, but the driver's error does not wrap runner.ErrRefused: %w", err)
}

func (s *stepper) expectRefusal(label *graph.Label, state []bind.Ref) error {
	if err := s.machine.Step(label.Action, label.Parameters); !errors.Is(err, ErrRefused) {
		return errorOfForbidden(err)
	}
	if s.ResetsAfterRefusal {
		s.answer()
		return nil
	}
	return s.compare(state, errRefusalActs)
}

// A refuser tries a state's refusals when a piece of the cover first comes there from the state's parent.
// Some path does so for every state, and what a piece does then depends on no other.
type refuser struct {
	session *Session
	isMet   map[uint32]bool
	// triedAfter has the steps of this walk after which refusals were tried. At the last, so many calls have been looked at.
	triedAfter []int
	lookedAt   int
	// postponed are the states whose refusals each need a walk of their own.
	postponed []uint32
}

// rewind forgets what was tried after a step.
func (r *refuser) rewind(step int) {
	if r != nil {
		kept, _ := slices.BinarySearch(r.triedAfter, step+1)
		r.triedAfter = r.triedAfter[:kept]
	}
}

func (s *stepper) tryRefusals() error {
	r, g := s.refuser, s.Graph
	if r == nil {
		return nil
	}
	stateAfter := func(step int) uint32 { return g.StateAfter(s.walk.Start, s.walk.Edges[:max(step, 0)]) }
	state := stateAfter(s.step)
	if r.session.shortest.Parent(state) != stateAfter(s.step-1) || r.isMet[state] {
		return nil
	}
	if r.isMet[state] = true; s.ResetsAfterRefusal {
		r.postponed = append(r.postponed, state)
		return nil
	}
	r.triedAfter, r.lookedAt = append(r.triedAfter, s.step), 0
	return r.eachRefusal(state, func(call uint32) error { return s.expectRefusal(&g.Labels[call], g.State(state)) })
}

func (r *refuser) eachRefusal(state uint32, try func(call uint32) error) error {
	s := r.session
	isNew := s.refusedIn.add(state)
	for i, call := range s.refusable {
		if r.lookedAt = i + 1; s.Graph.Forbids(state, call) {
			if err := try(call); err != nil {
				return err
			}
			if isNew {
				s.refusals[s.Graph.Labels[call].Action].Add(1)
			}
		}
	}
	return nil
}

func (s *stepper) tryPostponed() error {
	r := s.refuser
	if r == nil {
		return nil
	}
	// These walks add no refusals of their own, and a fault on one keeps it so.
	s.refuser = nil
	for _, state := range r.postponed {
		s.isDetour = true
		way := r.session.shortest.To(state)
		if err := r.eachRefusal(state, func(call uint32) error {
			return s.takeWalk(cover.Path{Start: way.Start, Edges: append(way.Edges, graph.Refusal(call))})
		}); err != nil {
			return err
		}
	}
	s.refuser, r.postponed = r, r.postponed[:0]
	return nil
}

// addRefusals puts those that were tried into a fault's walk, since any of them may be its cause.
//
//go:norace
func (s *stepper) addRefusals(f *Fault) {
	r, g := s.refuser, s.Graph
	var steps []uint32
	copied := 0
	for i, after := range r.triedAfter {
		steps, copied = append(steps, f.Walk.Edges[copied:after]...), after
		state, calls := g.StateAfter(f.Walk.Start, f.Walk.Edges[:after]), s.refusable
		if i == len(r.triedAfter)-1 {
			calls = calls[:r.lookedAt]
		}
		for _, call := range calls {
			if g.Forbids(state, call) {
				steps, f.isDetour = append(steps, graph.Refusal(call)), true
			}
		}
	}
	f.Walk.Edges = append(steps, f.Walk.Edges[copied:]...)
}
