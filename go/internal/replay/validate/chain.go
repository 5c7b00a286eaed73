package validate

import (
	"cmp"
	queue "container/heap"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/machine"
	"github.com/tlacover/tlacover/go/internal/eval/steps"
	"github.com/tlacover/tlacover/go/internal/model/graph"
)

// A chain is an event that is under way: some unobserved steps, its own, and some more. Its nodes stay at the position
// before the event, and are searched only when nothing else at that depth is left. So no step is taken that nothing has shown.
//
// The chain of a node without an event takes just one step, of the environment, and that leads to an ordinary node.
type chain struct {
	// start is where the event began. Its operations apply to that state.
	start *node
	event *item
	// number settles ties, so that the order of the search is that of the spec's text.
	number int64
	// isPastOwn is set once the event's own step has been taken, and hasStrayed once a step has had other arguments.
	isPastOwn, hasStrayed bool
}

func (c *chain) hash() uint64 {
	if c == nil || c.event == nil {
		return 0
	}
	sum := c.event.hash()
	for _, column := range c.event.changed {
		sum = heap.Hash(sum, c.start.state[column])
	}
	return sum
}

// isLike reports whether two chains, which may be nil, can end in the same ways.
func (c *chain) isLike(other *chain) bool {
	if c == nil || other == nil {
		return c == other
	}
	return c.event == other.event && c.isPastOwn == other.isPastOwn &&
		(c.event == nil || !slices.ContainsFunc(c.event.changed, func(column int) bool { return c.start.state[column] != other.start.state[column] }))
}

// withStep passes over the first node of a chain, which repeats its parent.
func (n *node) withStep() *node {
	if n.chain != nil && !n.chain.isPastOwn && n.role == graph.Called {
		return n.parent
	}
	return n
}

// start returns the node from which the last event was taken, or nil if that is forgotten.
func (n *node) start() *node {
	if n.parent != nil && n.parent.chain != nil {
		return n.parent.chain.start
	}
	return n.parent
}

// unobservedActions returns nil for a spec in which every step is an event.
func unobservedActions(s *steps.Stepper) (actions []int) {
	for _, action := range s.Actions {
		if s.MayHaveRole(action, graph.Internal) || s.MayHaveRole(action, graph.Environment) {
			actions = append(actions, action)
		}
	}
	return actions
}

func (s *search) beginChain(from *node, e *item) {
	s.numbered++
	first := node{
		position: from.position, state: from.state, parent: from, event: e, depth: from.depth, cost: from.cost,
		history: from.history, generation: from.generation, chain: &chain{start: from, event: e, number: s.numbered},
	}
	if n, isNew := s.add(&first); isNew {
		s.push(n)
	}
}

// followChain has two turns with each node. In the first, it tries to end the event there. In the second, it takes one more unobserved step.
func (s *search) followChain(n *node) (err error) {
	t := transition{search: s, from: n, event: n.event}
	var claims []claim
	if n.event != nil {
		s.symmetry.pin(n.event, n.depth)
		if err = s.bind(n.event); err != nil {
			return err
		}
	}
	if n.event == nil || n.tried > 0 {
		err = t.takeUnobserved()
	} else if claims, err = s.claimsAt(n.event, n.event.Changes, n.chain.start.state); err == nil {
		n.tried++
		s.push(n)
		err = t.finish(claims)
	}
	for _, found := range slices.Backward(slices.Concat(t.moved, t.unmoved)) {
		s.push(found)
	}
	return err
}

// finish takes the event's own step if that is still due, and otherwise compares the state with the claims.
func (t *transition) finish(claims []claim) error {
	if t.from.chain.isPastOwn {
		claims = t.withoutResult(claims)
		if t.fitsAny(claims, t.from.state) {
			last := *t.from
			last.chain, last.cost = nil, 0
			t.arrive(&last)
		} else {
			t.consider(t.from, t.event, endsOtherwise, claims)
		}
		return t.err
	}
	t.consider(t.from, t.event, notEnabled, nil)
	store := func(wanted *node) (*node, bool) { return t.lengthen(wanted, true, 0) }
	takeOwn := func(c claim) error {
		return t.try(func(on *steps.Stepper) {
			t.eachStep(on, c, t.from.state, func(next []V, label V) bool { return t.visit(on, next, label, graph.Called, store) })
		})
	}
	var err error
	// Later steps may change any variable but the result, so the claims cannot narrow this one.
	for _, c := range t.onlyResult(claims) {
		err = cmp.Or(err, takeOwn(c))
	}
	if !t.isBlindSpot(err) {
		return err
	}
	for _, c := range claims {
		if err := takeOwn(c); err != nil {
			return err
		}
	}
	return nil
}

