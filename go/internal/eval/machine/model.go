package machine

import (
	"cmp"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/tree"
)

// A Formula is one of the config's, compiled.
type Formula struct {
	Name  string
	Place tree.Place
	node  *node
	// ofCurrent is compiled on first use, as is ofNext, which is the formula with a prime.
	ofCurrent, ofNext *operand
}

// model is what the config asks for. A property of the form []P is an invariant.
type model struct {
	Assumptions, Invariants, InitialProperties, StepProperties []*Formula
	Constraints, StepConstraints, Observed                     []*Formula
	// Temporal names the properties that cannot be checked state by state or step by step.
	Temporal []string
	View     *Formula

	initial, successors step
	visit               func() bool
	// nextState is what successors is compiled from.
	nextState *act
}

func (m *Machine) readModel() {
	t := m.tree
	for _, id := range t.Assumptions {
		m.Assumptions = append(m.Assumptions, m.formula("", term{Node: t.Node(id)}))
	}
	m.Invariants, m.Constraints, m.StepConstraints = m.formulas(t.Invariants), m.formulas(t.Constraints), m.formulas(t.ActionConstraints)
	m.Observed = m.formulas(t.Observed)
	m.readReached(t.Reached)
	if t.View != 0 {
		m.View = m.formulas([]tree.SymbolID{t.View})[0]
	}
	for _, id := range t.Properties {
		m.readProperty(t.Symbol(id).Name, m.use(id))
	}

	var initial []*act
	first := naming{phase: searching, within: m.newCallSite(0, term{})}
	var next term
	if t.Specification != 0 {
		first.phase = beforeNext
		parts := m.readSpecification()
		next = parts.next
		for _, part := range parts.initial {
			initial = append(initial, m.read(reading{naming{phase: settled}, true}, part))
		}
	} else if t.Init != 0 && t.Next != 0 {
		initial = []*act{m.read(reading{naming{phase: settled}, true}, m.use(t.Init))}
		next, _ = m.unfold(m.use(t.Next))
		m.here.within = &application{Entry: Entry{Name: t.Symbol(t.Next).Name}}
	}
	if next.Node == nil || len(initial) == 0 {
		panic(&Error{Kind: Unsupported, Message: "a specification that is not of the form Init /\\ [][Next]_vars"})
	}
	m.initial = m.compileAct(joined(actAll, initial...), func() bool { return m.visit() })
	m.listBranches(next)
	m.nextState = m.read(reading{naming: first}, next)
	m.successors = m.compileAct(m.nextState, func() bool { return m.visit() })
	m.label.action, m.here = first.within, site{}
}

// use returns a term that applies a definition without arguments.
func (m *Machine) use(symbol tree.SymbolID) term {
	n := &tree.Node{Kind: tree.Apply, Symbol: symbol}
	if c := m.lookUp(symbol, nil); c.Body != 0 {
		n.Level = m.level(term{Node: m.tree.Node(c.Body)})
	}
	return term{Node: n}
}

func (m *Machine) formula(name string, t term) *Formula {
	n := m.resolve(t)
	return &Formula{Name: name, Place: cmp.Or(t.Place, n.at.place), node: n}
}

func (m *Machine) formulas(symbols []tree.SymbolID) (formulas []*Formula) {
	for _, id := range symbols {
		formulas = append(formulas, m.formula(m.tree.Symbol(id).Name, m.use(id)))
	}
	return formulas
}

// The methods below evaluate, and must be called within Guard.

// Value returns a formula's value in the current state, or in the step in progress.
func (m *Machine) Value(f *Formula) V {
	if f.ofCurrent == nil {
		o := m.operand(f.node, false)
		f.ofCurrent = &o
	}
	return f.ofCurrent.get()
}

// Observe returns the value of one of Observed in the current state.
func (m *Machine) Observe(f *Formula) V {
	v := m.Tighten(m.Value(f))
	if v.IsLoose() {
		m.fail(f.node, "an observed definition cannot be %s, which is infinite or huge", v)
	}
	return v
}

// NextValue returns a formula's value in the next state of the step in progress.
func (m *Machine) NextValue(f *Formula) V {
	if f.ofNext == nil {
		o := m.operand(m.prime(f.node), false)
		f.ofNext = &o
	}
	return m.Tighten(f.ofNext.get())
}

// FirstFalse returns the first formula that does not hold in the current state or the step in progress, or nil.
func (m *Machine) FirstFalse(formulas []*Formula) *Formula {
	for _, f := range formulas {
		if !m.holds(f.node, m.Value(f)) {
			return f
		}
	}
	return nil
}

// FirstFalseNext is FirstFalse for the next state.
func (m *Machine) FirstFalseNext(formulas []*Formula) *Formula {
	for _, f := range formulas {
		if !m.holds(f.node, m.NextValue(f)) {
			return f
		}
	}
	return nil
}

// Constant returns a constant's value, or None if it has none that can be listed.
func (m *Machine) Constant(symbol tree.SymbolID) V {
	v, isKnown := m.valueOf(m.resolve(m.use(symbol)))
	if !isKnown {
		return heap.None
	}
	return m.listed(v)
}

// Initial calls visit with each initial state as the Next one, until it returns false.
func (m *Machine) Initial(visit func() bool) {
	m.visit = visit
	m.initial()
}

// Successors calls visit for each step from the current state, until it returns false.
func (m *Machine) Successors(visit func() bool) {
	m.visit = visit
	m.successors()
}

// Next returns the next state of the step in progress. It is valid until the step goes on.
func (m *Machine) Next() []V {
	if m.unassigned > 0 {
		m.incomplete()
	}
	return m.next
}

func (m *Machine) incomplete() {
	missing := ""
	for i, v := range m.next {
		if v == heap.None {
			missing += ", " + m.tree.Symbol(m.tree.Variables[i]).Name
		}
	}
	if m.current[0] == heap.None {
		panic(&Error{Message: "the initial predicate gives no value to " + missing[2:]})
	}
	panic(m.label.action.at.error(Undefined, "a step of "+m.label.action.name+" gives no next value to "+missing[2:]))
}

// Definition compiles one without parameters.
func (m *Machine) Definition(symbol tree.SymbolID) *Formula {
	return m.formulas([]tree.SymbolID{symbol})[0]
}
