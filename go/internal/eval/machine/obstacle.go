package machine

import (
	"cmp"
	"maps"
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
)

// maxLookahead bounds the tests that are evaluated past false conjuncts, in one call of Obstacles.
const maxLookahead = 200_000

// An Obstacle is the false conjunct at which a step ended. Its Bindings have the values in it.
type Obstacle struct {
	*Error
	// action is the name of the operator that the step had entered.
	action string
	rank
}

// A rank tells how likely an obstacle is to be the one that the user is after.
type rank struct {
	// isOwnBranch is false in a branch that no state would allow with these arguments, such as that for another kind of message.
	isOwnBranch, isWithinGoal bool
	// passed counts the conjuncts that held, and likeness the keys at which the sides of an equation agree.
	passed, likeness int
}

func (r rank) compare(other rank) int {
	if r.isOwnBranch != other.isOwnBranch {
		return map[bool]int{true: 1, false: -1}[r.isOwnBranch]
	}
	if r.isWithinGoal != other.isWithinGoal {
		return map[bool]int{true: 1, false: -1}[r.isWithinGoal]
	}
	return cmp.Or(r.passed-other.passed, r.likeness-other.likeness)
}

// An obstacleSearch is the state of one call of Obstacles.
type obstacleSearch struct {
	mayBeWanted func(partialLabel V) bool
	passed      int
	best        map[string]Obstacle

	// ahead is set while the rest of a step is tried as if its false conjunct held.
	ahead       *lookahead
	testsLooked int
}

// A lookahead finds out whose call and branch a false conjunct is in.
type lookahead struct {
	// isWanted is set once the step has the goal's action and arguments, and isForeign if a conjunct rules those out in every state.
	isWanted, isForeign, hasEnded bool
}

// Obstacles tells why no step fits a goal: the likeliest one for each action, and the likeliest of all first. It leaves out
// those of calls for which mayBeWanted is false, given a label that may lack its later picks. The machine must be precise.
func (m *Machine) Obstacles(goal Goal, mayBeWanted func(partialLabel V) bool) []Obstacle {
	o := &obstacleSearch{mayBeWanted: mayBeWanted, best: map[string]Obstacle{}}
	m.obstacles = o
	defer func() { m.obstacles = nil }()
	m.Seek(goal, func(V) bool {
		if o.ahead != nil && m.isInWantedCall() {
			o.ahead.isWanted, o.ahead.hasEnded = true, true
			return false
		}
		return true
	})
	return slices.SortedFunc(maps.Values(o.best), func(a, b Obstacle) int { return cmp.Or(b.compare(a.rank), cmp.Compare(a.action, b.action)) })
}

func (m *Machine) isInWantedCall() bool {
	if m.goal.Action < 0 {
		return true
	}
	if m.label.action.action != m.goal.Action {
		return false
	}
	label := m.LabelIfAny()
	return label == heap.None || m.obstacles.mayBeWanted(label)
}

// watched returns the step of a test, which Obstacles can watch.
func (m *Machine) watched(test *act, holds func() bool, then step) step {
	return func() bool {
		switch o := m.obstacles; {
		case o == nil:
			return !holds() || then()
		case o.ahead != nil:
			return m.lookPast(test, then)
		case holds():
			o.passed++
			defer func() { o.passed-- }()
			return then()
		}
		m.noteFalse(test, then)
		return true
	}
}

// lookPast passes over a test, unless that is false whatever the state is.
func (m *Machine) lookPast(test *act, then step) bool {
	o := m.obstacles
	o.testsLooked++
	o.ahead.isWanted = o.ahead.isWanted || m.isInWantedCall()
	if m.isFalseInEveryState(test.node) {
		o.ahead.isForeign = true
		return true
	}
	return o.testsLooked < maxLookahead && then()
}

func (m *Machine) isFalseInEveryState(n *node) (isFalse bool) {
	if n.op == opAnd {
		return slices.ContainsFunc(n.args, m.isFalseInEveryState)
	}
	// A conjunct that has no value, since an earlier one is false, rules nothing out.
	return !m.readsState(n) && m.try(func() { isFalse = m.operand(n, true).get() == heap.False }) == nil && isFalse
}

// readsState reports whether a node reads a variable other than through the action's arguments.
func (m *Machine) readsState(n *node) bool {
	if !m.reads(n, opCurrent, opNext) || slices.ContainsFunc(m.label.action.written, n.isCopyOf) {
		return false
	}
	return len(n.args) == 0 || n.op == opCall || n.op == opEnabled || slices.ContainsFunc(n.args, m.readsState)
}

// isCopyOf is needed since a precise machine keeps equal expressions apart.
func (n *node) isCopyOf(other *node) bool {
	return n == other || n.shape == other.shape && slices.EqualFunc(n.args, other.args, (*node).isCopyOf)
}

