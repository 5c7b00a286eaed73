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

	variables []*streampb.Declaration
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
	c := &Counterexample{
		Graph:   &graph.Graph{Values: table.Table, Width: len(declared.GetVariables()), Constants: constants},
		Actions: append(slices.Clone(verdict.GetActions()), &streampb.Action{}),
		HasLoop: trace.Loop != nil, Loop: int(trace.GetLoop()), variables: declared.GetVariables(),
	}
	count := len(trace.GetActions())
	if len(refs) != 2*count || len(constants) != len(declared.GetConstants()) || c.Loop < 0 || c.Loop >= count {
		return nil, errMalformed
	}
	c.Graph.Initial = []uint32{0}
	for i, action := range trace.GetActions() {
		if err := c.addState(int(action), refs[2*i], refs[2*i+1]); err != nil {
			return nil, err
		}
	}
	c.Graph.FirstEdge = append(c.Graph.FirstEdge, uint32(len(c.Graph.Target)))
	return c, nil
}

func (c *Counterexample) addState(action int, parameters, state values.Ref) error {
	g := c.Graph
	if action < 0 {
		action = len(c.Actions) - 1
	}
	isSequenceOf := func(r values.Ref, length int) bool {
		return g.Values.Kind(r) == values.Sequence && len(g.Values.Elements(r)) == length
	}
	if action >= len(c.Actions) || !isSequenceOf(parameters, len(c.Actions[action].GetParameters())) || !isSequenceOf(state, g.Width) {
		return errMalformed
	}
	if number := uint32(len(g.FirstEdge)); number > 0 {
		g.Labels = append(g.Labels, graph.Label{Action: action, Parameters: slices.Clone(g.Values.Elements(parameters))})
		g.EdgeLabel, g.Target = append(g.EdgeLabel, number-1), append(g.Target, number)
		c.Path.Edges = append(c.Path.Edges, number-1)
	}
	g.FirstEdge, g.Variables = append(g.FirstEdge, uint32(len(g.Target))), append(g.Variables, g.Values.Elements(state)...)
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
			label = formatLabel(g.Values, c.Actions[step.Action], step.Parameters)
		}
		fmt.Fprintf(&text, "%3d. %s\n", state, label)
		for v, value := range g.Values.Values(g.State(state)) {
			name := c.variables[v].GetName()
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

func formatLabel(table *values.Table, action *streampb.Action, parameters []values.Ref) string {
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
