package engines

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/internal/spec/stream"
	"github.com/tlacover/tlacover/go/internal/spec/streampb"
	"github.com/tlacover/tlacover/go/internal/spec/verdict"
)

const unpaired = ^uint32(0)

// A comparison pairs the states of TLC's graph with those of the evaluator's.
type comparison struct {
	theirs, ours *verdict.Pass
	// shown are the variables that the VIEW does not hide.
	shown []int
	// partners gives our state for each of theirs, and twins our value for each of theirs that is known to have one.
	partners []uint32
	twins    []values.Ref
	// labels gives our label for each of theirs in the same way.
	labels []uint32
}

func newComparison(theirs, ours *verdict.Pass) comparison {
	c := comparison{theirs: theirs, ours: ours}
	for i, variable := range theirs.Declared.GetVariables() {
		if !slices.Contains(theirs.Declared.GetHidden(), variable.GetName()) {
			c.shown = append(c.shown, i)
		}
	}
	return c
}

// compare returns where two graphs first part, or "" if they have the same states and labelled edges.
func compare(theirs, ours *verdict.Pass) string {
	a, b := theirs.Graph, ours.Graph
	c := newComparison(theirs, ours)
	c.twins = make([]values.Ref, a.Values.Size())
	c.partners, c.labels = slices.Repeat([]uint32{unpaired}, a.NumStates()), slices.Repeat([]uint32{unpaired}, len(a.Labels))
	for i, constant := range theirs.Declared.GetConstants() {
		// TLC describes a large set in words.
		if !c.isEqual(a.Constants[i], b.Constants[i]) && !(a.Values.Kind(a.Constants[i]) == values.String && b.Values.Kind(b.Constants[i]) == values.Set) {
			return fmt.Sprintf("For TLC the constant %s is %.500s, and for the evaluator %.500s.",
				constant.GetName(), a.Values.Value(a.Constants[i]), b.Values.Value(b.Constants[i]))
		}
	}
	if !c.pairInOrder(a.Initial, b.Initial) {
		if difference := c.pairByText(c.initialStates(a), c.initialStates(b), "initial states"); difference != "" {
			return strings.TrimLeft(difference, "\n")
		}
	}
	// States are numbered breadth first, so each is paired before its turn, and the first that differs is a nearest one.
	for state := range uint32(a.NumStates()) {
		partner := c.partners[state]
		if c.pairEdgesInOrder(state, partner) {
			continue
		}
		if difference := c.pairByText(c.steps(theirs, state), c.steps(ours, partner), "steps"); difference != "" {
			return "The engines first differ in the last state of this trace:" + c.traceTo(state) + difference
		}
	}
	if a.NumStates() != b.NumStates() {
		return fmt.Sprintf("TLC has %d states, and the evaluator has %d.", a.NumStates(), b.NumStates()) + c.firstRepeat()
	}
	return c.compareDropped()
}

// compareDropped is for graphs with the same edges, whose labels therefore have the same numbers.
func (c *comparison) compareDropped() string {
	a, b := c.theirs.Graph, c.ours.Graph
	show := func(engine string, state, call uint32) string {
		label := a.Labels[call]
		return fmt.Sprintf("The engines first differ in the last state of this trace:%s\n\nOnly for %s does %s lead out of the constraints.",
			c.traceTo(state), engine, stream.FormatLabel(a.Values, c.theirs.Actions[label.Action], label.Parameters))
	}
	for _, step := range a.Dropped {
		if !b.IsDropped(c.partners[step.State], step.Call) {
			return show("TLC", step.State, step.Call)
		}
	}
	if len(a.Dropped) == len(b.Dropped) {
		return ""
	}
	theirState := make([]uint32, len(c.partners))
	for state, partner := range c.partners {
		theirState[partner] = uint32(state)
	}
	extra := b.Dropped[slices.IndexFunc(b.Dropped, func(step graph.Attempt) bool { return !a.IsDropped(theirState[step.State], step.Call) })]
	return show("the evaluator", theirState[extra.State], extra.Call)
}

func (c *comparison) traceTo(state uint32) string {
	trace, err := stream.TraceTo(c.theirs.Declared, c.theirs.Actions, c.theirs.Graph, state)
	if err != nil {
		return fmt.Sprintf("\n\nThe trace cannot be shown (%v).", err)
	}
	return "\n\n" + strings.TrimRight(trace.String(), "\n")
}

// firstRepeat shows the first of TLC's states that is an earlier one for the evaluator.
func (c *comparison) firstRepeat() string {
	isPaired := make([]bool, c.ours.Graph.NumStates())
	for state, partner := range c.partners {
		if isPaired[partner] {
			return " TLC takes the last state of this trace for a new one, and the evaluator has met it before:" + c.traceTo(uint32(state))
		}
		isPaired[partner] = true
	}
	return ""
}

