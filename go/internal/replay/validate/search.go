package validate

import (
	"cmp"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/machine"
	"github.com/tlacover/tlacover/go/internal/eval/steps"
	"github.com/tlacover/tlacover/go/internal/format/events"
)

// The search takes a new store once this many words are in use, and four times as many as it has moved there.
const renewalWords = 1 << 21

// A search looks depth first for a behaviour that explains the events.
type search struct {
	typer
	frontier
	stop      *atomic.Bool
	maxStates int

	generation, renewAt int
	// furthest has the latest event that must come next.
	furthest *node
	// end is set once a node has no open event.
	end      *node
	searched int64

	next                  []V
	moved, unmoved, reads []*node
}

// run returns an error only if it cannot go on, or if the spec is at fault.
func (s *search) run(start *position) error {
	root := &node{position: start, state: make([]V, len(s.Columns)), depth: -1}
	s.floor, s.top, s.furthest = 0, 0, root
	first := start.open[0]
	if !first.IsInitial {
		first = nil
	}
	err := s.take(root, first)
	for err == nil && s.end == nil {
		if s.searched%1024 == 0 && s.Used() > s.renewAt {
			if err = s.renew(); err != nil {
				break
			}
		}
		n := s.pop()
		switch s.searched++; {
		case n == nil:
			return nil
		case s.stop.Load():
			return &machine.Error{Kind: machine.Stopped}
		case s.size > s.maxStates:
			return s.undecided(fmt.Sprintf("it holds more than %d states, the limit (--max-states, or runner.MaxStates)", s.maxStates))
		}
		err = s.expand(n)
	}
	return err
}

// expand leaves the unfinished events until nothing else has helped.
func (s *search) expand(n *node) error {
	tried := n.spare
	if !n.triesSpares {
		if tried, n.triesSpares = n.open, true; len(n.spare) > 0 {
			s.push(n)
		}
	}
	for _, e := range slices.Backward(tried) {
		if err := s.take(n, e); err != nil {
			return err
		}
	}
	// An event that can only read is best taken while it still can.
	for _, read := range s.reads {
		s.push(read)
	}
	s.reads = s.reads[:0]
	return nil
}

func (s *search) bind(e *item) (err error) {
	if e.generation != s.generation {
		e.generation = s.generation
		e.calls, err = s.callsOf(e.Event)
	}
	return err
}

// take adds the states that an event can lead to, or without one the initial states.
func (s *search) take(from *node, e *item) error {
	c := claim{calls: []call{{action: machine.InitialState}}}
	if e != nil {
		err := s.bind(e)
		if err != nil {
			return err
		}
		if c, err = s.claimOf(e, from.state); err != nil {
			// Another state may have the parts that this one lacks. If none does, the rejection says so.
			return nil
		}
	}
	t := taking{search: s, from: from, event: e, claim: c}
	s.moved, s.unmoved = s.moved[:0], s.unmoved[:0]
	if c.mayStutter() && s.misfitColumn(c, from.state) < 0 {
		t.arrive(from.state, heap.None)
	}
	if err := s.Try(t.evaluate); err != nil {
		return s.faultAt(from, e, err)
	}
	if len(s.moved) == 0 && from.depth >= 0 {
		s.reads = append(s.reads, s.unmoved...)
		return t.err
	}
	// A step that changes nothing is the least likely to be what an event stands for.
	slices.Reverse(s.moved)
	for _, n := range append(s.unmoved, s.moved...) {
		s.push(n)
	}
	return t.err
}

// A taking is one event, from one node.
type taking struct {
	*search
	from  *node
	event *item
	claim claim
	after *position
	err   error
}

func (t *taking) evaluate(on *steps.Stepper) {
	on.Load(t.from.state)
	for _, c := range t.claim.calls {
		on.Seek(t.claim.goal(on, c), func(label V) bool {
			t.next = on.AppendNext(t.next[:0])
			if t.misfitColumn(t.claim, t.next) >= 0 || !t.fitsLabel(c, label) {
				return true
			}
			n := t.arrive(t.next, label)
			if violated := checkStep(on, label, n != nil || t.ResultColumn >= 0); violated != nil && t.err == nil {
				t.err = t.faultAt(&node{parent: t.from, state: t.next, label: label, event: t.event.event()}, t.event, violated)
			}
			return t.err == nil && t.size <= t.maxStates
		})
	}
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

// arrive returns nil if the state is known there.
func (t *taking) arrive(state []V, label V) *node {
	if t.after == nil && t.event == nil {
		t.after = t.from.position
	} else if t.after == nil {
		if t.after, t.err = t.from.without(t.event); t.err != nil {
			return nil
		}
	}
	depth := t.from.depth + 1
	if t.after.key == t.from.key && t.event != nil {
		depth--
	}
	n := t.add(t.after, state, depth)
	if n == nil {
		return nil
	}
	if n.label, n.event = label, t.event.event(); t.from.depth >= 0 {
		n.parent = t.from
	}
	if t.IsSame(state, t.from.state) {
		t.unmoved = append(t.unmoved, n)
	} else {
		t.moved = append(t.moved, n)
	}
	if len(n.open) == 0 {
		t.end = n
	} else if cmp.Or(n.open[0].End.Compare(t.furthest.open[0].End), n.depth-t.furthest.depth) > 0 {
		t.furthest = n
	}
	return n
}

func (e *item) event() *events.Event {
	if e == nil {
		return nil
	}
	return e.Event
}

// renew frees the values that no node needs.
func (s *search) renew() error {
	fresh, err := s.NewStepper(s.stop)
	if err != nil {
		return err
	}
	mover := &heap.Mover{From: s.Heap, To: fresh.Heap}
	if len(s.past) > 0 && s.furthest.depth < s.floor-len(s.past) {
		s.furthest.state, s.furthest.label, s.furthest.parent = mover.MoveAll(s.furthest.state), mover.Move(s.furthest.label), nil
	}
	s.move(mover)
	s.Stepper, s.generation, s.renewAt = fresh, s.generation+1, max(renewalWords, 4*fresh.Used())
	return nil
}
