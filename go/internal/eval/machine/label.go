package machine

import (
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/tree"
)

// labelState is what the step in progress has passed.
type labelState struct {
	action *callSite
	// The action's picks are those from firstPick on.
	picks     []pick
	firstPick int
	// branches are indices in Branches.
	branches []int
}

type pick struct {
	symbol tree.SymbolID
	value  V
}

// maxDescribed is the most elements that a set in a label or a constant has, unless the spec has listed them.
const maxDescribed = 100_000

// Label returns that of the step in progress, as a sequence: the action's index, its arguments,
// and for each of its picks the sequence of the values that it took.
func (m *Machine) Label() V {
	e, taken := m.label.action, m.label.picks[m.label.firstPick:]
	if e.label != heap.None && len(taken) == 0 {
		return e.label
	}
	if e.action < 0 {
		panic(e.at.error(Undefined, e.name+" names this step, but the plugin has no such action"))
	}
	mark := m.Mark()
	m.Push(heap.SmallInt(e.action))
	for _, argument := range e.arguments {
		m.Push(m.describe(e.at, m.argumentOf(argument)))
	}
	left := len(taken)
	for _, symbol := range m.tree.Actions[e.action].Picks {
		start := m.Mark()
		for _, p := range taken {
			if p.symbol == symbol {
				m.Push(m.describe(e.at, argument{value: p.value}))
				left--
			}
		}
		m.Push(m.Pop(heap.Sequence, start))
	}
	if left > 0 {
		missing := slices.IndexFunc(taken, func(p pick) bool { return !slices.Contains(m.tree.Actions[e.action].Picks, p.symbol) })
		panic(e.at.error(Undefined, e.name+" picks "+m.tree.Symbol(taken[missing].symbol).Name+", but the plugin has no such pick"))
	}
	label := m.Pop(heap.Sequence, mark)
	if e.isFixed && len(taken) == 0 {
		e.label = label
	}
	return label
}

// LabelIfAny returns None for a step that cannot be labelled, and so has the label of no edge.
func (m *Machine) LabelIfAny() (label V) {
	if m.try(func() { label = m.Label() }) != nil {
		return heap.None
	}
	return label
}

// describe returns an argument as a label has it: a string stands for what has no value or no end.
func (m *Machine) describe(at site, a argument) V {
	switch {
	case a.err != nil && a.err.Kind == Unsupported:
		panic(a.err)
	case a.err != nil:
		return m.Text("<undefined>", false)
	case !a.value.IsLoose():
		return a.value
	case m.Kind(a.value) == heap.Named:
		return m.Words(a.value)[0]
	}
	listed := m.listed(a.value)
	if listed == heap.None {
		panic(at.error(Unsupported, "an infinite or huge set as an action's argument"))
	}
	return listed
}

// listed returns a value in which every set is listed, or None.
func (m *Machine) listed(v V) V {
	if v.IsLoose() && m.Kind(v) > heap.Function && m.Size(v) <= maxDescribed {
		v = m.Tighten(v)
	}
	if v.IsLoose() {
		return heap.None
	}
	return v
}
