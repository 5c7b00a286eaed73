package machine

import (
	"encoding/binary"
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/tree"
)

// An op is what a node does. Those of TLA+ and its standard modules have their own names.
type op string

const (
	opConstant op = "constant"
	// opCurrent and opNext are a variable, and opBound is a bound name.
	opCurrent op = "current"
	opNext    op = "next"
	opBound   op = "bound"

	// These bind a cell. Their arguments are the set and the body.
	opAll      op = `\A`
	opExists   op = `\E`
	opChoose   op = "CHOOSE"
	opFilter   op = "filter"
	opMap      op = "map"
	opFunction op = "function"
	// opFold binds two: the result so far and an element. Its arguments are a sequence, the body and the first result.
	opFold op = "fold"
	// opSort binds two elements. Its arguments are a sequence, and whether the first goes before the second.
	opSort op = "SortSeq"

	opAnd      op = `/\`
	opOr       op = `\/`
	opNot      op = "~"
	opIf       op = "IF"
	opEqual    op = "="
	opIn       op = `\in`
	opApply    op = "apply"
	opSet      op = "set"
	opTuple    op = "tuple"
	opRecord   op = "record"
	opProduct  op = "product"
	opSubsets  op = "SUBSET"
	opRange    op = ".."
	opUnion    op = `\union`
	opFlatten  op = "UNION"
	opDomain   op = "DOMAIN"
	opElements op = "SetToSeq"
	// opExcept has a function, and then keys and values in turn.
	opExcept op = "EXCEPT"

	opCall    op = "call"
	opEnabled op = "ENABLED"
	// opForeign is the definition of an operator that TLC has in Java. It need not be executable.
	opForeign op = "foreign"
	// opFail and opUnsupported have a message.
	opFail        op = "fail"
	opUnsupported op = "unsupported"
)

// A cell holds a bound name's value.
type cell struct {
	value V
	// err is why an argument of a recursive operator has no value.
	err  *Error
	name string
	// parameterOf is set for such an argument.
	parameterOf *procedure
	reference   *node
}

// A shape is all of a node but its arguments.
type shape struct {
	op op
	// value is that of a constant, or the domain of a record.
	value    V
	variable int
	cells    [2]*cell
	message  string
	callee   *procedure
	enabled  *enabledAction
	// isRecursive marks a function that must not be tabulated.
	isRecursive bool
}

// A node is an expression whose definitions are all inlined.
type node struct {
	shape
	args []*node
	at   site
	id   uint32

	// cost guesses at the work of one evaluation.
	cost int
	// height is that of its tree, which bounds the frames that it takes on Go's stack.
	height   int
	isShared bool
	hasCall  bool
	analysis
	primed            *node
	compiled, probing *operand
	tester            func(V) bool
}

type nodeKey struct {
	shape
	args string
	at   site
}

// A builder keeps what resolving has made.
type builder struct {
	nodes       map[nodeKey]*node
	instances   map[instanceKey]*node
	variables   map[tree.SymbolID]int
	isParameter map[tree.SymbolID]bool
	// here is the place of what is being resolved.
	here site
	// nesting counts the definitions that are being inlined, and copies how often unrolling repeats what is being resolved.
	nesting, copies int
	procedures      procedures
	compiledActs    int
}

func newBuilder(t *tree.Tree) builder {
	b := builder{nodes: map[nodeKey]*node{}, instances: map[instanceKey]*node{}, variables: map[tree.SymbolID]int{}, copies: 1}
	for i, symbol := range t.Variables {
		b.variables[symbol] = i
	}
	b.isParameter = map[tree.SymbolID]bool{}
	for _, symbol := range t.Symbols {
		for _, parameter := range symbol.Params {
			b.isParameter[parameter] = true
		}
	}
	return b
}

const (
	maxNodes = 2_000_000
	// These two keep Go's stack, whose overflow cannot be caught, under 512 MiB.
	maxHeight, maxActs = 100_000, 1_000_000

	loopFactor = 6
	maxCost    = 1 << 20
)

// intern returns the one node of a shape with these arguments.
func (m *Machine) intern(s shape, args ...*node) *node {
	key := nodeKey{shape: s, args: idsOf(args)}
	if m.IsPrecise && (len(args) > 0 || s.op == opNext) {
		key.at = m.here
	}
	if n := m.nodes[key]; n != nil {
		n.isShared = true
		return n
	}
	n := &node{shape: s, args: slices.Clone(args), at: m.here, id: uint32(len(m.nodes)), hasCall: s.op == opCall}
	for _, arg := range args {
		n.cost, n.hasCall, n.height = n.cost+arg.cost, n.hasCall || arg.hasCall, max(n.height, arg.height+1)
	}
	m.limitSize(len(m.nodes) < maxNodes && n.height < maxHeight)
	n.cost = min(ownCost(n), maxCost)
	m.nodes[key] = n
	return n
}

func (m *Machine) limitSize(fits bool) {
	if !fits {
		m.isFatal = true
		panic(m.here.error(Unsupported, "a spec that is so large once its definitions are inlined"))
	}
}

func idsOf(nodes []*node) string {
	ids := make([]byte, 0, 4*len(nodes))
	for _, n := range nodes {
		ids = binary.LittleEndian.AppendUint32(ids, n.id)
	}
	return string(ids)
}

// ownCost adds to the cost of a node's arguments. The unit is about that of comparing two values.
func ownCost(n *node) int {
	switch n.op {
	case opConstant, opCurrent, opNext, opBound:
		return 0
	case opAll, opExists, opChoose, opFilter, opMap, opFunction, opFold, opSort:
		return n.cost + loopFactor*(n.args[1].cost+2)
	case opCall, opEnabled:
		return n.cost + 100
	case opAnd, opOr, opNot, opIf, opEqual, opApply, "+", "-", "*", "%", `\div`, "<", `\leq`, "Len", "Head", "Cardinality":
		return n.cost + 1
	}
	return n.cost + 8
}

func (m *Machine) constant(v V) *node { return m.intern(shape{op: opConstant, value: v}) }

func (m *Machine) failure(format string, values ...*node) *node {
	return m.intern(shape{op: opFail, message: format}, values...)
}

func (m *Machine) leftToTLC(what string) *node {
	// The argument keeps two places apart.
	return m.intern(shape{op: opUnsupported, message: what}, m.constant(m.Int(m.here.place.Line)))
}

func (m *Machine) newCell(name string) *cell {
	c := &cell{name: name}
	c.reference = m.intern(shape{op: opBound, cells: [2]*cell{c}})
	if p := m.procedures.building; p != nil {
		p.cells = append(p.cells, c)
	}
	return c
}

func (m *Machine) binding(o op, c *cell, set, body *node) *node {
	return m.intern(shape{op: o, cells: [2]*cell{c}}, set, body)
}

// make returns a node, or a simpler one that is equal to it.
func (m *Machine) make(o op, args ...*node) *node { return m.simplified(shape{op: o}, args...) }

func (m *Machine) simplified(s shape, args ...*node) *node {
	switch s.op {
	case opAnd, opOr:
		return m.junction(s.op, args)
	case opIf:
		if truth, isKnown := truthOf(args[0]); isKnown {
			return map[bool]*node{true: args[1], false: args[2]}[truth]
		}
	}
	n := m.intern(s, args...)
	const maxFoldedCost = 400
	if n.cost <= maxFoldedCost && isFoldable(s.op) {
		if v, isKnown := m.valueOf(n); isKnown && !m.IsSet(v) {
			return m.constant(v)
		}
	}
	return n
}

// isFoldable says what constant folding may replace. Effects must stay, and so must sets: a test of membership uses how they are written.
func isFoldable(o op) bool {
	switch o {
	case opFail, opUnsupported, opFunction, opFilter, opMap, opSubsets, opProduct, opRange, opUnion, opFlatten, opCall, opEnabled,
		"->", "Seq", "Print", "Assert":
		return false
	}
	return true
}

func truthOf(n *node) (truth, isKnown bool) {
	return n.value == heap.True, n.op == opConstant && (n.value == heap.True || n.value == heap.False)
}

// junction leaves out the neutral parts, and those after a part that decides.
func (m *Machine) junction(o op, args []*node) *node {
	var parts []*node
	for _, arg := range args {
		truth, isKnown := truthOf(arg)
		if isKnown && truth == (o == opAnd) {
			continue
		}
		if parts = append(parts, arg); isKnown {
			break
		}
	}
	switch {
	case len(parts) == 0:
		return m.constant(heap.Bool(o == opAnd))
	case len(parts) == 1 && isBoolean(parts[0]):
		return parts[0]
	}
	return m.intern(shape{op: o}, parts...)
}

func isBoolean(n *node) bool {
	_, isKnown := truthOf(n)
	return isKnown || slices.Contains([]op{opAnd, opOr, opNot, opEqual, opIn, opAll, opExists, "<", `\leq`}, n.op)
}

// valueOf returns the value of a node that depends on nothing, unless it has none.
func (m *Machine) valueOf(n *node) (v V, isKnown bool) {
	if n.op == opConstant {
		return n.value, true
	}
	if n.hasCall && m.procedures.building != nil || len(m.inputsOf(n)) > 0 {
		return heap.None, false
	}
	o := m.operand(n, true)
	err := m.try(func() { v = o.get() })
	return v, err == nil
}