// isEqual compares a value of theirs with one of ours. Both tables order the parts of a value in the same way.
func (c *comparison) isEqual(x, y values.Ref) bool {
	if x.IsSmallInt() || y.IsSmallInt() {
		return x == y
	}
	twin := &c.twins[x.Position()]
	if *twin != values.Absent {
		return *twin == y
	}
	a, b := c.theirs.Graph.Values, c.ours.Graph.Values
	var isEqual bool
	switch kind := a.Kind(x); {
	case kind != b.Kind(y):
	case kind == values.String || kind == values.ModelValue:
		isEqual = a.Text(x) == b.Text(y)
	case kind < values.Set:
		isEqual = slices.Equal(a.Words(x), b.Words(y))
	default:
		isEqual = slices.EqualFunc(a.Words(x), b.Words(y), c.isEqual)
	}
	if isEqual {
		*twin = y
	}
	return isEqual
}

// pairInOrder pairs two lists of states, and reports false at the first two that differ.
func (c *comparison) pairInOrder(theirs, ours []uint32) bool {
	return slices.EqualFunc(theirs, ours, func(x, y uint32) bool {
		if c.partners[x] == unpaired {
			a, b := c.theirs.Graph.State(x), c.ours.Graph.State(y)
			if !slices.ContainsFunc(c.shown, func(i int) bool { return !c.isEqual(a[i], b[i]) }) {
				c.partners[x] = y
			}
		}
		return c.partners[x] == y
	})
}

func (c *comparison) pairEdgesInOrder(state, partner uint32) bool {
	a, b := c.theirs.Graph, c.ours.Graph
	first, end, ourFirst, ourEnd := a.FirstEdge[state], a.FirstEdge[state+1], b.FirstEdge[partner], b.FirstEdge[partner+1]
	return slices.EqualFunc(a.EdgeLabel[first:end], b.EdgeLabel[ourFirst:ourEnd], c.isSameLabel) &&
		c.pairInOrder(a.Target[first:end], b.Target[ourFirst:ourEnd])
}

func (c *comparison) isSameLabel(x, y uint32) bool {
	if c.labels[x] == unpaired {
		a, b := c.theirs.Graph.Labels[x], c.ours.Graph.Labels[y]
		if identity(c.theirs.Actions[a.Action]) == identity(c.ours.Actions[b.Action]) && slices.EqualFunc(a.Parameters, b.Parameters, c.isEqual) {
			c.labels[x] = y
		}
	}
	return c.labels[x] == y
}

func identity(action *streampb.Action) string { return action.GetName() + " " + action.GetLocation() }

// A stepText is an initial state or a step, in words. Two can read the same, as two actions of one name do.
type stepText struct{ text, identity string }

func (c *comparison) initialStates(g *graph.Graph) map[stepText]uint32 {
	states := map[stepText]uint32{}
	for _, state := range g.Initial {
		states[stepText{text: c.describeState(g.Values, g.State(state), nil)}] = state
	}
	return states
}

func (c *comparison) steps(r *verdict.Pass, state uint32) map[stepText]uint32 {
	g, steps := r.Graph, map[stepText]uint32{}
	for edge := g.FirstEdge[state]; edge < g.FirstEdge[state+1]; edge++ {
		label := g.Label(edge)
		steps[c.step(g.Values, r.Actions[label.Action], label.Parameters, g.State(state), g.State(g.Target[edge]))] = g.Target[edge]
	}
	return steps
}

func (c *comparison) step(table *values.Table, action *streampb.Action, parameters, source, target []values.Ref) stepText {
	return stepText{
		text:     stream.FormatLabel(table, action, parameters) + ": " + c.describeState(table, target, source),
		identity: identity(action) + fmt.Sprint(table.Values(parameters)),
	}
}

// describeState gives a state's variables, without those that are as before.
func (c *comparison) describeState(table *values.Table, state, before []values.Ref) string {
	var parts []string
	for _, i := range c.shown {
		if i < len(state) && (before == nil || before[i] != state[i]) {
			parts = append(parts, c.theirs.Declared.GetVariables()[i].GetName()+" = "+table.Value(state[i]).String())
		}
	}
	if parts == nil {
		return "nothing changes"
	}
	return strings.Join(parts, ", ")
}

// pairByText is for lists in different orders, as hidden variables can make them. It returns what only one of them has.
func (c *comparison) pairByText(theirs, ours map[stepText]uint32, what string) string {
	for key, state := range theirs {
		if partner, isShared := ours[key]; isShared {
			c.partners[state] = partner
		}
	}
	return listDifference(what, theirs, ours)
}

func listDifference(what string, theirs, ours map[stepText]uint32) string {
	return listMissing("TLC", what, theirs, ours) + listMissing("the evaluator", what, ours, theirs)
}

func listMissing(engine, what string, own, other map[stepText]uint32) string {
	const maxShown = 10
	var lines []string
	for key := range maps.Keys(own) {
		if _, isShared := other[key]; !isShared {
			lines = append(lines, fmt.Sprintf("\n  %.1000s", key.text))
		}
	}
	if slices.Sort(lines); len(lines) > maxShown {
		lines = append(lines[:maxShown], fmt.Sprintf("\n  and %d more", len(lines)-maxShown))
	}
	if lines == nil {
		return ""
	}
	return fmt.Sprintf("\n\nOnly %s has these %s:%s", engine, what, strings.Join(lines, ""))
}
