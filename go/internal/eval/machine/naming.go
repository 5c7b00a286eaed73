package machine

import (
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/tree"
)

// A phase is how far the search for a step's action has come. docs/edges.md has the rule.
type phase int

const (
	// beforeNext is inside [][...]_vars, where Next itself is still to come.
	beforeNext phase = iota
	// searching goes through anything to the first operator with a prime.
	searching
	// descending goes on from there, only through \/, \E, LET and INSTANCE.
	descending
	settled
)

// A naming is the state of the search for a step's action, at the formula that is being read.
type naming struct {
	phase phase
	// isWrapped is set inside an operator that takes an action as an argument, until that is reached.
	isWrapped bool
	// within is the operator that was entered last. It is nil outside Next.
	within *callSite
}

// A callSite is one place where an operator that can name a step is entered.
type callSite struct {
	symbol    tree.SymbolID
	name      string
	arguments []operand
	written   []*node
	// action is the index in the tree's actions, or -1.
	action int
	// label is set once it is known, if it is the same for every step.
	label V
	// isFixed is set if all the arguments are constants.
	isFixed bool
	at      site
}

// blocked returns the naming inside a conjunction, an IF or the like. If an action has been found, it is now final.
func (n naming) blocked() naming {
	switch {
	case n.phase == beforeNext:
		n.phase = searching
	case n.phase == descending && !n.isWrapped:
		n.phase = settled
	}
	return n
}

// through returns the naming past \/ or \E.
func (n naming) through() naming {
	if n.phase == beforeNext {
		n.phase = searching
	}
	return n
}

func (n naming) unwrapped() naming {
	n = n.through()
	n.isWrapped = false
	return n
}

// intoParameter returns the naming within an argument.
func (m *Machine) intoParameter(n naming, t term) naming {
	switch {
	case n.phase == settled:
		return n
	case len(m.Listed) > 0:
		n.phase = searching
		return n
	case m.isAction(t, 0):
		return n.unwrapped()
	}
	return n.blocked()
}

// intoDefinition returns the naming within an operator. If the operator names the step, the result is within a new callSite.
func (m *Machine) intoDefinition(n naming, t term, c callee) naming {
	if n.phase == settled {
		return n
	}
	// An operator that comes as an argument is known by its own name.
	isPassed := t.scope.find(t.Symbol) != nil && m.isParameter[t.Symbol]
	symbol := t.Symbol
	if isPassed {
		symbol = c.id
	}
	body := term{m.tree.Node(c.Body), c.scope}
	isWrapper := slices.ContainsFunc(m.args(t), m.isActionArgument)
	isLambda := c.Name == "LAMBDA"
	switch {
	case slices.Contains(m.Listed, m.tree.Symbol(symbol).Name):
		return naming{phase: settled, within: m.newCallSite(symbol, t)}
	case (len(m.Listed) == 0 || n.phase == beforeNext) && (isPassed || !n.isWrapped) && !isLambda && !isWrapper &&
		!c.IsTheorem() && (m.hasPrime(t) || m.hasPrime(body)):
		if n.phase == beforeNext {
			return naming{phase: searching, within: m.newCallSite(symbol, t)}
		}
		return naming{phase: descending, within: m.newCallSite(symbol, t)}
	case len(m.Listed) > 0:
		n.phase = searching
		return n
	case isWrapper:
		n = n.through()
		n.isWrapped = true
		return n
	case isLambda && m.hasPrime(body):
		return n.unwrapped()
	}
	return n.blocked()
}

func (m *Machine) newCallSite(symbol tree.SymbolID, t term) *callSite {
	e := &callSite{symbol: symbol, name: "Next", isFixed: true, at: m.here}
	e.action = slices.IndexFunc(m.tree.Actions, func(a tree.Action) bool { return a.Symbol == symbol })
	if symbol == 0 {
		return e
	}
	e.name = m.tree.Symbol(symbol).Name
	for _, arg := range m.args(t) {
		if arg.written.Kind != tree.Operator && !m.isActionArgument(arg) {
			n := m.force(&arg)
			e.written = append(e.written, n)
			e.arguments, e.isFixed = append(e.arguments, m.operand(n, true)), e.isFixed && len(m.inputsOf(n)) == 0
		}
	}
	return e
}

func (m *Machine) isActionArgument(arg meaning) bool {
	if arg.written.Kind == tree.Operator {
		return m.hasPrime(arg.written)
	}
	return m.isAction(arg.written, 0)
}

var formulas = []string{
	"$DisjList", `\lor`, "$ConjList", `\land`, "$BoundedExists", "$BoundedForall", "=", `\in`, "=>", "UNCHANGED", "$AngleAct", "$SquareAct",
}

// isAction tells an action from a value such as x' + 1.
func (m *Machine) isAction(t term, depth int) bool {
	const maxDepth = 64
	if depth > maxDepth || !m.hasPrime(t) {
		return false
	}
	if inner, isUnfolded := m.unfold(t); isUnfolded {
		return m.isAction(inner, depth+1)
	}
	switch name := m.tree.Builtin(t.Node); name {
	case "$IfThenElse", "$Case", "$Pair":
		return slices.ContainsFunc(t.Args, func(id tree.NodeID) bool { return id != 0 && m.isAction(term{m.tree.Node(id), t.scope}, depth+1) })
	default:
		return slices.Contains(formulas, name)
	}
}
