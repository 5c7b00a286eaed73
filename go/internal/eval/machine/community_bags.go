package machine

import (
	"strings"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/tree"
)

// applyBags is for the operators of Bags whose Java differs from their definitions where a count is not positive.
// It returns nil for the rest.
func (m *Machine) applyBags(c callee, args []meaning) *node {
	arg := func(i int) *node { return m.force(&args[i]) }
	zero := m.constant(heap.SmallInt(0))
	switch (signature{c.Origin, len(args)}) {
	case signature{"Bags!CopiesIn", 2}:
		return m.copiesIn(arg(0), arg(1))
	case signature{"Bags!BagIn", 2}:
		return m.make("<", zero, m.copiesIn(arg(0), arg(1)))
	case signature{`Bags!\sqsubseteq`, 2}:
		e := m.newCell("element")
		return m.binding(opAll, e, m.make(opDomain, arg(0)), m.make(`\leq`, m.make(opApply, arg(0), e.reference), m.copiesIn(e.reference, arg(1))))
	case signature{`Bags!\oplus`, 2}:
		return m.inline(c, []meaning{{node: m.primitive(asBag, arg(0))}, {node: m.primitive(asBag, arg(1))}})
	case signature{"Bags!BagCardinality", 1}:
		return m.sum(m.make(opDomain, m.primitive(asBag, arg(0))), func(e *node) *node { return m.make(opApply, arg(0), e) })
	case signature{"Bags!BagUnion", 1}:
		bag, e := m.newCell("bag"), m.newCell("element")
		elements := m.make(opFlatten, m.binding(opMap, bag, arg(0), m.make(opDomain, bag.reference)))
		return m.binding(opFunction, e, elements, m.sum(arg(0), func(b *node) *node { return m.copiesIn(e.reference, b) }))
	}
	return nil
}

func (m *Machine) copiesIn(element, bag *node) *node {
	return m.make(opIf, m.make(opIn, element, m.make(opDomain, bag)), m.make(opApply, bag, element), m.constant(heap.SmallInt(0)))
}

func (m *Machine) sum(set *node, part func(element *node) *node) *node {
	return m.fold(m.make(opElements, set), m.constant(heap.SmallInt(0)), func(total, element *node) *node {
		return m.make("+", total, part(element))
	})
}

// foldBag goes through a bag in the order in which TLC holds it, as the override does. That is the order in which @@ or (+)
// has built it, until something sorts it in place. Where that is in doubt, both orders must give one result.
func (m *Machine) foldBag(step func(result, element *node) *node, first *node, written *meaning) *node {
	bag := m.force(written)
	foldIn := func(order *node) *node {
		return m.fold(order, first, func(outer, element *node) *node {
			copies := m.make(opRange, m.constant(heap.SmallInt(1)), m.make(opApply, m.primitive(asBag, bag), element))
			return m.fold(m.make(opElements, copies), outer, func(result, _ *node) *node { return step(result, element) })
		})
	}
	sorted := m.make(opElements, m.make(opDomain, bag))
	if written.written.Node != nil && m.isSorted(written.written, 0) {
		return foldIn(sorted)
	}
	order, isCertain := m.primitive(reversed, sorted), false
	if written.written.Node != nil {
		order, isCertain = m.orderAsBuilt(written.written, 0)
	}
	if isCertain {
		return foldIn(order)
	}
	return m.primitive(sameInBothOrders, foldIn(sorted), foldIn(order))
}

// maxBagDepth bounds how far the making of a bag is followed.
const maxBagDepth = 40

// orderAsBuilt returns a bag's elements as @@ and (+) have put them together. Parts that it cannot follow are taken backwards.
func (m *Machine) orderAsBuilt(t term, depth int) (order *node, isCertain bool) {
	if origin := m.originOf(t); (origin == "TLC!@@" || origin == `Bags!\oplus`) && len(t.Args) == 2 {
		left, isLeftCertain := m.orderAsBuilt(m.arg(t, 0), depth)
		right, isRightCertain := m.orderAsBuilt(m.arg(t, 1), depth)
		return m.primitive(distinct, m.make(`\o`, left, right)), isLeftCertain && isRightCertain
	}
	if inner, isUnfolded := m.unfoldOnce(t, depth); isUnfolded && !m.isSorted(t, 0) {
		// What a spec has given a name may have been sorted by another use.
		order, isCertain = m.orderAsBuilt(inner, depth+1)
		return order, isCertain && strings.TrimPrefix(t.Module, "Tlacover") == "BagsExt"
	}
	sorted := m.make(opElements, m.make(opDomain, m.resolve(t)))
	if m.isSorted(t, 0) {
		return sorted, true
	}
	return m.primitive(reversed, sorted), false
}

// isSorted reports whether TLC is sure to hold a function in the order of its keys.
func (m *Machine) isSorted(t term, depth int) bool {
	switch m.tree.Builtin(t.Node) + m.originOf(t) {
	case "$FcnConstructor", "$RcdConstructor", "$Tuple", "TLC!:>", "Bags!SetToBag", "Bags!EmptyBag":
		return true
	case "$Except", `Bags!\ominus`:
		return m.isSorted(m.arg(t, 0), depth)
	case "$IfThenElse":
		return m.isSorted(m.arg(t, 1), depth+maxBagDepth/8) && m.isSorted(m.arg(t, 2), depth+maxBagDepth/8)
	}
	if inner, isUnfolded := m.unfoldOnce(t, depth); isUnfolded {
		return m.isSorted(inner, depth+1)
	}
	// TLC has sorted all of a state, to take its fingerprint.
	n := m.resolve(t)
	for n.op == opApply {
		n = n.args[0]
	}
	return n.op == opCurrent
}

func (m *Machine) unfoldOnce(t term, depth int) (term, bool) {
	if depth >= maxBagDepth || t.Kind == tree.Apply && m.tree.Symbol(t.Symbol).IsRecursive {
		return t, false
	}
	return m.unfold(t)
}

// originOf returns Module!Name for a use of an operator that TLC has in Java, or else "".
func (m *Machine) originOf(t term) string {
	if t.Kind == tree.Apply {
		if c := m.lookUp(t.Symbol, t.scope); c.meant == nil && c.Java {
			return c.Origin
		}
	}
	return ""
}
