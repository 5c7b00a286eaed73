package machine

import (
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/tree"
)

// A specification is the conjuncts of the config's SPECIFICATION. Fairness is left out, since it forbids no step.
type specification struct {
	initial []term
	next    term
	// assumed are the places of other liveness, such as <>[]P, which could forbid one in a roundabout way.
	assumed []tree.Place
}

// CheckSpecification refuses a conjunct of the config's SPECIFICATION that every engine would drop, though it forbids
// steps. It returns the places of the liveness conjuncts other than fairness. Its error is an *Error.
func CheckSpecification(t *tree.Tree) (assumed []tree.Place, err error) {
	if t.Specification != 0 {
		m := newMachine(t, heap.NewStore(t.Texts, t.KeysFirst), Options{})
		err = m.Guard(func() { assumed = m.readSpecification().assumed })
	}
	return assumed, err
}

func (m *Machine) readSpecification() (s specification) {
	m.eachConjunct(m.use(m.tree.Specification), func(part term) {
		action, isBoxed := m.boxedAction(part)
		switch {
		case isBoxed && s.next.Node == nil:
			s.next = m.arg(action, 0)
		case m.level(part) <= tree.StateLevel:
			s.initial = append(s.initial, part)
		case m.isLiveness(part, true, 0):
		case m.isLiveness(part, false, 0):
			s.assumed = append(s.assumed, part.Place)
		default:
			panic(&Error{Place: part.Place, Message: "this conjunct of " + m.tree.Symbol(m.tree.Specification).Name +
				" is not an initial predicate, its one [][Next]_vars or liveness, so TLC would ignore it and take steps that it forbids. " +
				"Make it a part of Init or Next, or name it in the config as a CONSTRAINT or, to check it, as a PROPERTY"})
		}
	})
	return s
}

// isLiveness reports whether a formula says only what happens in the end, or with isFairness whether it has only WF and SF.
func (m *Machine) isLiveness(t term, isFairness bool, depth int) bool {
	if depth > maxNesting {
		return false
	}
	if inner, isUnfolded := m.unfold(t); isUnfolded {
		return m.isLiveness(inner, isFairness, depth+1)
	}
	holdsOf := func(arg meaning) bool { return m.isLiveness(arg.written, isFairness, depth+1) }
	failsOf := func(arg meaning) bool { return !holdsOf(arg) }
	switch m.tree.Builtin(t.Node) {
	case "$WF", "$SF", "TRUE":
		return true
	case "<>", "~>":
		return !isFairness
	case "$ConjList", `\land`, "$BoundedForall", "$BoundedExists", "[]", "$Case":
		return !slices.ContainsFunc(m.args(t), failsOf)
	case "$IfThenElse", "=>":
		return !slices.ContainsFunc(m.args(t)[1:], failsOf)
	case "$Pair":
		return holdsOf(meaning{written: m.arg(t, 1)})
	case "$DisjList", `\lor`:
		return slices.ContainsFunc(m.args(t), holdsOf)
	case `\lnot`:
		return !isFairness && m.tree.Builtin(m.arg(t, 0).Node) == "[]"
	}
	// The config may have switched a definition off.
	truth, isKnown := truthOf(m.resolve(t))
	return isKnown && truth
}

// eachConjunct goes into the definitions and conjunctions of a temporal formula.
func (m *Machine) eachConjunct(t term, visit func(term)) {
	name := m.tree.Builtin(t.Node)
	if name == "$ConjList" || name == `\land` {
		for i := range t.Args {
			m.eachConjunct(m.arg(t, i), visit)
		}
		return
	}
	if inner, isUnfolded := m.unfold(t); isUnfolded && max(m.level(t), m.level(inner)) > tree.StateLevel {
		defer m.enter("")()
		m.eachConjunct(inner, visit)
		return
	}
	visit(t)
}

// boxedAction returns the [A]_v of [][A]_v.
func (m *Machine) boxedAction(t term) (term, bool) {
	if m.tree.Builtin(t.Node) != "[]" {
		return t, false
	}
	inner := m.arg(t, 0)
	return inner, m.tree.Builtin(inner.Node) == "$SquareAct"
}

// readProperty takes the parts that can be checked state by state or step by step.
func (m *Machine) readProperty(name string, property term) {
	m.eachConjunct(property, func(part term) {
		action, isBoxed := m.boxedAction(part)
		switch form := m.tree.Builtin(part.Node); {
		case isBoxed:
			m.StepProperties = append(m.StepProperties, m.formula(name, action))
		case form == "[]" && m.level(action) <= tree.StateLevel:
			m.Invariants = append(m.Invariants, m.formula(name, action))
		case m.level(part) <= tree.StateLevel:
			m.InitialProperties = append(m.InitialProperties, m.formula(name, part))
		case form == "$BoundedForall" && m.readInstances(name, part):
		case !slices.Contains(m.Temporal, name):
			m.Temporal = append(m.Temporal, name)
		}
	})
}

// readInstances takes an \A as the conjunction of its instances. It reports false unless the set is constant and small.
func (m *Machine) readInstances(name string, all term) bool {
	const maxInstances = 10_000
	groups := m.groups(all)
	return m.unrolled(m.domainOf(groups), maxInstances, func(element *node) {
		m.readProperty(name, term{m.arg(all, 0).Node, m.bindAll(all.scope, groups, element)})
	})
}
