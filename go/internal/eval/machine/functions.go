package machine

import (
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
)

// values returns those of a function, in the order of its keys.
func (m *Machine) values(n *node, f V) []V {
	values, isFunction := m.Values(f)
	if !isFunction {
		m.fail(n, "%s is not a function, a record or a sequence", f)
	}
	return values
}

func (m *Machine) compileApply(n *node) func() V {
	key := m.part(n, 1)
	if m.isWrittenOut(n.args[0]) {
		at := m.compileLookup(n, n.args[0])
		return func() V { return at(key.get()) }
	}
	whole := m.part(n, 0)
	if k := n.args[1].value; n.args[1].op == opConstant && !k.IsSmall() {
		// The records that one expression meets mostly have the same fields.
		domain, position := heap.None, 0
		return func() V {
			f := whole.get()
			if words, isFunction := m.As(heap.Function, f); isFunction && words[0] == domain {
				return words[position]
			}
			_, words, at := m.Locate(f, k)
			if at < 0 {
				m.notInDomain(n, f, k)
			}
			domain, position = words[0], at
			return words[at]
		}
	}
	return func() V {
		f, k := whole.get(), key.get()
		_, words, at := m.Locate(f, k)
		if at < 0 {
			m.notInDomain(n, f, k)
		}
		return words[at]
	}
}

// isWrittenOut reports whether one value of a function can be computed without the others.
func (m *Machine) isWrittenOut(function *node) bool {
	switch function.op {
	case opFunction:
		return !m.isTable(function)
	case opIf:
		return m.isWrittenOut(function.args[1]) || m.isWrittenOut(function.args[2])
	case opApply:
		return function.args[0].op == opFunction && m.isWrittenOut(function.args[0]) && m.isWrittenOut(function.args[0].args[1])
	}
	return false
}

// compileLookup computes only the value that n asks for, so the domain may be infinite, and other values undefined.
func (m *Machine) compileLookup(n, function *node) func(key V) V {
	switch {
	case !m.isWrittenOut(function):
		whole := m.operand(function, true)
		return func(key V) V {
			f := whole.get()
			value := m.Apply(f, key)
			if value == heap.None {
				m.notInDomain(n, f, key)
			}
			return value
		}
	case function.op == opIf:
		condition, then, otherwise := m.part(function, 0), m.compileLookup(n, function.args[1]), m.compileLookup(n, function.args[2])
		return func(key V) V {
			if m.holds(function, condition.get()) {
				return then(key)
			}
			return otherwise(key)
		}
	case function.op == opApply:
		outer := function.args[0]
		bind, outerKey, inner := m.compileBinding(function, outer), m.part(function, 1), m.compileLookup(n, outer.args[1])
		return func(key V) V { bind(outerKey.get()); return inner(key) }
	}
	bind, body := m.compileBinding(n, function), m.part(function, 1)
	return func(key V) V { bind(key); return body.get() }
}

func (m *Machine) compileBinding(n, function *node) func(key V) {
	has, bound := m.test(function.args[0]), &function.cells[0].value
	return func(key V) {
		if key = m.Tighten(key); !has(key) {
			m.fail(n, "%s is not in the function's domain", key)
		}
		*bound = key
	}
}

func (m *Machine) notInDomain(n *node, f, key V) {
	if m.Kind(f) == heap.String {
		m.unsupported(n, "a character of a string")
	}
	m.values(n, f)
	m.fail(n, "%s is not in the domain of %s", key, f)
}

// isTable reports whether a function is a small constant, all of whose values can be computed.
func (m *Machine) isTable(function *node) bool {
	if function.isRecursive || function.hasCall || len(m.inputsOf(function)) > 0 {
		return false
	}
	if domain, isKnown := m.valueOf(function.args[0]); !isKnown || domain.IsLoose() {
		return false
	}
	_, isKnown := m.valueOf(function)
	return isKnown
}

func (m *Machine) compileFunction(n *node, args []operand) func() V {
	switch n.op {
	case opFunction:
		bound := &n.cells[0].value
		return func() V {
			domain := args[0].get()
			keys := m.elements(n, domain)
			kind, mark := m.Begin(m.Tighten(domain))
			for _, *bound = range keys {
				m.Push(args[1].get())
			}
			return m.Pop(kind, mark)
		}
	case opRecord, opTuple:
		return func() V {
			kind, mark := heap.Sequence, m.Mark()
			if n.op == opRecord {
				kind = heap.Function
				m.Push(n.value)
			}
			for _, arg := range args {
				m.Push(arg.get())
			}
			return m.Pop(kind, mark)
		}
	case opExcept:
		return func() V { return m.except(n, args[0].get(), args[1:]) }
	case opDomain:
		if n.args[0].op == opFunction {
			domain := m.operand(n.args[0].args[0], true)
			return func() V { return m.mustBeSet(n, domain.get()) }
		}
		return func() V {
			f := args[0].get()
			m.values(n, f)
			return m.Domain(f)
		}
	case ":>":
		return func() V {
			key, value := args[0].get(), args[1].get()
			kind, mark := m.Begin(m.Make(heap.Set, key))
			m.Push(value)
			return m.Pop(kind, mark)
		}
	case "@@":
		return func() V { return m.merge(n, args[0].get(), args[1].get()) }
	}
	return func() V { return m.permutations(n, args[0].get()) }
}

// except leaves a function as it is for a key outside its domain, and then does not evaluate the new value.
func (m *Machine) except(n *node, f V, updates []operand) V {
	mark, kind, isChanged := m.Mark(), heap.Sequence, false
	for ; len(updates) > 0; updates = updates[2:] {
		own, words, at := m.Locate(f, updates[0].get())
		if at < 0 {
			m.values(n, f)
			continue
		}
		value := updates[1].get()
		if !isChanged && value != words[at] {
			m.Push(words...)
			kind, isChanged = own, true
		}
		if isChanged {
			m.Since(mark)[at] = value
		}
	}
	if !isChanged {
		return f
	}
	return m.Pop(kind, mark)
}

func (m *Machine) merge(n *node, f, g V) V {
	m.values(n, f)
	m.values(n, g)
	domain := m.Unite(m.Domain(f), m.Domain(g))
	kind, mark := m.Begin(domain)
	for _, key := range m.Words(domain) {
		value := m.Apply(f, key)
		if value == heap.None {
			value = m.Apply(g, key)
		}
		m.Push(value)
	}
	return m.Pop(kind, mark)
}

func (m *Machine) permutations(n *node, set V) V {
	const maxElements = 10
	order := slices.Clone(m.elements(n, set))
	if len(order) > maxElements {
		m.unsupported(n, "Permutations of more than 10 elements")
	}
	var all []V
	var permute func(fixed int)
	permute = func(fixed int) {
		if fixed == len(order) {
			kind, mark := m.Begin(m.Tighten(set))
			m.Push(order...)
			all = append(all, m.Pop(kind, mark))
		}
		for i := fixed; i < len(order); i++ {
			order[fixed], order[i] = order[i], order[fixed]
			permute(fixed + 1)
			order[fixed], order[i] = order[i], order[fixed]
		}
	}
	permute(0)
	mark := m.Mark()
	m.Push(all...)
	return m.PopSet(mark)
}
