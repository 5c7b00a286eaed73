package machine

import (
	"math"
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
)

func (m *Machine) compileSet(n *node, args []operand) func() V {
	set := func(i int) V { return m.mustBeSet(n, args[i].get()) }
	switch n.op {
	case opSet:
		return func() V {
			mark := m.Mark()
			for _, arg := range args {
				m.Push(arg.get())
			}
			return m.PopSet(mark)
		}
	case opUnion:
		return func() V { return m.Unite(set(0), set(1)) }
	case opFlatten:
		return func() V { return m.flatten(n, m.elements(n, args[0].get())) }
	case opRange:
		return func() V { return m.Range(m.integer(n, args[0].get()), m.integer(n, args[1].get())) }
	case opSubsets:
		return func() V { return m.Describe(heap.Subsets, set(0)) }
	case "Seq":
		return func() V { return m.Describe(heap.Sequences, set(0)) }
	case "->":
		return func() V { return m.Describe(heap.Functions, set(0), set(1)) }
	case opProduct:
		return func() V {
			factors := args[0].get()
			for _, factor := range m.values(n, factors) {
				m.mustBeSet(n, factor)
			}
			return m.Describe(heap.Product, factors)
		}
	case opElements:
		return func() V { return m.Make(heap.Sequence, m.elements(n, args[0].get())...) }
	case "IsFiniteSet":
		return func() V { return heap.Bool(!math.IsInf(m.Size(set(0)), 1) || !math.IsInf(m.size(n, set(0)), 1)) }
	}
	return func() V {
		size := m.size(n, set(0))
		if size > math.MaxInt32 {
			m.fail(n, "%s has too many elements to count", set(0))
		}
		return m.Int(int(size))
	}
}

func (m *Machine) size(n *node, set V) float64 {
	if m.Kind(set) >= heap.Union {
		set = m.Tighten(set)
	}
	if !m.IsCountable(set) {
		m.unsupported(n, "counting the infinite or huge set "+m.Format(set))
	}
	return m.Size(set)
}

func (m *Machine) flatten(n *node, sets []V) V {
	mark, described := m.Mark(), m.Empty
	for _, set := range sets {
		if elements, isListed := m.As(heap.Set, m.mustBeSet(n, set)); isListed {
			m.Push(elements...)
		} else {
			described = m.Unite(described, set)
		}
	}
	return m.Unite(m.PopSet(mark), described)
}

// compileMembership is for the operators that ask only whether values are in their second set.
func (m *Machine) compileMembership(n *node) func() V {
	if n.op == `\intersect` && isDescribed(n.args[0]) && !isDescribed(n.args[1]) {
		return m.compileRestriction(n, n.args[1], n.args[0])
	}
	if n.op != opIn && n.op != `\subseteq` {
		return m.compileRestriction(n, n.args[0], n.args[1])
	}
	first := m.part(n, 0)
	if n.op == opIn && !isDescribed(n.args[1]) {
		set := m.part(n, 1)
		return func() V { return heap.Bool(m.contains(n, first.get(), set.get())) }
	}
	has := m.test(n.args[1])
	if n.op == opIn {
		return func() V { return heap.Bool(has(first.get())) }
	}
	if !isDescribed(n.args[1]) {
		set := m.part(n, 1)
		return func() V {
			elements, whole := m.elements(n, first.get()), m.mustBeSet(n, set.get())
			return heap.Bool(!slices.ContainsFunc(elements, func(v V) bool { return !m.Contains(whole, v) }))
		}
	}
	return func() V { return heap.Bool(all(m.elements(n, first.get()), has)) }
}

// contains refuses a value of another kind than all of a set's elements, as = does.
func (m *Machine) contains(n *node, v, set V) bool {
	elements, isListed := m.As(heap.Set, set)
	if !isListed {
		return m.Contains(m.mustBeSet(n, set), v)
	}
	if m.Find(elements, v) >= 0 {
		return true
	}
	if last := len(elements) - 1; last >= 0 && !m.AreComparable(v, elements[last]) && !m.AreComparable(v, elements[0]) &&
		!slices.ContainsFunc(elements, func(element V) bool { return m.AreComparable(v, element) }) {
		m.fail(n, "TLA+ does not say whether %s is in %s", v, set)
	}
	return false
}

func (m *Machine) compileRestriction(n, kept, other *node) func() V {
	first, second, kind := m.operand(kept, true), m.operand(other, true), heap.Difference
	if n.op == `\intersect` {
		kind = heap.Intersection
	}
	if !isDescribed(other) {
		return func() V { return m.Restrict(kind, m.mustBeSet(n, first.get()), m.mustBeSet(n, second.get())) }
	}
	has := m.test(other)
	return func() V {
		set := m.mustBeSet(n, first.get())
		elements, isListed := m.Elements(set)
		if !isListed {
			return m.Restrict(kind, set, m.mustBeSet(n, second.get()))
		}
		mark := m.Mark()
		for _, element := range elements {
			if has(element) == (kind == heap.Intersection) {
				m.Push(element)
			}
		}
		return m.Pop(heap.Set, mark)
	}
}

func all(values []V, test func(V) bool) bool {
	for _, v := range values {
		if !test(v) {
			return false
		}
	}
	return true
}
