package machine

import (
	"strconv"
	"strings"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/tree"
)

// applyCommunity is for the primitives of the stand-ins in spec/community, which have the prefix Tlacover, and for the
// overrides themselves, whose bodies lack stand-ins in a tree that an older release has stored. It returns nil for the rest.
func (m *Machine) applyCommunity(c callee, args []meaning) *node {
	arg := func(i int) *node { return m.force(&args[i]) }
	elementLast := func(result, element *node) *node { return m.call(args[0], result, element) }
	switch s := (signature{strings.TrimPrefix(c.Origin, "Tlacover"), len(args)}); s {
	case signature{"Folds!Listed", 1}, signature{"SequencesExt!SetToSeq", 1}:
		return m.inOrderOfChoice(arg(0))
	case signature{"Folds!FoldOver", 3}, signature{"SequencesExt!FoldLeft", 3}:
		return m.fold(arg(2), arg(1), elementLast)
	case signature{"BagsExt!FoldBag", 3}:
		return m.foldBag(elementLast, arg(1), &args[2])
	case signature{"FiniteSetsExt!kSubset", 2}:
		return m.intern(shape{op: opKSubsets}, arg(0), arg(1))
	case signature{"SequencesExt!ReplaceAllSubSeqsApplies", 3}:
		return m.primitive(areStrings, arg(0), arg(1), arg(2))
	case signature{"Bitwise!And", 4}, signature{"Bitwise!Or", 4}, signature{"Bitwise!Xor", 4}, signature{"Bitwise!shiftR", 2}:
		return m.primitive(primitive(s.origin), arg(0), arg(1))
	case signature{"FiniteSetsExt!FoldSet", 3}:
		return m.foldSet(arg(2), arg(1), func(result, element *node) *node { return m.call(args[0], element, result) })
	case signature{"Functions!FoldFunction", 3}, signature{"SequencesExt!FoldSeq", 3}:
		return m.foldFunction(args[0], arg(1), arg(2), m.make(opDomain, arg(2)))
	case signature{"Functions!FoldFunctionOnSet", 4}:
		return m.foldFunction(args[0], arg(1), arg(2), arg(3))
	case signature{"SequencesExt!SelectInSubSeq", 4}, signature{"SequencesExt!SelectLastInSubSeq", 4}:
		if m.hasStandIn(c) {
			return nil
		}
		// Their definitions count from the start of the part, and their overrides from that of the whole.
		index, zero, one := m.inline(c, args), m.constant(heap.SmallInt(0)), m.constant(heap.SmallInt(1))
		return m.make(opIf, m.make(opEqual, index, zero), zero, m.make("+", index, m.make("-", arg(1), one)))
	}
	return nil
}

func (m *Machine) foldFunction(operator meaning, first, f, keys *node) *node {
	return m.foldSet(keys, first, func(result, key *node) *node { return m.call(operator, m.make(opApply, f, key), result) })
}

func (m *Machine) foldSet(set, first *node, step func(result, element *node) *node) *node {
	result, whole := m.fold(m.inOrderOfChoice(set), first, step), set
	for whole.op == opFilter || whole.op == `\` || whole.op == `\intersect` {
		whole = whole.args[0]
	}
	if whole == set || !isKSubsets(whole) {
		return result
	}
	// A part of a kSubset keeps its order in the override, until TLC happens to list it.
	return m.primitive(sameInBothOrders, result, m.fold(m.primitive(byLastElements, set), first, step))
}

// isKSubsets reports whether a set may come straight from kSubset, whose value TLC does not sort.
func isKSubsets(set *node) bool {
	switch set.op {
	case opIf:
		return isKSubsets(set.args[1]) || isKSubsets(set.args[2])
	case opApply:
		return set.args[0].op == opFunction && set.args[0].args[1].op == opKSubsets
	}
	return set.op == opKSubsets
}

// inOrderOfChoice returns a set's elements, in the order in which TLC's CHOOSE tries them.
func (m *Machine) inOrderOfChoice(set *node) *node {
	switch {
	case !isKSubsets(set):
		return m.make(opElements, set)
	case set.op == opIf:
		return m.make(opIf, set.args[0], m.inOrderOfChoice(set.args[1]), m.inOrderOfChoice(set.args[2]))
	}
	return m.primitive(byLastElements, set)
}

// chooseListed is CHOOSE for a set that TLC does not go through in the order of values.
func (m *Machine) chooseListed(c *cell, set, test *node) *node {
	found, none := m.newCell("found"), m.constant(m.EmptySequence)
	isFirst := m.make(opAnd, m.make(opEqual, found.reference, none), test)
	step := m.make(opIf, isFirst, m.make(opTuple, c.reference), found.reference)
	first := m.intern(shape{op: opFold, cells: [2]*cell{found, c}}, m.inOrderOfChoice(set), step, none)
	return m.make(opIf, m.make(opEqual, first, none), m.failure("no element of %s meets the condition of this CHOOSE", set), m.make("Head", first))
}

// isTakenAsOverride reports whether applyCommunity takes a definition that TLC evaluates as it is written.
func (m *Machine) isTakenAsOverride(c callee) bool {
	if c.Origin == "TlacoverFiniteSetsExt!FoldSet" || c.Origin == "TlacoverFunctions!FoldFunctionOnSet" {
		return true
	}
	// In a tree that an older release has stored, this has no stand-in, and is too slow.
	return c.Origin == "SequencesExt!SetToSeq" && len(c.Params) == 1 &&
		m.outline(m.ownBody(c)) == "$BoundedChoose $SetOfFcns .. 1 Cardinality S S IsInjective f"
}

// outline returns the names and numbers in an expression, each operator before its arguments.
func (m *Machine) outline(n *tree.Node) string {
	if n.Kind != tree.Apply {
		return strconv.Itoa(int(n.Number))
	}
	text := m.tree.Symbol(n.Symbol).Name
	for _, binder := range n.Binders {
		if binder.Set != 0 {
			text += " " + m.outline(m.tree.Node(binder.Set))
		}
	}
	for _, arg := range n.Args {
		if arg != 0 {
			text += " " + m.outline(m.tree.Node(arg))
		}
	}
	return text
}

// hasStandIn is for operators whose own definitions do not start with IF.
func (m *Machine) hasStandIn(c callee) bool { return m.tree.Builtin(m.ownBody(c)) == "$IfThenElse" }

// ownBody returns a definition's body as its own module has it.
func (m *Machine) ownBody(c callee) *tree.Node {
	body := m.tree.Node(c.Body)
	for body.Kind == tree.Instance {
		body = m.tree.Node(body.Args[len(body.Names)])
	}
	return body
}
