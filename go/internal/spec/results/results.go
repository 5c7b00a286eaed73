// Package results takes a variable out of a graph's states, and puts its next value on the edges.
// The engines check the model before that, so an invariant on the variable holds for every edge.
package results

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"maps"
	"slices"

	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/model/values"
)

// Move returns the graph in which a variable is the result, numbered canonically, and changes the schema to fit.
// The hidden variables tell no states apart.
func Move(g *graph.Graph, s *schema.Schema, variable string, hidden []string) (*graph.Graph, error) {
	m := &mover{old: g, column: slices.IndexFunc(s.Variables, func(f schema.Field) bool { return f.Name == variable })}
	for i, field := range s.Variables {
		if i != m.column && !slices.Contains(hidden, field.Name) {
			m.shown = append(m.shown, i)
		}
	}
	moved := &graph.Graph{Values: g.Values, Width: g.Width - 1, Constants: g.Constants}
	m.findTwins()
	m.splitLabels(moved)
	for state, twin := range m.firstTwin {
		if uint32(state) != twin && (!slices.Equal(m.steps(uint32(state)), m.steps(twin)) || !slices.Equal(m.dropped(uint32(state)), m.dropped(twin))) {
			return nil, fmt.Errorf("two states that differ only in %[1]s, as %.200[2]s and %.200[3]s, have different steps, so it cannot be the --result; "+
				"let no action or constraint use %[1]s without a prime", variable, g.Values.Value(g.State(twin)[m.column]), g.Values.Value(g.State(uint32(state))[m.column]))
		}
	}
	m.traverse(moved)
	Retype(s, m.column, moved)
	return moved, nil
}

type mover struct {
	old *graph.Graph
	// column is the result's, and shown are those that tell states apart.
	column int
	shown  []int
	// firstTwin gives for each state the first that differs from it only in the result.
	firstTwin []uint32
	// labels are the new ones, and calls has the first of them for each old one.
	labels map[labelResult]uint32
	calls  []uint32
}

type labelResult struct {
	label  uint32
	result values.Ref
}

// A step has a new label, and a first twin as its target.
type step struct{ label, target uint32 }

func (m *mover) findTwins() {
	first := map[string]uint32{}
	var key []byte
	for state := range uint32(m.old.NumStates()) {
		key = key[:0]
		for _, i := range m.shown {
			key = binary.LittleEndian.AppendUint32(key, uint32(m.old.State(state)[i]))
		}
		twin, isKnown := first[string(key)]
		if !isKnown {
			twin, first[string(key)] = state, state
		}
		m.firstTwin = append(m.firstTwin, twin)
	}
}

func (m *mover) labelResultOf(edge uint32) labelResult {
	return labelResult{m.old.EdgeLabel[edge], m.old.State(m.old.Target[edge])[m.column]}
}

func (m *mover) splitLabels(moved *graph.Graph) {
	m.labels = map[labelResult]uint32{}
	for edge := range uint32(len(m.old.Target)) {
		m.labels[m.labelResultOf(edge)] = 0
	}
	inOrder := func(a, b labelResult) int {
		return cmp.Or(cmp.Compare(a.label, b.label), m.old.Values.Compare(a.result, b.result))
	}
	for number, o := range slices.SortedFunc(maps.Keys(m.labels), inOrder) {
		m.labels[o] = uint32(number)
		if int(o.label) == len(m.calls) {
			m.calls = append(m.calls, uint32(number))
		}
		old := m.old.Labels[o.label]
		moved.Labels = append(moved.Labels, graph.Label{Action: old.Action, Parameters: append(slices.Clone(old.Parameters), o.result)})
	}
	moved.GroupByCall()
}

func (m *mover) byValue(a, b uint32) int {
	for _, i := range m.shown {
		if order := m.old.Values.Compare(m.old.State(a)[i], m.old.State(b)[i]); order != 0 {
			return order
		}
	}
	return 0
}

func (m *mover) steps(state uint32) (steps []step) {
	for edge := m.old.FirstEdge[state]; edge < m.old.FirstEdge[state+1]; edge++ {
		steps = append(steps, step{m.labels[m.labelResultOf(edge)], m.firstTwin[m.old.Target[edge]]})
	}
	slices.SortFunc(steps, func(a, b step) int {
		if a.label != b.label {
			return cmp.Compare(a.label, b.label)
		}
		return m.byValue(a.target, b.target)
	})
	return steps
}

func (m *mover) dropped(state uint32) (calls []uint32) {
	all := m.old.Dropped
	for i, _ := slices.BinarySearchFunc(all, graph.Attempt{State: state}, graph.Attempt.Compare); i < len(all) && all[i].State == state; i++ {
		calls = append(calls, m.calls[all[i].Call])
	}
	return calls
}

func (m *mover) traverse(moved *graph.Graph) {
	const unnumbered = ^uint32(0)
	numbers := slices.Repeat([]uint32{unnumbered}, len(m.firstTwin))
	var order []uint32
	number := func(twin uint32) uint32 {
		if numbers[twin] == unnumbered {
			numbers[twin], order = uint32(len(order)), append(order, twin)
		}
		return numbers[twin]
	}
	initial := slices.Clone(m.firstTwin[:len(m.old.Initial)])
	slices.SortFunc(initial, m.byValue)
	for _, twin := range slices.Compact(initial) {
		moved.Initial = append(moved.Initial, number(twin))
	}
	moved.FirstEdge = []uint32{0}
	for source := 0; source < len(order); source++ {
		twin := order[source]
		for _, s := range m.steps(twin) {
			moved.EdgeLabel, moved.Target = append(moved.EdgeLabel, s.label), append(moved.Target, number(s.target))
		}
		for _, call := range m.dropped(twin) {
			moved.Dropped = append(moved.Dropped, graph.Attempt{State: uint32(source), Call: call})
		}
		state := m.old.State(twin)
		moved.FirstEdge = append(moved.FirstEdge, uint32(len(moved.Target)))
		moved.Variables = append(append(moved.Variables, state[:m.column]...), state[m.column+1:]...)
	}
}
