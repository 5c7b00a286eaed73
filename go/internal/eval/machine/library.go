package machine

import (
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
)

// libraryOperators are built in even where TLC would take their definitions, which are too slow.
var libraryOperators = map[string]op{"SequencesExt!SetToSeq": opElements}

// strictOperators are those of the standard modules that take only values, with their numbers of arguments.
var strictOperators = map[string]int{
	"Naturals!+": 2, "Naturals!-": 2, "Naturals!*": 2, "Naturals!^": 2, "Naturals!%": 2, `Naturals!\div`: 2,
	"Naturals!<": 2, `Naturals!\leq`: 2, "Naturals!..": 2,
	"Sequences!Seq": 1, "Sequences!Len": 1, "Sequences!Head": 1, "Sequences!Tail": 1, "Sequences!Append": 2,
	`Sequences!\o`: 2, "Sequences!SubSeq": 3, "FiniteSets!Cardinality": 1, "FiniteSets!IsFiniteSet": 1,
	"TLC!:>": 2, "TLC!@@": 2, "TLC!Permutations": 1, "TLC!ToString": 1, "TLC!Assert": 2, "TLC!Print": 2,
}

// definedModules have Java overrides only for speed, so their definitions say what those do.
var definedModules = []string{
	"Bags", "BagsExt", "Bitwise", "Combinatorics", "DyadicRationals", "FiniteSetsExt", "Functions", "Graphs",
	"SequencesExt", "UndirectedGraphs",
}

// applyLibrary is for an operator that TLC has in Java.
func (m *Machine) applyLibrary(c callee, args []meaning) *node {
	module, name, _ := strings.Cut(c.Origin, "!")
	if o := libraryOperators[c.Origin]; o != "" && len(args) == 1 {
		return m.make(o, m.resolveAll(args)...)
	}
	if arity, isStrict := strictOperators[c.Origin]; isStrict && arity == len(args) {
		return m.make(op(name), m.resolveAll(args)...)
	}
	if n := m.applyDerived(c.Origin, args); n != nil {
		return n
	}
	if (c.Origin == "SequencesExt!SelectInSubSeq" || c.Origin == "SequencesExt!SelectLastInSubSeq") && len(args) == 4 {
		// Their definitions count from the start of the part, and their Java overrides from that of the whole.
		index, zero, one := m.inline(c, args), m.constant(heap.SmallInt(0)), m.constant(heap.SmallInt(1))
		return m.make(opIf, m.make(opEqual, index, zero), zero, m.make("+", index, m.make("-", m.force(&args[1]), one)))
	}
	if slices.Contains(definedModules, module) {
		return m.simplified(shape{op: opForeign, message: c.Origin}, m.inline(c, args))
	}
	return m.refusal(c.Origin)
}

// applyDerived returns nil for an operator that it does not know.
func (m *Machine) applyDerived(origin string, args []meaning) *node {
	arg := func(i int) *node { return m.force(&args[i]) }
	type signature struct {
		origin string
		arity  int
	}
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
	// The definitions of these leave the order open, and their Java overrides go from the first element.
	case signature{"FiniteSetsExt!FoldSet", 3}:
		return m.fold(m.make(opElements, arg(2)), arg(1), func(result, element *node) *node { return m.call(args[0], element, result) })
	case signature{"Functions!FoldFunction", 3}, signature{"SequencesExt!FoldSeq", 3}:
		return m.foldFunction(args[0], arg(1), arg(2), m.make(opDomain, arg(2)))
	case signature{"Functions!FoldFunctionOnSet", 4}:
		return m.foldFunction(args[0], arg(1), arg(2), arg(3))
	case signature{"BagsExt!FoldBag", 3}:
		return m.fold(m.make(opElements, m.make(opDomain, arg(2))), arg(1), func(outer, element *node) *node {
			copies := m.make(opRange, m.constant(heap.SmallInt(1)), m.make(opApply, arg(2), element))
			return m.fold(m.make(opElements, copies), outer, func(result, _ *node) *node { return m.call(args[0], result, element) })
		})
	case signature{"SequencesExt!FoldLeft", 3}:
		return m.fold(arg(2), arg(1), func(result, element *node) *node { return m.call(args[0], result, element) })
	}
	return nil
}

func (m *Machine) fold(sequence, first *node, step func(result, element *node) *node) *node {
	result, element := m.newCell("result"), m.newCell("element")
	return m.intern(shape{op: opFold, cells: [2]*cell{result, element}}, sequence, step(result.reference, element.reference), first)
}

func (m *Machine) foldFunction(operator meaning, first, f, keys *node) *node {
	return m.fold(m.make(opElements, keys), first, func(result, key *node) *node {
		return m.call(operator, m.make(opApply, f, key), result)
	})
}
