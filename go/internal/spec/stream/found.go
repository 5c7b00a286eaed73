package stream

import (
	"errors"
	"slices"

	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/internal/spec/streampb"
)

// Adopt returns a Builder that holds a graph that another explorer than TLC has found. It uses that up.
func Adopt(declared *streampb.Schema, found *graph.Found) (*Builder, error) {
	b := &Builder{interner: found.Values, declared: declared, variables: found.Variables, workers: map[int32]*worker{}}
	var err error
	b.constants, err = CompleteConstants(declared, found.Values, found.Constants)
	if err != nil {
		return nil, err
	}
	b.numbers = make([]uint32, len(found.Variables)/max(1, b.width()))
	for i := range b.numbers {
		b.numbers[i] = uint32(i)
	}
	b.initial = slices.Clone(b.numbers[:found.Initial])
	for i, lane := range found.Lanes {
		w := &worker{labels: b.rawLabels(lane.Labels), droppedLabels: b.rawLabels(lane.DroppedLabels), dropped: lane.Dropped}
		for _, batch := range lane.Batches {
			b.edges = append(b.edges, edgeBatch{w, batch})
		}
		b.workers[int32(i)] = w
	}
	*found = graph.Found{}
	return b, nil
}

func (b *Builder) rawLabels(labels []graph.Label) (raw []rawLabel) {
	for _, label := range labels {
		raw = append(raw, rawLabel{label.Action, b.interner.Intern(values.Sequence, label.Parameters)})
	}
	return raw
}

// CompleteConstants gives each constant that has no value the plugin's description of it.
func CompleteConstants(declared *streampb.Schema, table *values.Interner, constants []values.Ref) ([]values.Ref, error) {
	if !slices.Contains(constants, values.Absent) {
		return constants, nil
	}
	described, err := decodeAll(table, declared.GetConstantValues())
	if err == nil && len(described) != len(constants) {
		err = errors.New("constants and their values differ in number")
	}
	for i := 0; err == nil && i < len(constants); i++ {
		if constants[i] == values.Absent {
			constants[i] = described[i]
		}
	}
	return constants, err
}

// AdoptWalk returns the Counterexample of another explorer than TLC.
func AdoptWalk(declared *streampb.Schema, actions []*streampb.Action, walk *graph.Walk) (*Counterexample, error) {
	constants, err := CompleteConstants(declared, walk.Values, walk.Constants)
	if err != nil {
		return nil, err
	}
	c := newCounterexample(declared, actions, walk.Values.Table, constants)
	for i, state := range walk.States {
		label := graph.Label{Action: -1}
		if i > 0 {
			label = walk.Labels[i-1]
		}
		if err := c.addState(label, state); err != nil {
			return nil, err
		}
	}
	return c, nil
}

// TraceTo returns a shortest trace to a state of a graph whose picks are still sequences.
func TraceTo(declared *streampb.Schema, actions []*streampb.Action, g *graph.Graph, state uint32) (*Counterexample, error) {
	parents, states := g.Parents(), []uint32{state}
	for ; parents[state] != state; state = parents[state] {
		states = append(states, parents[state])
	}
	slices.Reverse(states)
	c := newCounterexample(declared, actions, g.Values, g.Constants)
	for i, state := range states {
		label := graph.Label{Action: -1}
		if i > 0 {
			first := g.FirstEdge[states[i-1]]
			label = *g.Label(first + uint32(slices.Index(g.Target[first:], state)))
		}
		if err := c.addState(label, g.State(state)); err != nil {
			return nil, err
		}
	}
	return c, nil
}
