package itf

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/format/loose"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/notation"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/tla"
)

// A locator finds a trace's states and steps in the cover's graph.
type locator struct {
	table    *values.Table
	document *document
	schema   *schema.Schema
	graph    *graph.Graph
	// hidden are not matched: the graph has just one of the states that differ in them.
	hidden []schema.Field
	seen   *remarks
}

func locate(d *document, s *schema.Schema, loadCover CoverLoader, seen *remarks) (*File, error) {
	g, hidden, err := loadCover()
	if err != nil {
		return nil, fmt.Errorf("it lacks constants or the labels of steps, so it needs the cover: %w", err)
	}
	l := &locator{table: g.Values, document: d, schema: s, graph: g, seen: seen}
	for _, variable := range s.Variables {
		if slices.Contains(hidden, variable.Name) {
			l.hidden = append(l.hidden, variable)
		}
	}
	if err := l.checkConstants(); err != nil {
		return nil, err
	}
	start, err := l.findStart()
	if err != nil {
		return nil, err
	}
	var steps [][]uint32
	for index, source := 1, start; index < len(d.states); index++ {
		edges, err := l.findStep(source, index)
		if err != nil {
			return nil, err
		}
		if len(edges) > 0 {
			steps, source = append(steps, edges), g.Target[edges[0]]
		}
	}
	if len(steps) == 0 {
		return nil, errors.New("it takes no step of the spec, and replaying nothing proves nothing; give a longer trace")
	}
	read := &File{Meta: trace.Meta{Schema: s, Hidden: hidden, Values: g.Values, Constants: g.Constants}, Graph: g}
	for _, walk := range walksThrough(start, steps) {
		read.Traces = append(read.Traces, trace.Of(g, walk))
	}
	return read, nil
}

// walksThrough returns the fewest walks that take each edge of each step.
func walksThrough(start uint32, steps [][]uint32) []cover.Path {
	widest := slices.MaxFunc(steps, func(a, b []uint32) int { return cmp.Compare(len(a), len(b)) })
	walks := make([]cover.Path, len(widest))
	for w := range walks {
		walks[w].Start = start
		for _, edges := range steps {
			walks[w].Edges = append(walks[w].Edges, edges[w%len(edges)])
		}
	}
	return walks
}

func (l *locator) matches(given tla.Value, r values.Ref) bool {
	return loose.Matches(loose.Rules{Dialect: l.document.dialect}, given, l.table.Value(r))
}

func (l *locator) checkConstants() error {
	for _, current := range l.document.states {
		for i, constant := range l.schema.Constants {
			if given, has := current.values[constant.Name]; has && !l.matches(given, l.graph.Constants[i]) {
				return fmt.Errorf("it has %s = %.200s, but the cover has %.200s; make the cover with the trace's constants",
					constant.Name, given, l.table.Value(l.graph.Constants[i]))
			}
		}
	}
	return nil
}

func (l *locator) isState(given state, number uint32) bool {
	for i, variable := range l.schema.Variables {
		value, isGiven := given.values[variable.Name]
		if isGiven && !declares(l.hidden, variable.Name) && !l.matches(value, l.graph.State(number)[i]) {
			return false
		}
	}
	return true
}

func (l *locator) findStart() (uint32, error) {
	first := l.document.states[0]
	found := slices.DeleteFunc(slices.Clone(l.graph.Initial), func(number uint32) bool { return !l.isState(first, number) })
	switch len(found) {
	case 0:
		return 0, l.absent(first, "is not an initial state in the cover")
	case 1:
		return found[0], nil
	}
	return 0, l.blurred(first)
}

// findStep returns the edges that fit the step to a state. They have one target. A stuttering step may have none.
func (l *locator) findStep(source uint32, index int) ([]uint32, error) {
	g, before, current := l.graph, l.document.states[index-1], l.document.states[index]
	if current.isReset {
		return nil, fmt.Errorf("state %d: a reset needs a trace with all its constants and labels; give each path a file", current.number)
	}
	if current.isRefused {
		return nil, fmt.Errorf("state %d: a refusal needs a trace with all its constants, labels and observed values; save it again", current.number)
	}
	var between []uint32
	isTarget := map[uint32]bool{}
	for edge := g.FirstEdge[source]; edge < g.FirstEdge[source+1]; edge++ {
		target := g.Target[edge]
		if _, isKnown := isTarget[target]; !isKnown {
			isTarget[target] = l.isState(current, target)
		}
		if isTarget[target] {
			between = append(between, edge)
		}
	}
	claim, err := l.claimOf(current)
	if err != nil {
		return nil, err
	}
	edges := slices.DeleteFunc(slices.Clone(between), func(edge uint32) bool { return !l.bears(g.Label(edge), claim) })
	switch {
	case len(edges) == 0 && claim.actions == nil && l.isState(current, source) && l.document.keeps(index, l.hidden):
		l.seen.stutteringSteps++
	case len(between) == 0:
		return nil, l.absent(current, fmt.Sprintf("is in the cover, but no edge leads there from state %d", before.number))
	case len(edges) == 0:
		return nil, fmt.Errorf("it says that %.200s leads from state %d to state %d, but in the cover only these do: %.400s; "+
			"the trace and the cover must come from one spec, in which a name means the same",
			current.label(), before.number, current.number, l.labels(between))
	case slices.ContainsFunc(edges, func(edge uint32) bool { return g.Target[edge] != g.Target[edges[0]] }):
		return nil, l.blurred(current)
	case len(edges) > 1:
		l.seen.stepsWithSeveralEdges++
	}
	return edges, nil
}

func (l *locator) labels(edges []uint32) string {
	labels := make([]string, len(edges))
	for i, edge := range edges {
		labels[i] = notation.Label(l.graph.Values, l.schema, l.graph.Label(edge))
	}
	return strings.Join(labels, ", ")
}

// absent explains a state that is not where the trace has it. elsewhere says what is wrong if the cover has it at all.
func (l *locator) absent(given state, elsewhere string) error {
	problem := "is not in the cover"
	for number := range uint32(l.graph.NumStates()) {
		if l.isState(given, number) {
			problem = elsewhere
			break
		}
	}
	bounds := ""
	if len(l.schema.Constants) > 0 {
		bounds = " (" + assignments(l.schema.Constants, func(i int) tla.Value { return l.table.Value(l.graph.Constants[i]) }) + ")"
	}
	return fmt.Errorf("%s %s; the trace probably has other bounds than the cover%s, or another spec; "+
		"make the cover from the trace's spec, constants and constraints", l.describe(given), problem, bounds)
}

func (l *locator) blurred(given state) error {
	return fmt.Errorf("%s fits several of the cover's states, since the file does not tell strings from model values, or sets "+
		"from sequences; save the trace with `tlacover counterexample`", l.describe(given))
}

func (l *locator) describe(given state) string {
	variables := slices.DeleteFunc(slices.Clone(l.schema.Variables), func(f schema.Field) bool { return f.Observed })
	return fmt.Sprintf("state %d (%s)", given.number, assignments(variables, func(i int) tla.Value { return given.values[variables[i].Name] }))
}

func assignments(fields []schema.Field, value func(i int) tla.Value) string {
	const maxWidth = 200
	parts := make([]string, len(fields))
	for i, field := range fields {
		text := []rune(value(i).String())
		if len(text) > maxWidth {
			text = append(text[:maxWidth], []rune("...")...)
		}
		parts[i] = field.Name + " = " + string(text)
	}
	return strings.Join(parts, ", ")
}
