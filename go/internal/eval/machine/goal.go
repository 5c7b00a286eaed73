package machine

import (
	"cmp"
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
)

// These stand for a Goal's action.
const (
	AnyAction    = -1
	InitialState = -2
)

// A Goal says which steps are wanted. Its values are None, or left out, where any will do.
type Goal struct {
	// Action is an index in the tree's actions.
	Action int
	// Parameters are as in a label. An \E that binds one of them need not have a finite set.
	Parameters []V
	Next       []V
	// TriesAllBranches finds a step once for each branch that allows it. Otherwise the first one may be enough.
	TriesAllBranches bool
}

type seeker struct {
	// Shuffle, unless it is nil, picks the branch or element at which Seek begins each choice of a label.
	Shuffle func(count int) int

	goal Goal
	// stepsOf has Next for each action that has been sought.
	stepsOf   map[int]step
	onLabel   func(label V) bool
	filter    func() bool
	obstacles *obstacleSearch
	// passed counts the conjuncts that the step in progress has passed, and nearest is the most that any has.
	passed, nearest int
}

// The goalHints tell a part of Next what work it can skip when a goal is given.
type goalHints struct {
	// isShuffled marks a choice that bears on the label. isGoal marks the call of the wanted action, if no other lies within it.
	isShuffled, isGoal bool
	// For an \E whose name ends up in the label, parameter is its position there, from 1. With isPick, the label has it in a sequence.
	parameter int
	isPick    bool
}

// Seek is Successors for the steps that fit a goal. It evaluates little else. An initial state's label is None.
func (m *Machine) Seek(goal Goal, visit func(label V) bool) {
	if m.stepsOf == nil {
		m.stepsOf, m.filter = map[int]step{AnyAction: m.successors, InitialState: m.initial}, m.visitIfWanted
	}
	steps := m.stepsOf[goal.Action]
	if steps == nil {
		steps = func() bool { return true }
		if own := m.sliceFor(m.nextState, goal.Action, m.label.action.action == goal.Action); own != nil {
			steps = m.compileAct(own, m.filter)
		}
		m.stepsOf[goal.Action] = steps
	}
	m.seek(steps, goal, visit)
}

func (m *Machine) seek(steps step, goal Goal, visit func(label V) bool) {
	m.goal, m.onLabel, m.visit = goal, visit, m.filter
	defer func() { m.goal.Next, m.goal.TriesAllBranches = nil, false }()
	for i, v := range goal.Next {
		if v != heap.None {
			m.next[i] = v
			m.unassigned--
		}
	}
	steps()
	clear(m.next)
	m.unassigned = len(m.next)
}

// compileRetest is for an assignment to a variable that already has its next value. If that value is the goal's, it may be
// of any kind, so it is only matched. TLA+'s = and \in would make an error of the spec out of 2 against "none".
func (m *Machine) compileRetest(a *act, then step) step {
	asTest, source, target := m.lazyTest(a.parts[0], then), m.operand(a.node, true), &m.next[a.variable]
	asMatch := m.watched(a.parts[0], func() bool {
		if a.kind == actAssignIn {
			return m.test(a.node)(*target)
		}
		v := source.get()
		return v == *target || v.IsLoose() && m.Tighten(v) == *target
	}, then)
	return func() bool {
		if a.variable < len(m.goal.Next) && m.goal.Next[a.variable] == *target {
			return asMatch()
		}
		return asTest()
	}
}

func (m *Machine) visitIfWanted() bool {
	switch m.goal.Action {
	case InitialState:
		return m.onLabel(heap.None)
	case AnyAction, m.label.action.action:
		label := m.Label()
		for i, v := range m.goal.Parameters {
			if v != heap.None && v != m.Words(label)[1+i] {
				return true
			}
		}
		return m.onLabel(label)
	}
	return true
}

// sliceFor returns a copy of an act without the branches whose steps belong to other actions, or nil if none is left.
// With isWithin, the wanted action names a step that reaches the act.
func (m *Machine) sliceFor(a *act, action int, isWithin bool) *act {
	own := *a
	own.parts = slices.Clone(a.parts)
	switch a.kind {
	case actAll:
		return m.sliceConjunction(&own, action, isWithin)
	case actEnter:
		isWithin = a.callSite.action == action
	case actAny, actExists, actIf, actPick:
	default:
		if !isWithin && !a.mayEnter {
			return nil
		}
		return a
	}
	kept := 0
	for i, part := range a.parts {
		own.parts[i] = m.sliceFor(part, action, isWithin)
		if own.parts[i] != nil {
			kept++
		} else if a.kind == actIf {
			own.parts[i] = joined(actAny)
		}
	}
	if kept == 0 {
		return nil
	}
	own.parts, own.isShuffled = slices.DeleteFunc(own.parts, func(part *act) bool { return part == nil }), a.isLabelling
	own.isGoal = a.kind == actEnter && isWithin && !enters(own.parts[0])
	if a.kind == actExists {
		own.parameter, own.isPick = m.positionOf(a.cell.reference, own.parts[0], action)
	}
	return &own
}

