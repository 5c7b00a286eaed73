package stream

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/notation"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/internal/spec/streampb"
)

// A Counterexample is a failed model's trace, as a graph of one path.
type Counterexample struct {
	Graph *graph.Graph
	Path  cover.Path
	// Actions are those that the labels refer to. A step whose label is not known has one without a name.
	Actions []*streampb.Action
	// With HasLoop, the last state is the one at Loop, or repeats it.
	HasLoop bool
	Loop    int

	declared *streampb.Schema
}

var errMalformed = errors.New("the counterexample is malformed")

// ReadCounterexample returns a verdict's trace, or nil if it has none.
func ReadCounterexample(declared *streampb.Schema, verdict *streampb.Verdict) (*Counterexample, error) {
	trace := verdict.GetCounterexample()
	if len(trace.GetActions()) == 0 {
		return nil, nil
	}
	table := values.NewInterner()
	constants, constantsErr := decodeAll(table, declared.GetConstantValues())
	refs, err := decodeAll(table, trace.GetValues())
	if err := errors.Join(constantsErr, err, table.Err()); err != nil {
		return nil, err
	}
	c := newCounterexample(declared, verdict.GetActions(), table.Table, constants)
	c.HasLoop, c.Loop = trace.Loop != nil, int(trace.GetLoop())
	count := len(trace.GetActions())
	isNoSequence := func(r values.Ref) bool { return table.Kind(r) != values.Sequence }
	if len(refs) != 2*count || slices.ContainsFunc(refs, isNoSequence) || len(constants) != len(declared.GetConstants()) || c.Loop < 0 || c.Loop >= count {
		return nil, errMalformed
	}
	for i, action := range trace.GetActions() {
		if err := c.addState(graph.Label{Action: int(action), Parameters: table.Elements(refs[2*i])}, table.Elements(refs[2*i+1])); err != nil {
			return nil, err
		}
	}
	return c, nil
}

func newCounterexample(declared *streampb.Schema, actions []*streampb.Action, table *values.Table, constants []values.Ref) *Counterexample {
	g := &graph.Graph{Values: table, Width: len(declared.GetVariables()), Constants: constants}
	g.Initial, g.FirstEdge = []uint32{0}, []uint32{0}
	return &Counterexample{Graph: g, Actions: append(slices.Clone(actions), &streampb.Action{}), declared: declared}
}

// addState takes the label of the step that led to it. One that is not known has a negative action.
func (c *Counterexample) addState(label graph.Label, state []values.Ref) error {
	g := c.Graph
	if label.Action < 0 {
		label.Action = len(c.Actions) - 1
	}
	if label.Action >= len(c.Actions) || len(label.Parameters) != len(c.Actions[label.Action].GetParameters()) || len(state) != g.Width {
		return errMalformed
	}
	if number := uint32(g.NumStates()); number > 0 {
		g.Labels = append(g.Labels, graph.Label{Action: label.Action, Parameters: slices.Clone(label.Parameters)})
		g.EdgeLabel, g.Target, g.FirstEdge[number] = append(g.EdgeLabel, number-1), append(g.Target, number), number
		c.Path.Edges = append(c.Path.Edges, number-1)
	}
	g.FirstEdge, g.Variables = append(g.FirstEdge, uint32(len(g.Target))), append(g.Variables, state...)
	return nil
}

// String returns the initial state in full, then each step's label and what it changed.
func (c *Counterexample) String() string {
	g, shown, ending := c.Graph, c.Graph.NumStates(), ""
	switch {
	case !c.HasLoop:
	case c.Loop == shown-1:
		ending = "     It stays in this state for ever.\n"
	default:
		shown--
		ending = fmt.Sprintf("     It goes back to state %d, and round for ever.\n", c.Loop)
	}
	var text strings.Builder
	for state := range uint32(shown) {
		label := "(initial state)"
		if state > 0 {
			step := g.Label(state - 1)
			label = FormatLabel(g.Values, c.Actions[step.Action], step.Parameters)
		}
		fmt.Fprintf(&text, "%3d. %s\n", state, label)
		for v, value := range g.Values.Values(g.State(state)) {
			name := c.declared.GetVariables()[v].GetName()
			lines := notation.Whole(name, value)
			if state > 0 {
				lines = notation.Changes(name, g.Values.Value(g.State(state - 1)[v]), value)
			}
			for _, line := range lines {
				fmt.Fprintf(&text, "       %s\n", line)
			}
		}
	}
	return text.String() + ending
}

// FormatLabel writes a label whose picks are still sequences.
func FormatLabel(table *values.Table, action *streampb.Action, parameters []values.Ref) string {
	var parts []string
	for i, parameter := range action.GetParameters() {
		if parameter.GetBinding() == streampb.Parameter_ARGUMENT || table.Kind(parameters[i]) != values.Sequence {
			parts = append(parts, table.Value(parameters[i]).String())
			continue
		}
		for _, pick := range table.Elements(parameters[i]) {
			parts = append(parts, parameter.GetName()+" = "+table.Value(pick).String())
		}
	}
	if len(parts) == 0 {
		return cmp.Or(action.GetName(), "(a step)")
	}
	return action.GetName() + "(" + strings.Join(parts, ", ") + ")"
}
