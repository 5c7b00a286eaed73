package machine

import (
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/tree"
)

// resolveForm is for the built-in constructs that are no operators: those with bound names, fields or several arms.
func (m *Machine) resolveForm(name string, t term) *node {
	arg := func(i int) *node { return m.resolve(m.arg(t, i)) }
	switch name {
	case "$Nop":
		return arg(0)
	case "$ConjList":
		return m.resolveJunction(opAnd, t)
	case "$DisjList":
		return m.resolveJunction(opOr, t)
	case "$IfThenElse":
		return m.resolveIf(arg(0), func() *node { return arg(1) }, func() *node { return arg(2) })
	case "$Case":
		return m.resolveCase(t, 0)
	case "$BoundedForall":
		return m.resolveQuantifier(opAll, m.groups(t), m.arg(t, 0))
	case "$BoundedExists":
		return m.resolveQuantifier(opExists, m.groups(t), m.arg(t, 0))
	case "$BoundedChoose":
		return m.resolveBinder(opChoose, t)
	case "$SubsetOf":
		return m.resolveBinder(opFilter, t)
	case "$SetOfAll":
		return m.resolveBinder(opMap, t)
	case "$FcnConstructor", "$NonRecursiveFcnSpec":
		return m.resolveBinder(opFunction, t)
	case "$RecursiveFcnSpec":
		return m.resolveRecursiveFunction(t)
	case "$UnboundedChoose", "$UnboundedExists", "$UnboundedForall":
		return m.failure("a name that ranges over no set cannot be evaluated; bound it, or replace the definition in the config")
	case "$SetEnumerate":
		return m.make(opSet, m.resolveAll(m.args(t))...)
	case "$Tuple":
		return m.make(opTuple, m.resolveAll(m.args(t))...)
	case "$CartesianProd":
		return m.make(opProduct, m.make(opTuple, m.resolveAll(m.args(t))...))
	case "$RcdConstructor":
		return m.resolveRecord(t)
	case "$SetOfRcds":
		return m.make(opProduct, m.resolveRecord(t))
	case "$SetOfFcns":
		return m.make("->", arg(0), arg(1))
	case "$FcnApply", "$RcdSelect":
		return m.make(opApply, arg(0), arg(1))
	case "$Except":
		return m.resolveExcept(t)
	case "$SquareAct":
		return m.make(opOr, arg(0), m.unchanged(arg(1)))
	case "$AngleAct":
		return m.make(opAnd, arg(0), m.make(opNot, m.unchanged(arg(1))))
	case "ENABLED":
		return m.resolveEnabled(m.arg(t, 0))
	}
	return m.failure("a temporal formula has no value in a state or a step")
}

func (m *Machine) resolveJunction(o op, t term) *node {
	var parts []*node
	for i := range t.Args {
		parts = append(parts, m.resolve(m.arg(t, i)))
		if truth, isKnown := truthOf(parts[i]); isKnown && truth == (o == opOr) {
			break
		}
	}
	return m.make(o, parts...)
}

func (m *Machine) resolveIf(condition *node, then, otherwise func() *node) *node {
	switch truth, isKnown := truthOf(condition); {
	case !isKnown:
		return m.make(opIf, condition, then(), otherwise())
	case truth:
		return then()
	}
	return otherwise()
}

const noArm = "no arm of this CASE holds"

// resolveCase takes the first arm that holds, as TLC does.
func (m *Machine) resolveCase(t term, from int) *node {
	if from == len(t.Args) {
		return m.failure(noArm)
	}
	arm := m.arg(t, from)
	then := func() *node { return m.resolve(m.arg(arm, 1)) }
	if arm.Args[0] == 0 {
		return then()
	}
	return m.resolveIf(m.resolve(m.arg(arm, 0)), then, func() *node { return m.resolveCase(t, from+1) })
}

// Unrolling a quantifier turns log[n] into log[n1], log[n2] and so on, which make better keys for memos. These bound its copies.
const maxCopiesOfValue, maxCopiesOfAction = 32, 400

// unrolled calls a function with each element of a small constant set. It reports false for any other set.
func (m *Machine) unrolled(set *node, maxCopies int, each func(element *node)) bool {
	v, isKnown := m.valueOf(set)
	if !isKnown || v.IsLoose() || len(m.nodes) > maxNodes/40 {
		return false
	}
	elements, isSet := m.Elements(v)
	outer := m.copies
	if !isSet || outer*len(elements) > maxCopies && len(elements) > 1 {
		return false
	}
	m.copies *= len(elements)
	for _, element := range elements {
		each(m.constant(element))
	}
	m.copies = outer
	return true
}

func (m *Machine) resolveQuantifier(o op, groups []group, body term) *node {
	if len(groups) == 0 {
		return m.resolve(body)
	}
	with := func(value *node) *node {
		return m.resolveQuantifier(o, groups[1:], term{body.Node, m.bind(body.scope, groups[0], value)})
	}
	set := m.domainOf(groups[:1])
	var parts []*node
	// A precise error is to show the bound name.
	if !m.IsPrecise && m.unrolled(set, maxCopiesOfValue, func(element *node) { parts = append(parts, with(element)) }) {
		return m.make(map[op]op{opAll: opAnd, opExists: opOr}[o], parts...)
	}
	c := m.cellFor(groups[0])
	return m.simplified(shape{op: o, cells: [2]*cell{c}}, set, with(c.reference))
}

