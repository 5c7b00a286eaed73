package machine

import (
	"math"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
)

// holds returns the value of a formula.
func (m *Machine) holds(n *node, v V) bool {
	if v != heap.True && v != heap.False {
		m.notBoolean(n, v)
	}
	return v == heap.True
}

//go:noinline
func (m *Machine) notBoolean(n *node, v V) { m.fail(n, "%s is not TRUE or FALSE", v) }

func (m *Machine) compileLogic(n *node, args []operand) func() V {
	switch n.op {
	case opAnd, opOr:
		neutral := heap.Bool(n.op == opAnd)
		return func() V {
			for _, arg := range args {
				if v := arg.get(); v != neutral {
					m.holds(n, v)
					return v
				}
			}
			return neutral
		}
	case opNot:
		a := args[0]
		return func() V { return heap.Bool(!m.holds(n, a.get())) }
	case opIf:
		condition, then, otherwise := args[0], args[1], args[2]
		return func() V {
			if m.holds(n, condition.get()) {
				return then.get()
			}
			return otherwise.get()
		}
	case opSame:
		a, b := args[0], args[1]
		return func() V { return heap.Bool(m.isSame(n, a.get(), b.get())) }
	}
	a, b := args[0], args[1]
	return func() V {
		x, y := a.get(), b.get()
		if x == y {
			return heap.True
		}
		if x.IsSmall() && y.IsSmall() {
			return heap.False
		}
		return heap.Bool(m.isEqual(n, x, y))
	}
}

// isEqual refuses values of different kinds, for which TLA+ does not say. A model value differs from all others.
func (m *Machine) isEqual(n *node, a, b V) bool {
	if !m.AreComparable(a, b) {
		m.fail(n, "TLA+ does not say whether %s equals %s", a, b)
	}
	return m.isSame(n, a, b)
}

func (m *Machine) isSame(n *node, a, b V) bool {
	if a == b || !a.IsLoose() && !b.IsLoose() {
		return a == b
	}
	a, b = m.Tighten(a), m.Tighten(b)
	if a != b && m.MayEqual(a, b) {
		m.unsupported(n, heap.ErrUnlisted.Error())
	}
	return a == b
}

// elements returns those of a set that must be gone through.
func (m *Machine) elements(n *node, set V) []V {
	elements, isListed := m.Elements(set)
	if !isListed {
		m.mustBeSet(n, set)
		// TLC can leave such a set, or a function on it, unevaluated for longer.
		if n.op != opAll && n.op != opExists && n.op != opChoose || !math.IsInf(m.Size(set), 1) {
			m.unsupported(n, "going through the infinite or huge set "+m.Format(set))
		}
		m.fail(n, "the elements of %s cannot be listed; use a finite set", set)
	}
	if len(elements) > 64 {
		m.checkStop()
	}
	return elements
}

func (m *Machine) mustBeSet(n *node, v V) V {
	if !m.IsSet(v) {
		m.fail(n, "%s is not a set", v)
	}
	return v
}

// compileSearch returns what finds a set's first element for which the body is as wanted, or None.
func (m *Machine) compileSearch(n *node, wanted bool) func() V {
	bound, body, set := &n.cells[0].value, m.part(n, 1), n.args[0]
	if set.op == opRange {
		low, high := m.part(set, 0), m.part(set, 1)
		return func() V {
			for i, last := m.integer(set, low.get()), m.integer(set, high.get()); i <= last; i++ {
				if i&1023 == 1023 {
					m.checkStop()
				}
				element := m.Int(i)
				if *bound = element; m.holds(n, body.get()) == wanted {
					return element
				}
			}
			return heap.None
		}
	}
	domain := m.operand(set, true)
	return func() V {
		for _, element := range m.elements(n, domain.get()) {
			if *bound = element; m.holds(n, body.get()) == wanted {
				return element
			}
		}
		return heap.None
	}
}

func (m *Machine) compileLoop(n *node) func() V {
	if n.op == opFilter || n.op == opMap {
		return m.compileComprehension(n)
	}
	search := m.compileSearch(n, n.op != opAll)
	if n.op != opChoose {
		isAll := n.op == opAll
		return func() V { return heap.Bool((search() == heap.None) == isAll) }
	}
	return func() V {
		chosen := search()
		if chosen == heap.None {
			m.fail(n, "CHOOSE finds no such element in %s", m.operand(n.args[0], true).get())
		}
		return chosen
	}
}

func (m *Machine) compileComprehension(n *node) func() V {
	bound, domain, body := &n.cells[0].value, m.part(n, 0), m.part(n, 1)
	if n.op == opMap {
		return func() V {
			elements, mark := m.elements(n, domain.get()), m.Mark()
			for _, *bound = range elements {
				m.Push(body.get())
			}
			return m.PopSet(mark)
		}
	}
	return func() V {
		elements, mark := m.elements(n, domain.get()), m.Mark()
		for _, element := range elements {
			if *bound = element; m.holds(n, body.get()) {
				m.Push(element)
			}
		}
		return m.Pop(heap.Set, mark)
	}
}
