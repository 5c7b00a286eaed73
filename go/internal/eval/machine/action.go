package machine

import (
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/tree"
)

type actKind int

const (
	// actTest has a formula that must hold.
	actTest actKind = iota
	// These give a variable its next value, or one of a set's elements. If it has one already, they test it.
	actAssign
	actAssignIn
	actAll
	actAny
	// actExists has a cell, a set and one part.
	actExists
	// actIf has a condition and two parts.
	actIf
	// actEnter and actPick add to the label, and have one part.
	actEnter
	actPick
	// actDeferred is resolved when a step first comes to it, since it may recur.
	actDeferred
	// actForAll has a set. The bodies for its elements run one inside the other, so each is resolved anew, with a cell of its own.
	actForAll
	actCompose
	// actBranch ends a branch, and notes that the step has gone through it.
	actBranch
	// actGauge is an actTest that notes how near it comes to holding.
	actGauge
)

// An act is an action, or a part of one. Running it enumerates the ways in which it can hold, where a node only gives a value.
type act struct {
	kind     actKind
	node     *node
	variable int
	cell     *cell
	parts    []*act
	// callSite is the operator that an actEnter enters. It names the step only if within has named it until then.
	callSite, within *callSite
	picks            []pickedName
	// later resolves the body, which mayEnter an operator that names the step.
	later    func(element *node) *act
	mayEnter bool
	// isLabelling is set if it holds an action or a pick, and isNaming if each of its steps enters an action.
	isLabelling, isNaming bool
	// An actBranch has its index in Branches, and isInnermost if it ends no other branch.
	branch      int
	isInnermost bool
	// at is where it was written. The goalHints are set only in the copies that Seek makes for one action.
	at site
	goalHints
}

type pickedName struct {
	symbol tree.SymbolID
	value  *node
}

// A reading says how a formula is taken.
type reading struct {
	naming
	// isInitial is set for an initial predicate, whose variables play the part of the next state.
	isInitial bool
}

func (m *Machine) value(r reading, t term) *node { return m.asRead(r, m.resolve(t)) }

// asRead primes an expression in an initial predicate, which assigns to the variables as an action does to the primed ones.
func (m *Machine) asRead(r reading, n *node) *node {
	if r.isInitial {
		return m.prime(n)
	}
	return n
}

func test(n *node) *act { return &act{kind: actTest, node: n} }

func joined(kind actKind, parts ...*act) *act {
	a := &act{kind: kind, isNaming: kind == actAny}
	for _, part := range parts {
		if part.kind == kind {
			a.parts = append(a.parts, part.parts...)
		} else {
			a.parts = append(a.parts, part)
		}
		a.isLabelling = a.isLabelling || part.isLabelling
		if kind == actAny {
			a.isNaming = a.isNaming && part.isNaming
		} else {
			a.isNaming = a.isNaming || part.isNaming
		}
	}
	return a
}

// read returns the act for a formula.
func (m *Machine) read(r reading, t term) *act {
	outer := m.here.place
	if t.Line > 0 {
		m.here.place = t.Place
	}
	a := m.readHere(r, t)
	if a.at.place.Line == 0 {
		a.at = m.here
	}
	m.here.place = outer
	return a
}

func (m *Machine) readHere(r reading, t term) *act {
	if t.Kind == tree.Instance {
		return m.read(r, m.inside(t))
	}
	name := m.tree.Builtin(t.Node)
	// An override can hide a prime from SANY, and an operator without one can be listed as an action.
	if r.isInitial || !m.hasPrime(t) && (name != "" || r.phase == settled || !m.mayBeListed(t)) {
		if n := m.value(r, t); !m.reads(n, opNext) {
			return test(n)
		}
	}
	if a := m.readBoolean(r, name, t); a != nil {
		return a
	}
	if name != "" {
		return m.readBuiltin(r, name, t)
	}
	if t.Kind != tree.Apply {
		return test(m.value(r, t))
	}
	switch c := m.lookUp(t.Symbol, t.scope); {
	case c.meant != nil && c.meant.written.Node != nil:
		r.naming = m.intoParameter(r.naming, t)
		return m.read(r, c.meant.written)
	case c.isInlined():
		return m.readDefinition(r, t, c)
	}
	return test(m.value(r, t))
}

// readBoolean takes on' for on' = TRUE, and ~on' for on' = FALSE. It returns nil for any other formula.
func (m *Machine) readBoolean(r reading, name string, t term) *act {
	if name != "'" && name != `\lnot` {
		return nil
	}
	n := m.value(r, t)
	target := n
	if n.op == opNot {
		target = n.args[0]
	}
	if target.op != opNext {
		return nil
	}
	return &act{kind: actAssign, variable: target.variable, node: m.constant(heap.Bool(target == n)), parts: []*act{test(n)}}
}

func (m *Machine) mayBeListed(t term) bool {
	return t.Kind == tree.Apply && slices.Contains(m.Listed, m.tree.Symbol(t.Symbol).Name)
}

