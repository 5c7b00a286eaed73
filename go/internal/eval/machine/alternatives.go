package machine

import (
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
)

// An alternative is an act with its leading tests kept apart as guards. Most alternatives fail on a guard whose value is already known.
type alternative struct {
	guards []guard
	rest   step
}

type guard struct {
	operand
	node *node
}

// leadingTests splits an act into the tests that come before all else, and the rest.
func leadingTests(a *act) (tests []*node, rest *act) {
	switch a.kind {
	case actTest:
		if a.node.op == opAnd {
			return a.node.args, joined(actAll)
		}
		return []*node{a.node}, joined(actAll)
	case actEnter, actPick:
		copied := *a
		tests, rest = leadingTests(a.parts[0])
		copied.parts = []*act{rest}
		return tests, &copied
	case actAll:
		for i, part := range a.parts {
			own, rest := leadingTests(part)
			if tests = append(tests, own...); rest.kind != actAll || len(rest.parts) > 0 {
				return tests, joined(actAll, append([]*act{rest}, a.parts[i+1:]...)...)
			}
		}
		return tests, joined(actAll)
	}
	return nil, a
}

// compileAlternative reports false for one that never holds.
func (m *Machine) compileAlternative(a *act, then step) (b alternative, mayHold bool) {
	if m.IsPrecise {
		// An obstacle must be met within its action.
		return alternative{rest: m.compileAct(a, then)}, true
	}
	tests, rest := leadingTests(a)
	for _, n := range tests {
		switch truth, isKnown := truthOf(n); {
		case !isKnown:
			b.guards = append(b.guards, guard{m.operand(n, true), n})
		case !truth:
			// An error in an earlier guard still counts.
			b.rest = func() bool { return true }
			return b, len(b.guards) > 0
		}
	}
	b.rest = m.compileAct(rest, then)
	return b, true
}

func (m *Machine) take(b *alternative) bool {
	for i := range b.guards {
		if v := b.guards[i].get(); v != heap.True {
			if v != heap.False {
				m.notBoolean(b.guards[i].node, v)
			}
			return true
		}
	}
	return b.rest()
}

// A choiceAsTest is a disjunction or \E that is reached when every variable has its next value. TLC then only tests it,
// and stops at the first branch that holds. We try the later ones too, since they may give the step other labels.
// An error in one of those is no error of the spec, as TLC would not have met it.
type choiceAsTest struct {
	isLabelling, isFound bool
	// isPast is set while the rest of the step runs, whose errors do count.
	isPast bool
}

func (m *Machine) watch(w *choiceAsTest, then step) step {
	return func() bool {
		if m.obstacles != nil && m.obstacles.ahead != nil {
			return then() // The branch does not hold, so it is no choiceAsTest.
		}
		w.isFound, w.isPast = true, true
		goesOn := then()
		w.isPast = false
		return goesOn
	}
}

// takeAsTest reports whether the search goes on, and whether the next branch is to be tried.
func (m *Machine) takeAsTest(w *choiceAsTest, b *alternative) (goesOn, triesNext bool) {
	if !w.isFound {
		goesOn = m.take(b)
		return goesOn, goesOn && (w.isLabelling || !w.isFound || m.goal.TriesAllBranches)
	}
	goesOn = true
	switch err := m.try(func() { goesOn = m.take(b) }); {
	case err == nil:
	case w.isPast || err.Kind == Unsupported:
		panic(err)
	case m.Skipped != nil:
		m.Skipped(err)
	}
	return goesOn, goesOn
}

func (m *Machine) compileAny(a *act, then step) step {
	w := &choiceAsTest{isLabelling: a.isLabelling}
	then = m.watch(w, then)
	var alternatives []alternative
	for _, part := range a.parts {
		if b, mayHold := m.compileAlternative(part, then); mayHold {
			alternatives = append(alternatives, b)
		}
	}
	return func() bool {
		if m.unassigned == 0 {
			w.isFound, w.isPast = false, false
			for i := range alternatives {
				if goesOn, triesNext := m.takeAsTest(w, &alternatives[i]); !triesNext {
					return goesOn
				}
			}
			return true
		}
		if a.isShuffled && m.Shuffle != nil && len(alternatives) > 1 {
			first := m.Shuffle(len(alternatives))
			return m.takeEach(alternatives[first:]) && m.takeEach(alternatives[:first])
		}
		return m.takeEach(alternatives)
	}
}

func (m *Machine) takeEach(alternatives []alternative) bool {
	for i := range alternatives {
		b := &alternatives[i]
		if len(b.guards) > 0 && *b.guards[0].known == heap.False {
			continue
		}
		if !m.take(b) {
			return false
		}
	}
	return true
}

func (m *Machine) compileExists(a *act, then step) step {
	w := &choiceAsTest{isLabelling: a.isLabelling}
	body, _ := m.compileAlternative(a.parts[0], m.watch(w, then))
	set, bound := m.operand(a.node.args[0], true), &a.cell.value
	// Leading guards that do not use the bound name are tested once for all elements. If one is false, take returns true.
	common := alternative{body.guards, func() bool { return false }}
	if at := slices.IndexFunc(body.guards, func(g guard) bool { return slices.Contains(m.roots(m.inputsOf(g.node)), a.cell.reference) }); at >= 0 {
		common.guards = body.guards[:at]
	}
	var narrowed []V
	return func() bool {
		var elements []V
		if a.isShuffled {
			narrowed = m.wantedElements(narrowed[:0], a, set.get())
			elements = narrowed
		} else {
			elements = m.elements(a.node, set.get())
		}
		if m.unassigned == 0 {
			w.isFound, w.isPast = false, false
			for _, *bound = range elements {
				if goesOn, triesNext := m.takeAsTest(w, &body); !triesNext {
					return goesOn
				}
			}
			return true
		}
		if len(elements) > 1 && len(common.guards) > 0 && m.take(&common) {
			return true
		}
		for _, *bound = range elements {
			if !m.take(&body) {
				return false
			}
		}
		return true
	}
}
