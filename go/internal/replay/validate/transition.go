package validate

import (
	"cmp"
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/machine"
	"github.com/tlacover/tlacover/go/internal/eval/steps"
	"github.com/tlacover/tlacover/go/internal/format/events"
)

func (s *search) bind(e *item) (err error) {
	if e.generation != s.generation {
		e.generation = s.generation
		e.calls, err = s.callsOf(e.Event)
	}
	return err
}

// take adds the states that an event can lead to, or without one the initial states. It returns one of their nodes, or nil.
func (s *search) take(from *node, e *item) (*node, error) {
	claims := []claim{{calls: []call{{action: machine.InitialState}}}}
	t := transition{search: s, from: from, event: e}
	if e != nil {
		if err := s.bind(e); err != nil {
			return nil, err
		}
		s.symmetry.pin(e, from.depth)
		// If the operations do not apply, another state may have the parts that this one lacks. If none does, the rejection says so.
		claims, _ = s.claimsOf(e, from.state)
	}
	for _, c := range claims {
		if err := s.Try(func(on *steps.Stepper) { t.evaluate(on, c) }); t.err != nil {
			return nil, t.err
		} else if err != nil {
			return nil, s.faultAt(from, e, err)
		}
	}
	if len(t.moved) == 0 && from.depth >= 0 {
		s.reads = append(s.reads, t.unmoved...)
		return t.first, nil
	}
	// A step that changes nothing is the least likely to be what an event stands for.
	slices.Reverse(t.moved)
	found := append(t.unmoved, t.moved...)
	if e != nil && e.Action == "" && len(e.Changes) > 0 {
		// But a log of variables tends to give all that change.
		slices.SortStableFunc(found, func(a, b *node) int { return s.countChanges(from.state, b.state) - s.countChanges(from.state, a.state) })
	}
	for _, n := range found {
		s.push(n)
	}
	return t.first, nil
}

func (s *search) countChanges(before, after []V) (count int) {
	for i := range s.Spec.Tree.Variables {
		if before[i] != after[i] && i != s.ResultColumn {
			count++
		}
	}
	return count
}

// A transition is one event, taken from one node.
type transition struct {
	*search
	from  *node
	event *item
	after *position
	// These are the new nodes, with another state or the same.
	moved, unmoved []*node
	// first may be a known one.
	first *node
	// err ends the search.
	err error
}

func (t *transition) evaluate(on *steps.Stepper, c claim) {
	t.eachStep(on, c, t.from.state, func(next []V, label V) bool {
		n := t.arrive(next, label)
		if isStuttering := label == heap.None && t.from.depth >= 0; isStuttering || t.err != nil {
			return t.err == nil
		}
		if violated := checkStep(on, label, n != nil || t.ResultColumn >= 0); violated != nil {
			t.err = t.faultAt(&node{parent: t.from, state: next, label: label, event: t.event}, t.event, violated)
		}
		return t.err == nil
	})
}

func checkStep(on *steps.Stepper, label V, isNew bool) (violated error) {
	if label == heap.None {
		violated = steps.Violated("property", on.FirstFalseNext(on.InitialProperties))
	} else {
		violated = steps.Violated("action property", on.FirstFalse(on.StepProperties))
	}
	if violated == nil && isNew {
		violated = steps.Violated("invariant", on.FirstFalseNext(on.Invariants))
	}
	return violated
}

// arrive returns nil if the state is known there, or if it sets err.
func (t *transition) arrive(state []V, label V) *node {
	if t.err != nil {
		return nil
	}
	if t.after == nil && t.event == nil {
		t.after = t.from.position
	} else if t.after == nil {
		t.after, t.err = t.from.after(t.event)
	}
	if t.err != nil {
		return nil
	}
	wanted := node{position: t.after, state: state, label: label, event: t.event, depth: t.from.depth + 1, generation: int32(t.generation)}
	if t.from.depth >= 0 {
		wanted.parent = t.from
	}
	if t.event != nil && t.event.Timing == events.Unfinished {
		wanted.depth--
	}
	wanted.canonical = t.symmetry.canonical(t.Stepper, state, wanted.depth)
	isSame := t.IsSame(state, t.from.state)
	if t.event != nil && !isSame {
		t.event.isWriter = true
	}
	n, isNew := t.add(&wanted)
	t.first = cmp.Or(t.first, n)
	switch {
	case !isNew:
		return nil
	case isSame:
		t.unmoved = append(t.unmoved, n)
	default:
		t.moved = append(t.moved, n)
	}
	if n.open == nil {
		t.end = n
	} else if cmp.Or(n.due().End.Compare(t.furthest.due().End), n.depth-t.furthest.depth) > 0 {
		t.furthest, t.furthestSince = n, t.searched
	}
	if t.end == nil {
		t.err = t.checkLimits()
	}
	return n
}

// eachStep visits the steps that fit a claim, until visit returns false.
func (s *search) eachStep(on *steps.Stepper, c claim, state []V, visit func(next []V, label V) bool) {
	goesOn := !c.mayStutter() || s.misfitColumn(c, state) >= 0 || visit(state, heap.None)
	on.Load(state)
	for _, of := range c.calls {
		if goesOn && of.action != stuttering {
			on.Seek(c.goal(on, of), func(label V) bool {
				s.next = on.AppendNext(s.next[:0])
				goesOn = s.misfitColumn(c, s.next) >= 0 || !s.fitsLabel(of, label) || visit(s.next, label)
				return goesOn
			})
		}
	}
}