// domainOf returns what a construct's names range over together.
func (m *Machine) domainOf(groups []group) *node {
	sets := make([]*node, len(groups))
	for i, g := range groups {
		if sets[i] = m.resolve(g.set); g.isTuple {
			sets[i] = m.tuples(sets[i], g)
		}
	}
	if len(sets) == 1 {
		return sets[0]
	}
	return m.make(opProduct, m.make(opTuple, sets...))
}

// tuples returns a set that fails at an element with another length than the tuple of names that ranges over it.
func (m *Machine) tuples(set *node, g group) *node {
	if set.op == opProduct && set.args[0].op == opTuple && len(set.args[0].args) == len(g.names) {
		return set
	}
	c := m.cellFor(g)
	anyTuple := m.make(opProduct, m.intern(shape{op: opTuple}, slices.Repeat([]*node{m.named("Any")}, len(g.names))...))
	misfit := m.failure("%s is no tuple of the form "+c.name, c.reference)
	return m.binding(opFilter, c, set, m.make(opOr, m.make(opIn, c.reference, anyTuple), misfit))
}

func (m *Machine) resolveBinder(o op, t term) *node {
	groups := m.groups(t)
	set, c := m.domainOf(groups), m.cellFor(groups...)
	body := m.resolve(term{m.tree.Node(t.Args[0]), m.bindAll(t.scope, groups, c.reference)})
	if o == opChoose && isKSubsets(set) {
		return m.chooseListed(c, set, body)
	}
	return m.simplified(shape{op: o, cells: [2]*cell{c}}, set, body)
}

// resolveRecord gives a node whose arguments are in the order of its domain.
func (m *Machine) resolveRecord(t term) *node {
	fields, mark := map[V]*node{}, m.Mark()
	for i := range t.Args {
		pair := m.arg(t, i)
		fields[m.Text(m.arg(pair, 0).Text, false)] = m.resolve(m.arg(pair, 1))
	}
	if len(fields) != len(t.Args) || len(fields) == 0 {
		return m.failure("a record must have fields, each of them once")
	}
	for name := range fields {
		m.Push(name)
	}
	domain := m.PopSet(mark)
	var args []*node
	for _, name := range m.Words(domain) {
		args = append(args, fields[name])
	}
	return m.simplified(shape{op: opRecord, value: domain}, args...)
}

func (m *Machine) resolveExcept(t term) *node {
	f := m.resolve(m.arg(t, 0))
	for i := 1; i < len(t.Args); i++ {
		pair := m.arg(t, i)
		f = m.update(f, m.resolveAll(m.args(m.arg(pair, 0))), func(old *node) *node {
			return m.resolve(term{m.arg(pair, 1).Node, t.scope.with(tree.At(t.Args[i]), meaning{node: old})})
		})
	}
	return f
}

// update joins the clauses of an EXCEPT that have the same key or constant keys, so that no function between them is made.
func (m *Machine) update(f *node, path []*node, value func(old *node) *node) *node {
	if len(path) == 0 {
		return value(f)
	}
	key, args := path[0], []*node{f}
	if f.op == opExcept {
		for i := len(f.args) - 2; i > 0; i -= 2 {
			if f.args[i] == key {
				args = slices.Clone(f.args)
				args[i+1] = m.update(args[i+1], path[1:], value)
				return m.make(opExcept, args...)
			}
			if key.op != opConstant || f.args[i].op != opConstant {
				break
			}
			if i == 1 {
				args = slices.Clone(f.args)
			}
		}
	}
	return m.make(opExcept, append(args, key, m.update(m.make(opApply, args[0], key), path[1:], value))...)
}

func (m *Machine) unchanged(n *node) *node {
	if n.op != opTuple {
		return m.make(opSame, n, m.prime(n))
	}
	parts := make([]*node, len(n.args))
	for i, part := range n.args {
		parts[i] = m.unchanged(part)
	}
	return m.make(opAnd, parts...)
}

// opSame is = for a variable and its next value, which may well be of different kinds.
const opSame op = "same"

// applyBuiltin is for the operators that need no module.
func (m *Machine) applyBuiltin(name string, args []*node) *node {
	if arity, _ := tree.Arity(name); arity != len(args) {
		return m.failure("a temporal formula has no value in a state or a step")
	}
	switch name {
	case "TRUE", "FALSE":
		return m.constant(heap.Bool(name == "TRUE"))
	case "BOOLEAN":
		return m.constant(m.Make(heap.Set, heap.False, heap.True))
	case "STRING":
		return m.named(name)
	case "'":
		return m.prime(args[0])
	case "UNCHANGED":
		return m.unchanged(args[0])
	case `\land`:
		return m.make(opAnd, args...)
	case `\lor`:
		return m.make(opOr, args...)
	case `\lnot`:
		return m.make(opNot, args...)
	case "=>":
		return m.make(opOr, m.make(opNot, args[0]), args[1])
	case `\equiv`:
		return m.make(opEqual, m.make(opAnd, args[0]), m.make(opAnd, args[1]))
	case "/=":
		return m.make(opNot, m.make(opEqual, args...))
	case `\notin`:
		return m.make(opNot, m.make(opIn, args...))
	case "=", `\in`, `\subseteq`, `\union`, `\intersect`, `\`, "SUBSET", "UNION", "DOMAIN":
		return m.make(op(name), args...)
	case `\cdot`, "ENABLED":
		return m.leftToTLC(name + " in this place")
	}
	return m.failure("a temporal formula has no value in a state or a step")
}

func (m *Machine) named(name string) *node {
	return m.constant(m.Make(heap.Named, m.Text(name, false)))
}
