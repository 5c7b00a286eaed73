package machine

import (
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
)

// strictOperators are those of the standard modules that take only values, with their numbers of arguments.
var strictOperators = map[string]int{
	"Naturals!+": 2, "Naturals!-": 2, "Naturals!*": 2, "Naturals!^": 2, "Naturals!%": 2, `Naturals!\div`: 2,
	"Naturals!<": 2, `Naturals!\leq`: 2, "Naturals!..": 2,
	"Sequences!Seq": 1, "Sequences!Len": 1, "Sequences!Head": 1, "Sequences!Tail": 1, "Sequences!Append": 2,
	`Sequences!\o`: 2, "Sequences!SubSeq": 3, "FiniteSets!Cardinality": 1, "FiniteSets!IsFiniteSet": 1,
	"TLC!:>": 2, "TLC!@@": 2, "TLC!Permutations": 1, "TLC!ToString": 1, "TLC!Assert": 2, "TLC!Print": 2,
}

// definedModules have definitions, or stand-ins within them, that say what their Java overrides do.
var definedModules = []string{
	"Bags", "BagsExt", "Bitwise", "Combinatorics", "DyadicRationals", "FiniteSetsExt", "Functions", "Graphs",
	"SequencesExt", "UndirectedGraphs",
}

// A signature is an operator's Module!Name and its number of arguments.
type signature struct {
	origin string
	arity  int
}

// applyLibrary is for an operator that TLC has in Java.
func (m *Machine) applyLibrary(c callee, args []meaning) *node {
	module, name, _ := strings.Cut(c.Origin, "!")
	if arity, isStrict := strictOperators[c.Origin]; isStrict && arity == len(args) {
		return m.make(op(name), m.resolveAll(args)...)
	}
	if n := m.applyDerived(c.Origin, args); n != nil {
		return n
	}
	if n := m.applyBags(c, args); n != nil {
		return n
	}
	if n := m.applyCommunity(c, args); n != nil {
		return n
	}
	if slices.Contains(definedModules, module) || c.Origin == "SVG!PointOnLine" && m.hasStandIn(c) {
		return m.simplified(shape{op: opForeign, message: c.Origin}, m.inline(c, args))
	}
	return m.leftToTLC(c.Origin)
}

// applyDerived returns nil for an operator that it does not know.
func (m *Machine) applyDerived(origin string, args []meaning) *node {
	arg := func(i int) *node { return m.force(&args[i]) }
	switch (signature{origin, len(args)}) {
	case signature{"Naturals!Nat", 0}, signature{"Integers!Int", 0}, signature{"TLC!Any", 0}:
		return m.named(origin[strings.Index(origin, "!")+1:])
	case signature{"Integers!-.", 1}:
		return m.make("-", m.constant(heap.SmallInt(0)), arg(0))
	case signature{"Naturals!>", 2}:
		return m.make("<", arg(1), arg(0))
	case signature{`Naturals!\geq`, 2}:
		return m.make(`\leq`, arg(1), arg(0))
	case signature{"TLC!PrintT", 1}:
		return m.make("Print", arg(0), m.constant(heap.True))
	case signature{"TLC!TLCEval", 1}, signature{"TLCExt!TLCCache", 2}, signature{"TLCExt!TLCEvalDefinition", 1}:
		return arg(0)
	case signature{"Sequences!SelectSeq", 2}:
		return m.fold(arg(0), m.constant(m.EmptySequence), func(kept, element *node) *node {
			return m.make(opIf, m.call(args[1], element), m.make("Append", kept, element), kept)
		})
	case signature{"TLC!SortSeq", 2}:
		a, b := m.newCell("a"), m.newCell("b")
		return m.intern(shape{op: opSort, cells: [2]*cell{a, b}}, arg(0), m.call(args[1], a.reference, b.reference))
	}
	return nil
}

func (m *Machine) fold(sequence, first *node, step func(result, element *node) *node) *node {
	result, element := m.newCell("result"), m.newCell("element")
	return m.intern(shape{op: opFold, cells: [2]*cell{result, element}}, sequence, step(result.reference, element.reference), first)
}