// sliceConjunction leaves a conjunction with several actions whole: the first names the step, but the others must hold too.
func (m *Machine) sliceConjunction(own *act, action int, isWithin bool) *act {
	first := slices.IndexFunc(own.parts, enters)
	switch {
	case first < 0 && !isWithin:
		return nil
	case first < 0:
		for i, part := range own.parts {
			own.parts[i] = cmp.Or(m.sliceFor(part, action, true), part)
		}
	case !slices.ContainsFunc(own.parts[first+1:], enters):
		own.parts[first] = m.sliceFor(own.parts[first], action, isWithin)
		if own.parts[first] == nil {
			return nil
		}
	}
	return own
}

// enters reports whether an act may hold an operator that names a step.
func enters(a *act) bool {
	return a.kind == actEnter || a.mayEnter || slices.ContainsFunc(a.parts, enters)
}

// positionOf finds out whether a goal's label gives away the value of a bound name. In \E n \in Node : Vote(m, n), it does:
// n is always the second parameter, so Seek need try only the goal's second parameter for n, even if the set is infinite.
// It returns that position from 1, or 0 if some step of the action has the name elsewhere in its label, or nowhere.
func (m *Machine) positionOf(name *node, a *act, action int) (parameter int, isPick bool) {
	switch a.kind {
	case actEnter:
		if at := slices.Index(a.callSite.written, name); a.isGoal && at >= 0 {
			return 1 + at, false
		}
	case actPick:
		at := slices.IndexFunc(a.picks, func(p pickedName) bool { return p.value == name })
		if at >= 0 && a.within.action == action && !enters(a) {
			if at = slices.Index(m.tree.Actions[action].Picks, a.picks[at].symbol); at >= 0 {
				return 1 + len(a.within.arguments) + at, true
			}
		}
	case actAny, actIf:
		for _, part := range a.parts {
			if part.kind == actAny && len(part.parts) == 0 {
				continue
			}
			own, isOwnPick := m.positionOf(name, part, action)
			if own == 0 || parameter != 0 && own != parameter {
				return 0, false
			}
			parameter, isPick = own, isOwnPick
		}
		return parameter, isPick
	case actAll, actExists:
	default:
		return 0, false
	}
	for i := 0; i < len(a.parts) && parameter == 0; i++ {
		parameter, isPick = m.positionOf(name, a.parts[i], action)
	}
	return parameter, isPick
}

// wantedElements appends the elements that an \E is to try: the one that the goal names, or else all, from a random one on.
func (m *Machine) wantedElements(elements []V, a *act, set V) []V {
	wanted := heap.None
	if a.parameter > 0 && a.parameter <= len(m.goal.Parameters) {
		wanted = m.goal.Parameters[a.parameter-1]
	}
	if a.isPick && wanted != heap.None {
		picks, _ := m.As(heap.Sequence, wanted)
		if wanted = heap.None; len(picks) == 1 {
			wanted = picks[0]
		}
	}
	// A wanted value outside the set means that no step fits. But if an element is an infinite set, a label has a string for it.
	if wanted != heap.None && m.IsSet(set) && m.Contains(set, wanted) {
		return append(elements, wanted)
	}
	if wanted != heap.None && m.IsSet(set) && (m.Kind(set) != heap.Set || !set.IsLoose()) {
		m.noteOutsider(a, wanted, set)
		return elements
	}
	all, first := m.elements(a.node, set), 0
	if m.Shuffle != nil && len(all) > 1 {
		first = m.Shuffle(len(all))
	}
	return append(append(elements, all[first:]...), all[:first]...)
}

// ifArgumentsFit spares the body of an action whose label would not be wanted.
func (m *Machine) ifArgumentsFit(a *act, body step) step {
	if !a.isGoal {
		return body
	}
	e := a.callSite
	return func() bool {
		for i, wanted := range m.goal.Parameters[:min(len(m.goal.Parameters), len(e.arguments))] {
			if known := *e.arguments[i].known; wanted != heap.None && known != heap.None && known != wanted && !known.IsLoose() {
				return true
			}
		}
		return body()
	}
}
