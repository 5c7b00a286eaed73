package machine

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/tree"
)

// maxCalls bounds the depth of a recursion, and maxCallHeight the heights of its bodies together. Both are more than TLC's stack holds.
const maxCalls, maxCallHeight = 200_000, 1_200_000

// A procedure is a recursive operator or function. It cannot be inlined, so its arguments come as values.
type procedure struct {
	// cells are the parameters and then the names that the body binds. A call saves them.
	cells []*cell
	arity int
	body  *node
	// inputs are the variables and bound names that it reads from outside.
	inputs     []*node
	isResolved bool
	primed     *procedure
	run        *operand
}

type procedures struct {
	// building is the one whose body is being resolved.
	building *procedure
	// unfinished may call one another, so their inputs are found together.
	unfinished []*procedure
	known      map[instanceKey]*procedure
}

func (m *Machine) callRecursive(c callee, args []meaning) *node {
	var meanings strings.Builder
	m.identifyFree(&meanings, c)
	key, values := instanceKey{symbol: c.id, meanings: meanings.String()}, m.resolveAll(args)
	p := m.procedures.known[key]
	if p == nil {
		if m.procedures.known == nil {
			m.procedures.known = map[instanceKey]*procedure{}
		}
		p = &procedure{arity: len(args)}
		m.procedures.known[key] = p
		leave := m.enter(c.Name)
		m.define(p, func() *node {
			parameters := make([]meaning, len(args))
			for i := range parameters[:min(len(args), len(c.Params))] {
				parameter := m.newCell(m.tree.Symbol(c.Params[i]).Name)
				parameter.parameterOf, parameters[i].node = p, parameter.reference
			}
			return m.resolve(m.body(c, parameters))
		})
		leave()
	}
	if len(values) != p.arity {
		return m.failure("this operator has another number of parameters")
	}
	return m.intern(shape{op: opCall, callee: p}, values...)
}

func (m *Machine) resolveRecursiveFunction(t term) *node {
	groups, p := m.groups(t), &procedure{arity: 1}
	key := m.cellFor(groups...)
	f := m.intern(shape{op: opFunction, cells: [2]*cell{key}, isRecursive: true},
		m.domainOf(groups), m.intern(shape{op: opCall, callee: p}, key.reference))
	m.define(p, func() *node {
		s := m.bindAll(t.scope.with(t.Binders[0].Names[0], meaning{node: f}), groups, m.cellFor(groups...).reference)
		// The body may list the whole function, which rebinds key while an outer listing still needs it. So each call saves it.
		p.cells = append(p.cells, key)
		return m.resolve(term{m.tree.Node(t.Args[0]), s})
	})
	return f
}

func (m *Machine) define(p *procedure, resolveBody func() *node) {
	all := &m.procedures
	outer := all.building
	all.building, all.unfinished = p, append(all.unfinished, p)
	p.body = resolveBody()
	p.isResolved = true
	all.building = outer
	if outer == nil {
		m.findInputsOfProcedures(all.unfinished)
		all.unfinished = nil
	}
}

func (m *Machine) findInputsOfProcedures(all []*procedure) {
	for isGrowing := true; isGrowing; {
		isGrowing = false
		guesses := map[*node][]*node{}
		var guess func(n *node) []*node
		guess = func(n *node) []*node {
			if !n.hasCall || n.isAnalysed {
				return m.inputsOf(n)
			}
			if _, isGuessed := guesses[n]; !isGuessed {
				guesses[n] = m.findInputs(n, guess)
			}
			return guesses[n]
		}
		for _, p := range all {
			inputs := m.roots(slices.Concat(p.inputs, unbind(guess(p.body), p.cells[:p.arity])))
			isGrowing = isGrowing || len(inputs) > len(p.inputs)
			p.inputs = inputs
		}
	}
}

// primeProcedure shares the cells, which is safe since each call saves them.
func (m *Machine) primeProcedure(p *procedure) *procedure {
	if p.primed == nil {
		p.primed = &procedure{arity: p.arity, cells: p.cells}
		m.define(p.primed, func() *node { return m.prime(p.body) })
	}
	return p.primed
}

// calls keeps the cells of the procedures that are active.
type calls struct {
	active []*procedure
	saved  []argument
	height int
}

// An argument that has no value has an error, which counts only if it is used.
type argument struct {
	value V
	err   *Error
}

func (c *calls) enter(p *procedure) {
	c.active, c.height = append(c.active, p), c.height+p.body.height
	for _, own := range p.cells {
		c.saved = append(c.saved, argument{own.value, own.err})
	}
}

func (c *calls) leave() {
	p := c.active[len(c.active)-1]
	start := len(c.saved) - len(p.cells)
	for i, own := range p.cells {
		own.value, own.err = c.saved[start+i].value, c.saved[start+i].err
	}
	c.active, c.saved, c.height = c.active[:len(c.active)-1], c.saved[:start], c.height-p.body.height
}

func (m *Machine) compileCall(n *node, args []operand) func() V {
	p := n.callee
	return func() V {
		var few [4]argument
		given := few[:0]
		for _, arg := range args {
			given = append(given, m.argumentOf(arg))
		}
		if p.run == nil {
			run := m.operand(p.body, true)
			p.run = &run
		}
		if len(m.calls.active) == maxCalls || m.calls.height > maxCallHeight {
			m.endRecursion(n)
		}
		m.checkStop()
		m.calls.enter(p)
		for i, arg := range given {
			p.cells[i].value, p.cells[i].err = arg.value, arg.err
		}
		result := p.run.get()
		m.calls.leave()
		return result
	}
}

func (m *Machine) endRecursion(call *node) {
	if givesFunctionOfCalls(call.callee.body) {
		// All of such a function is computed, though the one value that is needed might do without the rest.
		m.isFatal = true
		m.unsupported(call, "a recursive definition whose result is a function that depends on itself")
	}
	m.exhaust(call.at, fmt.Sprintf("a recursion is more than %d calls deep; look for a recursive definition that never ends", len(m.calls.active)))
}

func givesFunctionOfCalls(n *node) bool {
	if n.op == opIf {
		return givesFunctionOfCalls(n.args[1]) || givesFunctionOfCalls(n.args[2])
	}
	return n.op == opFunction && n.hasCall
}

func (m *Machine) argumentOf(o operand) (a argument) {
	a.value = *o.known
	if a.value == heap.None {
		a.err = m.try(func() { a.value = o.compute() })
	}
	return a
}

// isFunctionForm reports whether a term writes a function out, with a body for each key.
func (m *Machine) isFunctionForm(n *tree.Node) bool {
	return slices.Contains([]string{"$FcnConstructor", "$NonRecursiveFcnSpec", "$RecursiveFcnSpec"}, m.tree.Builtin(n))
}