func (m *Machine) readDefinition(r reading, t term, c callee) *act {
	outer := r.within
	r.naming = m.intoDefinition(r.naming, t, c)
	leave := m.enter(c.Name)
	body := m.body(c, m.args(t))
	var a *act
	if c.IsRecursive {
		a = m.later(actDeferred, r.naming, func(*node) *act { return m.read(r, body) })
	} else {
		a = m.read(r, body)
	}
	leave()
	if r.within == outer {
		return a
	}
	return &act{kind: actEnter, parts: []*act{a}, callSite: r.within, within: outer, isLabelling: true, isNaming: true}
}

// later returns an act that is resolved when a step first reaches it. Its errors still cite the place where it was written.
func (m *Machine) later(kind actKind, n naming, read func(element *node) *act) *act {
	here, nesting := m.here, m.nesting
	return &act{kind: kind, isLabelling: true, mayEnter: n.phase != settled, later: func(element *node) *act {
		m.here, m.nesting, m.copies = here, nesting, maxCopiesOfAction
		return read(element)
	}}
}

func (m *Machine) readBuiltin(r reading, name string, t term) *act {
	open := r
	open.naming, r.naming = r.through(), r.blocked()
	switch name {
	case "$Nop":
		return m.read(open, m.arg(t, 0))
	case "$DisjList", `\lor`:
		return joined(actAny, m.readAll(open, t, m.readBranch)...)
	case "$BoundedExists":
		return m.readExists(open, m.groups(t), t)
	case "$ConjList", `\land`:
		return joined(actAll, m.readAll(r, t, m.read)...)
	case "$BoundedForall":
		return m.readForAll(r, t)
	case "$IfThenElse":
		return m.readIf(m.value(r, m.arg(t, 0)), func() *act { return m.readBranch(r, m.arg(t, 1)) }, func() *act { return m.readBranch(r, m.arg(t, 2)) })
	case "=>":
		return m.readIf(m.value(r, m.arg(t, 0)), func() *act { return m.read(r, m.arg(t, 1)) }, func() *act { return joined(actAll) })
	case "$Case":
		return m.readCase(r, t, 0)
	case "=", `\in`, `\subseteq`:
		return m.readAssignment(r, name, t)
	case "UNCHANGED":
		return m.readUnchanged(m.resolve(m.arg(t, 0)))
	case "$SquareAct":
		return joined(actAny, m.read(r, m.arg(t, 0)), m.readUnchanged(m.resolve(m.arg(t, 1))))
	case "$AngleAct":
		return joined(actAll, m.read(r, m.arg(t, 0)), test(m.make(opNot, m.unchanged(m.resolve(m.arg(t, 1))))))
	case "$FcnApply":
		if a := m.readApplied(r, t); a != nil {
			return a
		}
	case `\cdot`:
		r.phase = settled
		return &act{kind: actCompose, parts: m.readAll(r, t, m.read), isLabelling: true}
	}
	return test(m.value(r, t))
}

func (m *Machine) readAll(r reading, t term, read func(reading, term) *act) []*act {
	parts := make([]*act, len(t.Args))
	for i := range parts {
		parts[i] = read(r, m.arg(t, i))
	}
	return parts
}

func (m *Machine) readIf(condition *node, then, otherwise func() *act) *act {
	switch truth, isKnown := truthOf(condition); {
	case !isKnown:
		a, b := then(), otherwise()
		return &act{kind: actIf, node: condition, parts: []*act{a, b}, isLabelling: a.isLabelling || b.isLabelling, isNaming: a.isNaming && b.isNaming}
	case truth:
		return then()
	}
	return otherwise()
}

func (m *Machine) readCase(r reading, t term, from int) *act {
	if from == len(t.Args) {
		return test(m.failure(noArm))
	}
	arm := m.arg(t, from)
	then := func() *act { return m.readBranch(r, m.arg(arm, 1)) }
	if arm.Args[0] == 0 {
		return then()
	}
	return m.readIf(m.value(r, m.arg(arm, 0)), then, func() *act { return m.readCase(r, t, from+1) })
}

func (m *Machine) readAssignment(r reading, name string, t term) *act {
	target := m.value(r, m.arg(t, 0))
	if target.op != opNext {
		return test(m.value(r, t))
	}
	kind, source := actAssignIn, m.value(r, m.arg(t, 1))
	if name == "=" {
		kind = actAssign
	} else if name == `\subseteq` {
		source = m.make(opSubsets, source)
	}
	// The second part is the formula as a test, and has its place.
	return &act{kind: kind, variable: target.variable, node: source, parts: []*act{test(m.value(r, t))}}
}

// readUnchanged gives the variables their values before it tests anything else.
func (m *Machine) readUnchanged(n *node) *act {
	var assignments, tests []*act
	var add func(n *node)
	add = func(n *node) {
		switch n.op {
		case opTuple:
			for _, part := range n.args {
				add(part)
			}
		case opCurrent:
			assignments = append(assignments, &act{kind: actAssign, variable: n.variable, node: n, parts: []*act{test(m.unchanged(n))}})
		default:
			tests = append(tests, test(m.unchanged(n)))
		}
	}
	add(n)
	return joined(actAll, append(assignments, tests...)...)
}
