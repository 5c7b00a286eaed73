package machine

import (
	"cmp"
	"maps"
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
)

// An Obstacle is the false conjunct at which a step ended. Its Bindings have the values in it.
type Obstacle struct {
	*Error
	// Action is the name of the operator that the step had entered, and Passed counts the conjuncts that held.
	Action string
	Passed int

	isWithinGoal bool
	// likeness counts the keys at which the sides of an equation agree.
	likeness int
}

type obstacles struct {
	passed   int
	furthest map[string]Obstacle
}

// Obstacles tells why no step fits a goal: for each action, where it got furthest. The machine must be precise.
func (m *Machine) Obstacles(goal Goal) []Obstacle {
	m.obstacles = &obstacles{furthest: map[string]Obstacle{}}
	defer func() { m.obstacles = nil }()
	m.Seek(goal, func(V) bool { return true })
	return slices.SortedFunc(maps.Values(m.obstacles.furthest), func(a, b Obstacle) int {
		if a.isWithinGoal != b.isWithinGoal {
			return map[bool]int{true: -1, false: 1}[a.isWithinGoal]
		}
		return cmp.Or(b.Passed-a.Passed, cmp.Compare(a.Action, b.Action))
	})
}

func (m *Machine) compileWatchedTest(a *act, then step) step {
	formula := m.operand(a.node, true)
	return func() bool {
		holds, o := m.holds(a.node, formula.get()), m.obstacles
		switch {
		case o == nil:
			return !holds || then()
		case !holds:
			m.noteFalse(a)
			return true
		}
		o.passed++
		defer func() { o.passed-- }()
		return then()
	}
}

func (m *Machine) noteObstacle(passed, likeness int, describe func() *Error) {
	action := m.label.action
	if old, isKnown := m.obstacles.furthest[action.name]; !isKnown || cmp.Or(passed-old.Passed, likeness-old.likeness) > 0 {
		m.obstacles.furthest[action.name] = Obstacle{describe(), action.name, passed, action.action == m.goal.Action, likeness}
	}
}

func (m *Machine) noteOutsider(a *act, wanted, set V) {
	if m.obstacles != nil {
		m.noteObstacle(m.obstacles.passed, 0, func() *Error {
			return a.at.error(Undefined, m.Format(wanted)+" is not in "+m.Format(set))
		})
	}
}

// noteFalse goes down to the conjunct that is false, and for \A to the element that makes it so.
func (m *Machine) noteFalse(a *act) {
	n, at, passed := a.node, a.at, m.obstacles.passed
	isFalse := func(part *node) bool { return m.operand(part, true).get() == heap.False }
	for part := n; part != nil; {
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
	m.noteObstacle(passed, m.likenessOf(n), func() *Error {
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