// withoutResult leaves out what only the event's own step gives. It changes the claims.
func (s *search) withoutResult(claims []claim) []claim {
	for _, c := range claims {
		if s.ResultColumn >= 0 && c.sure != nil {
			c.sure[s.ResultColumn], c.guessed[s.ResultColumn] = heap.None, heap.None
		}
	}
	return claims
}

func (s *search) onlyResult(claims []claim) (narrowed []claim) {
	for _, c := range claims {
		own := claim{c.calls, make([]V, len(c.sure)), make([]V, len(c.sure)), c.rules}
		if at := s.ResultColumn; at >= 0 && c.sure != nil {
			own.sure[at], own.guessed[at] = c.sure[at], c.guessed[at]
		}
		narrowed = append(narrowed, own)
	}
	return slices.CompactFunc(narrowed, func(a, b claim) bool { return slices.Equal(a.sure, b.sure) && slices.Equal(a.guessed, b.guessed) })
}

func (t *transition) takeUnobserved() error {
	for _, action := range t.unobserved {
		err := t.try(func(on *steps.Stepper) {
			on.Load(t.from.state)
			on.Seek(machine.Goal{Action: action}, func(label V) bool {
				role := on.Role(label)
				if role == graph.Called || role == graph.Internal && t.event == nil {
					return true
				}
				t.next = on.AppendNext(t.next[:0])
				return t.visit(on, t.next, label, role, t.storeUnobserved)
			})
		})
		if err != nil && !t.isBlindSpot(err) {
			return err
		}
	}
	return nil
}

func (t *transition) storeUnobserved(wanted *node) (n *node, isNew bool) {
	if t.event == nil {
		wanted.cost = t.from.cost + costOfStranger
		n, isNew = t.arrive(wanted)
	} else {
		n, isNew = t.lengthen(wanted, t.from.chain.isPastOwn, t.costOf(wanted.label))
	}
	if isNew {
		t.unobservedStates++
	}
	return n, isNew
}

// lengthen stores a node within the event. It may set err.
func (t *transition) lengthen(wanted *node, isPastOwn bool, cost int32) (n *node, isNew bool) {
	t.numbered++
	old := t.from.chain
	wanted.position, wanted.depth, wanted.cost = t.from.position, t.from.depth, t.from.cost+cost
	wanted.chain = &chain{old.start, old.event, t.numbered, isPastOwn, old.hasStrayed || cost > costOfOwn}
	if n, isNew = t.keep(wanted); isNew {
		t.err = t.checkLimits()
	}
	return n, isNew
}

// A step costs less if all its arguments are among the event's, or some.
const costOfOwn, costOfRelated, costOfStranger = 1, 2, 4

func (t *transition) costOf(label V) int32 {
	parameters, shared := t.Words(label)[1:], 0
	for _, v := range parameters {
		if slices.ContainsFunc(t.event.calls, func(c call) bool {
			return slices.Contains(c.sure, v) || slices.ContainsFunc(c.guessed, func(guess V) bool { return guess != heap.None && t.matches(c.rules, guess, v) })
		}) {
			shared++
		}
	}
	switch shared {
	case 0:
		return costOfStranger
	case len(parameters):
		return costOfOwn
	}
	return costOfRelated
}

// isBlindSpot notes a step that takes a value from an infinite set. An event can give that value, but an unobserved step has none.
func (s *search) isBlindSpot(err error) bool {
	var fault *Rejection
	if !errors.As(err, &fault) || !isUnlisted(fault.cause) {
		return false
	}
	_, details, _ := strings.Cut(fault.cause.Error(), "\n")
	first, _, _ := strings.Cut(details, "\n")
	s.blindSpot = cmp.Or(s.blindSpot, fmt.Sprintf("it could not try every way with internal or environment steps (%s)", first))
	return true
}

// A chainQueue gives the cheapest node first. A node's second turn costs at least one more step.
type chainQueue []*node

func (q *chainQueue) push(n *node) { queue.Push(q, n) }
func (q *chainQueue) pop() *node   { return queue.Pop(q).(*node) }

func (q chainQueue) Len() int      { return len(q) }
func (q chainQueue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *chainQueue) Push(n any)   { *q = append(*q, n.(*node)) }

func (q chainQueue) Less(i, j int) bool {
	return cmp.Or(cmp.Compare(q[i].cost+q[i].tried, q[j].cost+q[j].tried), cmp.Compare(q[i].chain.number, q[j].chain.number)) < 0
}

func (q *chainQueue) Pop() any {
	last := len(*q) - 1
	n := (*q)[last]
	(*q)[last], *q = nil, (*q)[:last]
	return n
}
