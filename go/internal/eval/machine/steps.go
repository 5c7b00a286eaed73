package machine

import "github.com/tlacover/tlacover/go/internal/eval/heap"

// A step is a continuation: it completes the step in progress in every possible way. It returns false to end the search.
type step func() bool

// compileAct returns what calls then for each way in which an act holds.
func (m *Machine) compileAct(a *act, then step) step {
	m.compiledActs++
	m.limitSize(m.compiledActs < maxActs)
	switch a.kind {
	case actTest:
		n, formula := a.node, m.operand(a.node, true)
		if m.IsPrecise {
			return m.watched(a, func() bool { return m.holds(n, formula.get()) }, then)
		}
		return func() bool { return !m.holds(n, formula.get()) || then() }
	case actAssign:
		return m.compileAssignment(a, then)
	case actAssignIn:
		return m.compileChoice(a, then)
	case actAll:
		for i := len(a.parts) - 1; i >= 0; i-- {
			then = m.compileAct(a.parts[i], then)
		}
		return then
	case actAny:
		return m.compileAny(a, then)
	case actExists:
		return m.compileExists(a, then)
	case actIf:
		n, condition := a.node, m.operand(a.node, true)
		yes, no := m.compileAct(a.parts[0], then), m.compileAct(a.parts[1], then)
		return func() bool {
			if m.holds(n, condition.get()) {
				return yes()
			}
			return no()
		}
	case actEnter:
		return m.compileCallSite(a, m.ifArgumentsFit(a, m.compileAct(a.parts[0], then)))
	case actPick:
		return m.compilePick(a, m.compileAct(a.parts[0], then))
	case actBranch:
		return m.compileBranch(a, then)
	case actGauge:
		return m.compileGauge(a, then)
	case actForAll:
		return m.compileForAll(a, then)
	case actCompose:
		return m.compileComposition(a, then)
	}
	var body step
	return func() bool {
		if body == nil {
			body = m.compileAct(a.later(nil), then)
		}
		return body()
	}
}

func (m *Machine) compileAssignment(a *act, then step) step {
	target, source, asTest := &m.next[a.variable], m.operand(a.node, true), m.compileRetest(a, then)
	at := a.parts[0].node
	return func() bool {
		if *target != heap.None {
			return asTest()
		}
		v := source.get()
		if v.IsLoose() {
			v = m.Tighten(v)
			if v.IsLoose() {
				m.cannotHold(at, v)
			}
		}
		*target = v
		m.unassigned--
		goesOn := then()
		*target = heap.None
		m.unassigned++
		return goesOn
	}
}

func (m *Machine) cannotHold(at *node, v V) {
	m.unsupported(at, "a variable that holds the infinite or huge value "+m.Format(v))
}

// lazyTest compiles a test that few specs ever come to.
func (m *Machine) lazyTest(a *act, then step) step {
	var compiled step
	return func() bool {
		if compiled == nil {
			compiled = m.compileAct(a, then)
		}
		return compiled()
	}
}

func (m *Machine) compileChoice(a *act, then step) step {
	target, source, asTest := &m.next[a.variable], m.operand(a.node, true), m.compileRetest(a, then)
	at := &node{shape: shape{op: opExists}, at: a.parts[0].node.at, analysis: analysis{isAnalysed: true}}
	return func() bool {
		if *target != heap.None {
			return asTest()
		}
		elements, goesOn := m.elements(at, source.get()), true
		m.unassigned--
		for i := 0; goesOn && i < len(elements); i++ {
			if *target = elements[i]; elements[i].IsLoose() {
				m.cannotHold(at, elements[i])
			}
			goesOn = then()
		}
		*target = heap.None
		m.unassigned++
		return goesOn
	}
}

func (m *Machine) compileCallSite(a *act, body step) step {
	label := &m.label
	return func() bool {
		// Of two actions in one conjunction, the first names the step.
		if label.action != a.within {
			return body()
		}
		firstPick := label.firstPick
		label.action, label.firstPick = a.callSite, len(label.picks)
		goesOn := body()
		label.action, label.firstPick = a.within, firstPick
		return goesOn
	}
}

func (m *Machine) compilePick(a *act, body step) step {
	label, values := &m.label, make([]operand, len(a.picks))
	for i, p := range a.picks {
		values[i] = m.operand(p.value, true)
	}
	return func() bool {
		if label.action.symbol != a.within.symbol {
			return body()
		}
		before := len(label.picks)
		for i, value := range values {
			label.picks = append(label.picks, pick{a.picks[i].symbol, value.get()})
		}
		goesOn := body()
		label.picks = label.picks[:before]
		return goesOn
	}
}

// compileForAll takes the elements in TLC's order, which shows in repeated picks: the first, then the others from the last.
func (m *Machine) compileForAll(a *act, then step) step {
	set := m.operand(a.node.args[0], true)
	var elements []V
	var from func(done int) step
	from = func(done int) step {
		var body step
		var bound *cell
		return func() bool {
			if done == len(elements) {
				return then()
			}
			if body == nil {
				bound = m.newCell(a.node.cells[0].name)
				body = m.compileAct(a.later(bound.reference), from(done+1))
			}
			bound.value = elements[(len(elements)-done)%len(elements)]
			return body()
		}
	}
	first := from(0)
	return func() bool {
		elements = m.elements(a.node, set.get())
		return first()
	}
}
