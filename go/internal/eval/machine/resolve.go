package machine

import (
	"fmt"
	"strings"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/tree"
)

// resolve returns the node for an expression.
func (m *Machine) resolve(t term) *node {
	outer := m.here.place
	if t.Line > 0 {
		m.here.place = t.Place
	}
	n := m.resolveHere(t)
	m.here.place = outer
	return n
}

func (m *Machine) resolveHere(t term) *node {
	switch t.Kind {
	case tree.Number:
		return m.constant(m.Int(int(t.Number)))
	case tree.Boolean:
		return m.constant(heap.Bool(t.Number != 0))
	case tree.String, tree.Model:
		return m.constant(m.Text(t.Text, t.Kind == tree.Model))
	case tree.Set:
		return m.make(opSet, m.resolveAll(m.args(t))...)
	case tree.Instance:
		return m.resolve(m.inside(t))
	case tree.Old:
		if old := t.scope.find(t.Symbol); old != nil {
			return old.node
		}
	case tree.Apply:
		if name := m.tree.Builtin(t.Node); strings.HasPrefix(name, "$") || name == "ENABLED" {
			return m.resolveForm(name, t)
		}
		return m.apply(m.lookUp(t.Symbol, t.scope), m.args(t))
	case tree.Other:
		return m.leftToTLC(t.Text)
	}
	return m.failure("this is no value")
}

func (m *Machine) force(meant *meaning) *node {
	if meant.node == nil {
		meant.node = m.resolve(meant.written)
	} else {
		meant.node.isShared = true
	}
	return meant.node
}

func (m *Machine) resolveAll(args []meaning) []*node {
	nodes := make([]*node, len(args))
	for i := range args {
		nodes[i] = m.force(&args[i])
	}
	return nodes
}

// apply returns the node for an operator with its arguments.
func (m *Machine) apply(c callee, args []meaning) *node {
	switch {
	case c.meant != nil:
		return m.force(c.meant)
	case c.Kind == tree.Builtin:
		return m.applyBuiltin(c.Name, m.resolveAll(args))
	case c.Kind == tree.Value:
		return m.resolve(term{Node: m.tree.Node(c.Body)})
	case c.isInlined() && !m.isTakenAsOverride(c):
		return m.inline(c, args)
	case c.Kind == tree.Definition:
		return m.applyLibrary(c, args)
	}
	if variable, isVariable := m.variables[c.id]; isVariable {
		return m.intern(shape{op: opCurrent, variable: variable})
	}
	return m.failure(percents.Replace(c.Name) + " has no value")
}

// call applies an operator that was passed as an argument.
func (m *Machine) call(operator meaning, args ...*node) *node {
	if operator.written.Node == nil || operator.written.Kind != tree.Operator {
		return m.failure("this is no operator")
	}
	meanings := make([]meaning, len(args))
	for i, arg := range args {
		meanings[i].node = arg
	}
	return m.apply(m.lookUp(operator.written.Symbol, operator.written.scope), meanings)
}

// An instanceKey tells apart the uses of a definition that may give different nodes.
type instanceKey struct {
	symbol tree.SymbolID
	// meanings are those of its parameters and free names.
	meanings string
	// within owns the cells that are made, and saves them when it is entered again.
	within *procedure
	at     site
}

func (m *Machine) inline(c callee, args []meaning) *node {
	if c.IsRecursive {
		return m.callRecursive(c, args)
	}
	var meanings strings.Builder
	for i := range args {
		m.identify(&meanings, &args[i])
	}
	key := m.instanceKey(c, &meanings)
	n := m.instances[key]
	if n != nil {
		n.isShared = true
		return n
	}
	leave := m.enter(c.Name)
	n = m.resolve(m.body(c, args))
	leave()
	m.instances[key] = n
	return n
}

func (m *Machine) instanceKey(c callee, meanings *strings.Builder) instanceKey {
	m.identifyFree(meanings, c)
	key := instanceKey{symbol: c.id, meanings: meanings.String(), within: m.procedures.building}
	if m.IsPrecise {
		key.at.place = m.here.place
	}
	return key
}

func (m *Machine) identifyFree(text *strings.Builder, c callee) {
	for _, name := range c.Free {
		if meant := c.scope.find(name); meant != nil {
			fmt.Fprintf(text, "%d=", name)
			m.identify(text, meant)
		}
	}
}

func (m *Machine) identify(text *strings.Builder, meant *meaning) {
	if meant.written.Node == nil || meant.written.Kind != tree.Operator {
		if meant.node == nil {
			m.force(meant)
		}
		fmt.Fprintf(text, "%d ", meant.node.id)
		return
	}
	c := m.lookUp(meant.written.Symbol, meant.written.scope)
	if c.meant != nil {
		m.identify(text, c.meant)
		return
	}
	fmt.Fprintf(text, "(%d ", c.id)
	m.identifyFree(text, c)
	text.WriteString(")")
}

// prime returns a node with each variable replaced by its next value.
func (m *Machine) prime(n *node) *node {
	if n.op == opCurrent {
		// Its place is that of the prime, since it fails there if it has no value yet.
		return m.intern(shape{op: opNext, variable: n.variable})
	}
	if n.primed != nil {
		n.primed.isShared = true
		return n.primed
	}
	outer, s := m.here, n.shape
	m.here = n.at
	args := make([]*node, len(n.args))
	for i, arg := range n.args {
		args[i] = m.prime(arg)
	}
	switch {
	case n.op == opEnabled:
		s.enabled, args[0] = &enabledAction{action: s.enabled.action, isPrimed: true}, n.args[0]
	case n.op == opCall && !s.callee.isResolved, n.op == opBound && s.cells[0].parameterOf != nil && !s.cells[0].parameterOf.isResolved:
		// The arguments come as values, and a value does not say what it will be next.
		m.here = outer
		return m.leftToTLC("a prime on the parameter or the result of a recursive operator, within it")
	case n.op == opCall:
		s.callee = m.primeProcedure(s.callee)
	}
	n.primed, m.here = m.intern(s, args...), outer
	return n.primed
}
