package machine

import (
	"math"
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/tree"
)

// A scope gives one name its meaning, and has the others behind it. The nil scope is empty.
type scope struct {
	symbol tree.SymbolID
	meaning
	outer *scope
}

// A meaning is an expression or an operator as it was written, or a node, or both.
type meaning struct {
	written term
	node    *node
}

// A term is a piece of the tree, with the meanings of its names.
type term struct {
	*tree.Node
	scope *scope
}

func (s *scope) with(symbol tree.SymbolID, meant meaning) *scope { return &scope{symbol, meant, s} }

func (s *scope) find(symbol tree.SymbolID) *meaning {
	for ; s != nil; s = s.outer {
		if s.symbol == symbol {
			return &s.meaning
		}
	}
	return nil
}

func (m *Machine) arg(t term, i int) term { return term{m.tree.Node(t.Args[i]), t.scope} }

func (m *Machine) args(t term) []meaning {
	args := make([]meaning, len(t.Args))
	for i := range args {
		args[i].written = m.arg(t, i)
	}
	return args
}

// A callee is what a name stands for, once parameters and overrides have been followed.
type callee struct {
	// Either meant is set, for a name that stands for an expression, or else the symbol is.
	meant *meaning
	id    tree.SymbolID
	*tree.Symbol
	// scope is where the operator was named. It lacks the parameters.
	scope *scope
	// written is the symbol that users know the operator by: an override keeps the old name.
	written tree.SymbolID
}

func (m *Machine) lookUp(id tree.SymbolID, s *scope) callee {
	for meant := s.find(id); meant != nil; meant = s.find(id) {
		if meant.written.Node == nil || meant.written.Kind != tree.Operator {
			return callee{meant: meant}
		}
		id, s = meant.written.Symbol, meant.written.scope
	}
	c := callee{id: id, Symbol: m.tree.Symbol(id), scope: s, written: id}
	if c.Kind == tree.Replaced {
		c.id, c.Symbol = c.Replacement, m.tree.Symbol(c.Replacement)
	}
	return c
}

// isInlined reports whether the callee is a definition in TLA+, which is evaluated by its body.
func (c callee) isInlined() bool {
	return c.meant == nil && c.Kind == tree.Definition && !c.Java
}

// body returns a definition's body with its parameters bound.
func (m *Machine) body(c callee, args []meaning) term {
	if len(args) != len(c.Params) {
		m.isFatal = true
		panic(m.here.error(Undefined, c.Name+" has another number of parameters than of arguments"))
	}
	s := c.scope
	for i, parameter := range c.Params {
		s = s.with(parameter, args[i])
	}
	return term{m.tree.Node(c.Body), s}
}

// instanceMark stands in a scope for each instance that has been entered.
const instanceMark tree.SymbolID = math.MinInt32

// inside returns the body of an instance, with its substitutions made.
func (m *Machine) inside(t term) term {
	s := t.scope.with(instanceMark, meaning{written: t})
	for i, name := range t.Names {
		s = s.with(name, meaning{written: m.arg(t, i)})
	}
	return term{m.tree.Node(t.Args[len(t.Names)]), s}
}

// unfold goes one step into an instance, a parameter or a definition. It reports false for anything else.
func (m *Machine) unfold(t term) (term, bool) {
	switch {
	case t.Kind == tree.Instance:
		return m.inside(t), true
	case t.Kind != tree.Apply:
		return t, false
	case m.tree.Builtin(t.Node) == "$Nop":
		return m.arg(t, 0), true
	}
	switch c := m.lookUp(t.Symbol, t.scope); {
	case c.meant != nil && c.meant.written.Node != nil:
		return c.meant.written, true
	case c.isInlined():
		return m.body(c, m.args(t)), true
	}
	return t, false
}

// maxNesting bounds how deep definitions are inlined.
const maxNesting = 3000

// enter notes that a definition is being inlined, and returns what ends that.
func (m *Machine) enter(name string) func() {
	outer := m.here
	m.nesting++
	if m.nesting > maxNesting {
		m.exhaust(outer, "definitions are nested more than 3000 deep; look for a recursive one that never ends")
	}
	if name != "" {
		m.here.within = &application{Entry{name, outer.place}, outer.within}
	}
	return func() { m.here, m.nesting = outer, m.nesting-1 }
}

// level returns a term's level, given what its names stand for.
func (m *Machine) level(t term) int {
	if t.Kind == tree.Instance {
		return m.level(m.inside(t))
	}
	if t.Kind == tree.Operator {
		return m.levelOfOperator(m.lookUp(t.Symbol, t.scope))
	}
	level := t.Level
	for _, name := range t.RaisedBy {
		switch c := m.lookUp(name, t.scope); {
		case c.meant == nil:
			level = max(level, m.levelOfOperator(c))
		case c.meant.written.Node != nil && c.meant.written.Node != t.Node:
			level = max(level, m.level(c.meant.written))
		}
	}
	return level
}

func (m *Machine) levelOfOperator(c callee) int {
	if c.meant != nil || c.Kind != tree.Definition {
		return tree.ConstantLevel
	}
	body := m.tree.Node(c.Body)
	for body.Kind == tree.Instance {
		body = m.tree.Node(body.Args[len(body.Names)])
	}
	return body.Level
}

func (m *Machine) hasPrime(t term) bool { return m.level(t) >= tree.ActionLevel }

// A group is the names of one binder that take their values together: one name, or those of a tuple.
type group struct {
	names   []tree.SymbolID
	isTuple bool
	set     term
}

func (m *Machine) groups(t term) (groups []group) {
	for _, binder := range t.Binders {
		if binder.Set == 0 {
			continue
		}
		set := term{m.tree.Node(binder.Set), t.scope}
		if binder.IsTuple {
			groups = append(groups, group{binder.Names, true, set})
			continue
		}
		for name := range slices.Chunk(binder.Names, 1) {
			groups = append(groups, group{name, false, set})
		}
	}
	return groups
}

// bind gives a group's names their parts of a value.
func (m *Machine) bind(s *scope, g group, value *node) *scope {
	for i, name := range g.names {
		part := value
		if g.isTuple {
			part = m.make(opApply, value, m.constant(m.Int(i+1)))
		}
		s = s.with(name, meaning{node: part})
	}
	return s
}

// bindAll is bind for several groups, whose values come as a tuple.
func (m *Machine) bindAll(s *scope, groups []group, value *node) *scope {
	if len(groups) == 1 {
		return m.bind(s, groups[0], value)
	}
	for i, g := range groups {
		s = m.bind(s, g, m.make(opApply, value, m.constant(m.Int(i+1))))
	}
	return s
}

func (m *Machine) cellFor(groups ...group) *cell {
	if len(groups) == 1 && !groups[0].isTuple {
		return m.newCell(m.tree.Symbol(groups[0].names[0]).Name)
	}
	name := "<<"
	for _, g := range groups {
		for _, symbol := range g.names {
			name += m.tree.Symbol(symbol).Name + ", "
		}
	}
	return m.newCell(name[:len(name)-2] + ">>")
}
