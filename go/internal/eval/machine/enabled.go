package machine

import (
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
)

// An enabledAction is the operand of ENABLED.
type enabledAction struct {
	action term
	// isPrimed is set if it is asked of the next state.
	isPrimed bool
}

// resolveEnabled gives a node whose arguments are never evaluated. They are there so that its memo's keys can be found.
func (m *Machine) resolveEnabled(action term) *node {
	// ENABLED binds the primed variables of its own module, before they are substituted.
	for s := action.scope; s != nil; s = s.outer {
		if s.symbol == instanceMark && !m.onlyRenames(s.written) {
			return m.leftToTLC("ENABLED within an instance whose variables do not stand for distinct variables")
		}
	}
	args := []*node{m.resolve(action)}
	for variable := range m.current {
		args = append(args, m.intern(shape{op: opCurrent, variable: variable}))
	}
	return m.intern(shape{op: opEnabled, enabled: &enabledAction{action: action}}, args...)
}

func (m *Machine) onlyRenames(instance term) bool {
	var variables []*node
	for i, name := range instance.Names {
		if m.tree.Symbol(name).IsVariable {
			n := m.resolve(m.arg(instance, i))
			if n.op != opCurrent || slices.Contains(variables, n) {
				return false
			}
			variables = append(variables, n)
		}
	}
	return true
}

func (m *Machine) inputsOfEnabled(n *node, ofPart func(*node) []*node) []*node {
	bound := slices.DeleteFunc(m.roots(ofPart(n.args[0])), func(leaf *node) bool { return leaf.op != opBound })
	return withoutParts(append(bound, n.args[1:]...))
}

func (m *Machine) compileEnabled(n *node) func() V {
	var search step
	return func() V {
		if search == nil {
			here, nesting, copies := m.here, m.nesting, m.copies
			m.here, m.copies = n.at, 1
			search = m.compileAct(m.read(reading{naming: naming{phase: settled}}, n.enabled.action), func() bool { return false })
			m.here, m.nesting, m.copies = here, nesting, copies
		}
		next, unassigned := slices.Clone(m.next), m.unassigned
		defer func() { m.unassigned = unassigned; copy(m.next, next) }()
		if n.enabled.isPrimed {
			defer m.Load(slices.Clone(m.current))
			m.Load(next)
		}
		clear(m.next)
		m.unassigned = len(m.next)
		return heap.Bool(!search())
	}
}

// compileComposition takes A \cdot B. The state between the halves starts empty, whatever the step has assigned so far.
func (m *Machine) compileComposition(a *act, then step) step {
	var source, outer []V
	assign := func(values []V) {
		m.unassigned = 0
		for i, v := range values {
			m.next[i] = v
			if v == heap.None {
				m.unassigned++
			}
		}
	}
	second := m.compileAct(a.parts[1], func() bool {
		defer m.Load(slices.Clone(m.current))
		m.Load(source)
		return then()
	})
	first := m.compileAct(a.parts[0], func() bool {
		middle := slices.Clone(m.next)
		defer func() { m.Load(source); assign(middle) }()
		m.Load(middle)
		assign(outer)
		return second()
	})
	return func() bool {
		source, outer = slices.Clone(m.current), slices.Clone(m.next)
		defer assign(outer)
		assign(make([]V, len(outer)))
		return first()
	}
}
