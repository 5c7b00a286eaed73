package machine

import "github.com/tlacover/tlacover/go/internal/eval/heap"

// isDescribed reports whether membership in a set can be tested from how it is written, as in 1 .. n, without listing it.
func isDescribed(set *node) bool {
	switch set.op {
	case opRange, opSubsets, opKSubsets, "Seq", "->", opFilter, opDomain, opUnion, `\intersect`, `\`:
		return true
	case opProduct:
		return set.args[0].op == opTuple || set.args[0].op == opRecord
	case opFlatten:
		return set.args[0].op == opSet || set.args[0].op == opMap
	case opIf:
		return isDescribed(set.args[1]) || isDescribed(set.args[2])
	}
	return set.op == opConstant && set.value.IsLoose()
}

// test compiles membership in a set. A value of the wrong kind is not in it.
func (m *Machine) test(set *node) func(V) bool {
	if set.tester == nil {
		set.tester = m.newTest(set)
		if !m.isQuicklyTested(set) && !m.HasNoMemos && len(m.inputsOf(set)) == 0 {
			set.tester = m.memoisedTest(set, set.tester)
		}
	}
	return set.tester
}

func (m *Machine) isQuicklyTested(set *node) bool {
	if set.op == opConstant {
		return m.Kind(set.value) <= heap.Interval
	}
	return set.op == opRange || set.op == opSet
}

func (m *Machine) newTest(set *node) func(V) bool {
	if set.op == opConstant && m.Kind(set.value) == heap.Named {
		name := m.TextOf(m.Words(set.value)[0])
		return func(v V) bool { return m.IsIn(name, v) }
	}
	if !isDescribed(set) || set.op == opConstant {
		whole := m.operand(set, true)
		return func(v V) bool { return m.Contains(m.mustBeSet(set, whole.get()), v) }
	}
	switch set.op {
	case opRange:
		low, high := m.operand(set.args[0], true), m.operand(set.args[1], true)
		return func(v V) bool {
			first, last := m.integer(set, low.get()), m.integer(set, high.get())
			i, isInt := m.IntOf(v)
			return isInt && first <= i && i <= last
		}
	case opUnion:
		left, right := m.test(set.args[0]), m.test(set.args[1])
		return func(v V) bool { return left(v) || right(v) }
	case `\intersect`, `\`:
		left, right, isInBoth := m.test(set.args[0]), m.test(set.args[1]), set.op != `\`
		return func(v V) bool { return left(v) && right(v) == isInBoth }
	case opIf:
		condition, then, otherwise := m.operand(set.args[0], true), m.test(set.args[1]), m.test(set.args[2])
		return func(v V) bool {
			if m.holds(set, condition.get()) {
				return then(v)
			}
			return otherwise(v)
		}
	case opFilter:
		inDomain, bound, body := m.test(set.args[0]), &set.cells[0].value, m.part(set, 1)
		return func(v V) bool {
			if !inDomain(v) {
				return false
			}
			*bound = m.Tighten(v)
			return m.holds(set, body.get())
		}
	case opKSubsets:
		return m.testKSubsets(set)
	case opDomain:
		return m.testDomain(set)
	case opFlatten:
		return m.testFlattened(set.args[0])
	}
	return m.testParts(set)
}

func (m *Machine) testDomain(set *node) func(V) bool {
	if set.args[0].op == opFunction {
		return m.test(set.args[0].args[0])
	}
	function := m.operand(set.args[0], true)
	return func(v V) bool {
		f := function.get()
		m.values(set, f)
		return m.Apply(f, v) != heap.None
	}
}

func (m *Machine) testFlattened(sets *node) func(V) bool {
	if sets.op == opSet {
		tests := m.tests(sets.args)
		return func(v V) bool {
			for _, has := range tests {
				if has(v) {
					return true
				}
			}
			return false
		}
	}
	domain, bound, has := m.operand(sets.args[0], true), &sets.cells[0].value, m.test(sets.args[1])
	return func(v V) bool {
		for _, *bound = range m.elements(sets, domain.get()) {
			if has(v) {
				return true
			}
		}
		return false
	}
}

func (m *Machine) tests(sets []*node) (tests []func(V) bool) {
	for _, set := range sets {
		tests = append(tests, m.test(set))
	}
	return tests
}

// testParts is for sets of sets, sequences, functions, records and tuples.
func (m *Machine) testParts(set *node) func(V) bool {
	if set.op == opProduct {
		factors := set.args[0]
		tests := m.tests(factors.args)
		return func(v V) bool {
			parts, isOfShape := m.As(heap.Sequence, v)
			if factors.op == opRecord {
				if parts, isOfShape = m.As(heap.Function, v); isOfShape {
					parts, isOfShape = parts[1:], parts[0] == factors.value
				}
			}
			if !isOfShape || len(parts) != len(tests) {
				return false
			}
			for i, has := range tests {
				if !has(parts[i]) {
					return false
				}
			}
			return true
		}
	}
	has := m.test(set.args[len(set.args)-1])
	switch set.op {
	case opSubsets:
		return func(v V) bool { return m.IsSet(v) && all(m.elements(set, v), has) }
	case "Seq":
		return func(v V) bool {
			elements, isSequence := m.As(heap.Sequence, v)
			return isSequence && all(elements, has)
		}
	}
	domain := m.operand(set.args[0], true)
	return func(v V) bool {
		results, isFunction := m.Values(v)
		return isFunction && m.Domain(v) == m.Tighten(m.mustBeSet(set, domain.get())) && all(results, has)
	}
}