// lookAhead goes on with a step past its false conjunct. An error there only ends the look.
func (m *Machine) lookAhead(then step) lookahead {
	o, next, unassigned := m.obstacles, slices.Clone(m.next), m.unassigned
	found := lookahead{isWanted: m.isInWantedCall()}
	o.ahead = &found
	if m.try(func() { then() }) != nil {
		copy(m.next, next)
		m.unassigned = unassigned
	}
	o.ahead = nil
	return found
}

func (m *Machine) noteObstacle(r rank, describe func() *Error) {
	action := m.label.action
	r.isWithinGoal = action.action == m.goal.Action
	if r.isWithinGoal && !m.isInWantedCall() {
		return
	}
	if old, isKnown := m.obstacles.best[action.name]; !isKnown || r.compare(old.rank) > 0 {
		m.obstacles.best[action.name] = Obstacle{describe(), action.name, r}
	}
}

// noteOutsider is for a wanted argument that is not in the set of its \E.
func (m *Machine) noteOutsider(a *act, wanted, set V) {
	if o := m.obstacles; o != nil && o.ahead == nil {
		m.noteObstacle(rank{isOwnBranch: true, passed: o.passed}, func() *Error {
			return a.at.error(Undefined, m.Format(wanted)+" is not in "+m.Format(set))
		})
	}
}

func (m *Machine) noteFalse(test *act, then step) {
	ahead := m.lookAhead(then)
	if !ahead.isWanted {
		return
	}
	isOwnBranch := (ahead.hasEnded || !ahead.isForeign) && !m.isFalseInEveryState(test.node)
	n, at, passed := m.falsePart(test)
	m.noteObstacle(rank{isOwnBranch: isOwnBranch, passed: m.obstacles.passed + passed, likeness: m.likenessOf(n)}, func() *Error {
		e := at.error(Undefined, "this is false"+m.sidesOf(n))
		for _, path := range slices.Concat(m.inputsOf(n), m.roots(m.inputsOf(n))) {
			v := m.probe(path).get()
			if v == heap.None || path.op != opBound && !slices.Contains(m.inputsOf(n), path) {
				continue
			}
			if binding := m.nameOf(path) + " = " + m.Format(v); !slices.Contains(e.Bindings, binding) {
				e.Bindings = append(e.Bindings, binding)
			}
		}
		return e
	})
}

// falsePart goes down to the conjunct that is false, and for \A to the element that makes it so. It counts the conjuncts before it.
func (m *Machine) falsePart(test *act) (n *node, at site, passed int) {
	isFalse := func(part *node) bool { return m.operand(part, true).get() == heap.False }
	at = test.at
	for part := test.node; part != nil; {
		if n, part = part, nil; len(n.args) > 0 {
			at = n.at
		}
		if n.op == opAnd {
			first := max(slices.IndexFunc(n.args, isFalse), 0)
			part, passed = n.args[first], passed+first
		} else if n.op == opAll && slices.ContainsFunc(m.elements(n, m.operand(n.args[0], true).get()), func(element V) bool {
			n.cells[0].value = element
			return isFalse(n.args[1])
		}) {
			part = n.args[1]
		}
	}
	return n, at, passed
}

func (m *Machine) likenessOf(n *node) (count int) {
	if n.op != opEqual {
		return 0
	}
	other := m.operand(n.args[1], true).get()
	for _, pair := range m.Pairs(m.operand(n.args[0], true).get()) {
		if m.Apply(other, pair.Key) == pair.Value {
			count++
		}
	}
	return count
}

func (m *Machine) sidesOf(n *node) string {
	if n.op == opNot {
		n = n.args[0]
	}
	if !slices.Contains([]op{opEqual, opSame, opIn, "<", `\leq`, `\subseteq`}, n.op) {
		return ""
	}
	left, right := m.argumentOf(m.operand(n.args[0], true)), m.argumentOf(m.operand(n.args[1], true))
	if left.err != nil || right.err != nil {
		return ""
	}
	if path, a, b := m.Parting(left.value, right.value); path != "" && n.op == opEqual {
		return ": at " + path + " its sides have " + m.Format(a) + " and " + m.Format(b)
	}
	return ", for " + m.Format(left.value) + " and " + m.Format(right.value)
}

func (m *Machine) nameOf(path *node) string {
	switch path.op {
	case opBound:
		return path.cells[0].name
	case opCurrent:
		return m.tree.Symbol(m.tree.Variables[path.variable]).Name
	case opNext:
		return m.tree.Symbol(m.tree.Variables[path.variable]).Name + "'"
	}
	key := m.probe(path.args[1]).get()
	return m.nameOf(path.args[0]) + "[" + m.Format(key) + "]"
}
