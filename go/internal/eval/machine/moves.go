package machine

import (
	"slices"
)

// NoBranch is that of a Move with all the steps of its action.
const NoBranch = -1

// A Move is a kind of step: an action's, or only those of its steps that go through one branch.
type Move struct {
	Action, Branch int
	// steps and gauged are compiled from act on first use.
	act           *act
	steps, gauged step
}

// Moves returns one for each action and, if that has several innermost branches, one for each of those.
func (m *Machine) Moves() (moves []*Move) {
	for action := range m.tree.Actions {
		own := m.sliceFor(m.nextState, action, m.label.action.action == action)
		if own == nil {
			continue
		}
		moves = append(moves, &Move{Action: action, Branch: NoBranch, act: own})
		if branches := slices.Compact(slices.Sorted(slices.Values(innermost(own)))); len(branches) > 1 {
			for _, branch := range branches {
				moves = append(moves, &Move{Action: action, Branch: branch, act: through(own, branch)})
			}
		}
	}
	return moves
}

func innermost(a *act) (branches []int) {
	if a.isInnermost {
		return []int{a.branch}
	}
	// One half of a composition cannot be sought apart from the other.
	for i := 0; i < len(a.parts) && a.kind != actCompose; i++ {
		branches = append(branches, innermost(a.parts[i])...)
	}
	return branches
}

// through returns a copy of an act with only the ways through a branch, or nil if it has none.
func through(a *act, branch int) *act {
	if a.isInnermost && a.branch == branch {
		return a
	}
	own, isFound := *a, false
	own.parts = nil
	for _, part := range a.parts {
		var kept *act
		if a.kind != actCompose && (a.kind != actAll || !isFound) {
			kept = through(part, branch)
		}
		switch {
		case kept != nil:
			own.parts, isFound = append(own.parts, kept), true
		case a.kind == actIf:
			own.parts = append(own.parts, joined(actAny))
		case a.kind != actAny:
			own.parts = append(own.parts, part)
		}
	}
	if !isFound {
		return nil
	}
	return &own
}

// SeekMove is Seek for the steps of a move. With isGauged it is slower, and returns the most conjuncts that held on the way to one.
// It skips the disjuncts before the move's branch, so it may meet an error that Successors would not.
func (m *Machine) SeekMove(move *Move, isGauged bool, visit func(label V) bool) (nearness int) {
	steps := &move.steps
	if isGauged {
		steps = &move.gauged
	}
	if *steps == nil {
		own, size := move.act, m.compiledActs
		if isGauged {
			own = gauged(own)
		}
		// A copy is no larger than Next, which has passed the limit of size.
		m.compiledActs = 0
		*steps = m.compileAct(own, m.visitIfWanted)
		m.compiledActs = size
	}
	m.passed, m.nearest = 0, 0
	m.seek(*steps, Goal{Action: move.Action}, visit)
	return m.nearest
}

func gauged(a *act) *act {
	own := *a
	switch a.kind {
	case actTest:
		own.kind = actGauge
	case actAll, actAny, actExists, actIf, actEnter, actPick:
		own.parts = make([]*act, len(a.parts))
		for i, part := range a.parts {
			own.parts[i] = gauged(part)
		}
	}
	return &own
}

func (m *Machine) compileGauge(a *act, then step) step {
	return func() bool {
		held, holds := m.gauge(a.node)
		m.nearest = max(m.nearest, m.passed+held)
		if !holds {
			return true
		}
		m.passed += held
		goesOn := then()
		m.passed -= held
		return goesOn
	}
}

// gauge evaluates a formula, and counts its conjuncts up to the first false one. Of a choice, the nearest part counts.
func (m *Machine) gauge(n *node) (held int, holds bool) {
	switch n.op {
	case opAnd:
		holds = true
		for i := 0; i < len(n.args) && holds; i++ {
			var own int
			own, holds = m.gauge(n.args[i])
			held += own
		}
	case opOr:
		for i := 0; i < len(n.args) && !holds; i++ {
			var own int
			own, holds = m.gauge(n.args[i])
			held = max(held, own)
		}
	default:
		if holds = m.holds(n, m.operand(n, true).get()); holds {
			held = 1
		}
	}
	return held, holds
}

// Nearness tells how many conjuncts of one of Reached hold in the step in progress, or in the state that it leads to.
func (m *Machine) Nearness(reached int) (held int, holds bool) {
	n := m.Reached[reached].node
	if !m.isOfStep[reached] {
		n = m.prime(n)
	}
	return m.gauge(n)
}
