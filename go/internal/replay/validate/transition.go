package validate

import (
	"cmp"
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/machine"
	"github.com/tlacover/tlacover/go/internal/eval/steps"
	"github.com/tlacover/tlacover/go/internal/format/events"
	"github.com/tlacover/tlacover/go/internal/model/graph"
)

func (s *search) bind(e *item) (err error) {
	if e.generation != s.generation {
		e.generation = s.generation
		e.calls, err = s.callsOf(e.Event)
	}
	for i := len(e.changed); i < len(e.Changes) && s.unobserved != nil; i++ {
		e.changed = append(e.changed, s.columnOf(e.Changes[i]))
	}
	return err
}

// take adds the states that an event can lead to in one step, or without one the initial states. It returns one of their nodes, or nil.
// The ways with unobserved steps are put off.
func (s *search) take(from *node, e *item) (*node, error) {
	claims := []claim{{calls: []call{{action: machine.InitialState}}}}
	if e != nil {
		mayBegin, err := s.mayBegin(from, e)
		if mayBegin {
			claims, err = s.claimsAt(e, e.Changes, from.state)
		}
		if err != nil || !mayBegin || claims == nil {
			return nil, err
		}
		if s.unobserved != nil && from.depth >= 0 {
			s.beginChain(from, e)
		}
	}
	t := transition{search: s, from: from, event: e}
	for _, c := range claims {
		err := t.try(func(on *steps.Stepper) {
			t.eachStep(on, c, from.state, func(next []V, label V) bool { return t.visit(on, next, label, graph.Called, t.arrive) })
		})
		if err != nil {
			return nil, err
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

// mayBegin reports whether a node's state is what an event says that it begins in.
func (s *search) mayBegin(from *node, e *item) (bool, error) {
	if err := s.bind(e); err != nil {
		return false, err
	}
	s.symmetry.pin(e, from.depth)
	if e.Before == nil {
		return true, nil
	}
	claims, err := s.claimsAt(e, e.Before, from.state)
	if s.fitsAny(claims, from.state) {
		s.consider(from, e, notEnabled, nil)
		return true, nil
	}
	s.consider(from, e, notBegun, claims)
	return false, err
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

// try evaluates, and then looks in the new states for those that --reach names.
func (t *transition) try(evaluate func(*steps.Stepper)) error {
	err := t.Try(evaluate)
	if t.err != nil {
		return t.err
	}
	if err == nil && len(t.Reached) > 0 {
		err = t.Try(func(on *steps.Stepper) {
			for _, n := range slices.Concat(t.moved, t.unmoved) {
				on.Load(n.state)
				n.history = t.extended(n.history, graph.Called, on.CoverState)
			}
		})
	}
	if err != nil {
		return t.faultAt(t.from, t.event, err)
	}
	return nil
}

// visit gives the step in progress to a function that stores it, and checks the spec's properties on it. It reports whether to go on.
func (t *transition) visit(on *steps.Stepper, next []V, label V, role graph.Role, store func(*node) (n *node, isNew bool)) bool {
	wanted := node{state: next, label: label, role: role, event: t.event, history: t.from.history, generation: int32(t.generation)}
	if t.from.depth >= 0 {
		wanted.parent = t.from.withStep()
	}
	if label != heap.None {
		wanted.history = t.extended(wanted.history, role, on.CoverStep)
	}
	n, isNew := store(&wanted)
	if t.err != nil || label == heap.None && t.from.depth >= 0 {
		return t.err == nil
	}
	if !isNew && n.parent == wanted.parent && n.label == label {
		// One step may go through several branches.
		n.history = t.extended(n.history, graph.Called, on.CoverStep)
	}
	if violated := checkStep(on, label, isNew || t.ResultColumn >= 0); violated != nil {
		t.err = t.faultAt(&wanted, t.event, violated)
	}
	return t.err == nil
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

// arrive stores a node at the position after the event. It may set err.
func (t *transition) arrive(wanted *node) (n *node, isNew bool) {
	if t.after == nil && t.event == nil {
		t.after = t.from.position
	} else if t.after == nil {
		t.after, t.err = t.from.after(t.event)
	}
	if t.err != nil {
		return nil, false
	}
	wanted.position, wanted.depth = t.after, t.from.depth
	if t.from.depth < 0 || t.event != nil && t.event.Timing != events.Unfinished {
		wanted.depth++
	}
	wanted.canonical = t.symmetry.canonical(t.Stepper, wanted.state, wanted.depth)
	if t.event != nil && !t.IsSame(wanted.state, t.from.state) {
		t.event.isWriter = true
	}
	n, isNew = t.keep(wanted)
	switch {
	case !isNew:
	case n.open == nil:
		t.end = n
	case cmp.Or(n.due().End.Compare(t.furthest.due().End), n.depth-t.furthest.depth) > 0:
		t.furthest, t.furthestSince = n, t.searched
		t.round, t.popsInRound, t.unobservedStates, t.nearest = 0, 0, 0, nearest{}
	}
	if isNew && t.end == nil {
		t.err = t.checkLimits()
	}
	return n, isNew
}

// keep adds a node to the frontier, but not yet to those that are to be searched.
func (t *transition) keep(wanted *node) (n *node, isNew bool) {
	n, isNew = t.add(wanted)
	t.first = cmp.Or(t.first, n)
	if isNew && t.IsSame(n.state, t.from.state) {
		t.unmoved = append(t.unmoved, n)
	} else if isNew {
		t.moved = append(t.moved, n)
	}
	return n, isNew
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
