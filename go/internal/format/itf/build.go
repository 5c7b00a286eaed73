package itf

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/tla"
)

const useOneVersion = "the trace and the bindings must come from one version of a spec"

// A builder makes a graph of a trace that needs no cover.
type builder struct {
	*document
	schema *schema.Schema
	table  *values.Interner
	trace  Trace
}

func build(d *document, s *schema.Schema, seen *remarks) (*Trace, error) {
	b := &builder{document: d, schema: s, table: values.NewInterner()}
	g := &graph.Graph{Values: b.table.Table, Width: len(s.Variables)}
	b.trace = Trace{Graph: g, Hidden: d.hidden}
	var err error
	if g.Constants, err = b.fields(s.Constants, d.states[0]); err != nil {
		return nil, fmt.Errorf("the constants in state 0: %w; %s", err, useOneVersion)
	}
	for index, current := range d.states {
		switch {
		case index > 0 && !current.isReset && current.action == "":
			seen.stutteringSteps++
		case index > 0 && current.isRefused && !d.keeps(index, s.Variables):
			err = errors.New("a refused step changes the state")
		case index > 0 && current.isRefused:
			err = b.addRefusal(current)
		default:
			err = b.addState(current)
		}
		if err != nil {
			return nil, fmt.Errorf("state %d: %w; %s", current.number, err, useOneVersion)
		}
	}
	g.FirstEdge = append(g.FirstEdge, uint32(len(g.Target)))
	return &b.trace, b.table.Err()
}

func (b *builder) addState(s state) error {
	for _, constant := range b.schema.Constants {
		if value, has := s.values[constant.Name]; has && !value.Equal(b.states[0].values[constant.Name]) {
			return fmt.Errorf("the constant %s changes", constant.Name)
		}
	}
	variables, err := b.fields(b.schema.Variables, s)
	if err != nil {
		return err
	}
	g, number := b.trace.Graph, uint32(len(b.trace.Graph.FirstEdge))
	if number == 0 || s.isReset {
		g.Initial = append(g.Initial, number)
		b.trace.Walks = append(b.trace.Walks, cover.Path{Start: number})
	} else {
		label, err := b.label(s)
		if err != nil {
			return err
		}
		edge, walk := uint32(len(g.Target)), &b.trace.Walks[len(b.trace.Walks)-1]
		g.EdgeLabel, g.Target = append(g.EdgeLabel, uint32(len(g.Labels))), append(g.Target, number)
		g.Labels = append(g.Labels, label)
		walk.Edges = append(walk.Edges, edge)
		// TLC does not look for a step's other targets.
		b.trace.Steered = append(b.trace.Steered, s.isAmbiguous || b.isCounterexample)
	}
	g.FirstEdge, g.Variables = append(g.FirstEdge, uint32(len(g.Target))), append(g.Variables, variables...)
	return nil
}

func (b *builder) addRefusal(s state) error {
	label, err := b.label(s)
	g, walk := b.trace.Graph, &b.trace.Walks[len(b.trace.Walks)-1]
	walk.Edges = append(walk.Edges, graph.Refusal(uint32(len(g.Labels))))
	g.Labels = append(g.Labels, label)
	return err
}

func (b *builder) fields(declared []schema.Field, s state) ([]values.Ref, error) {
	given := make([]tla.Value, len(declared))
	for i, field := range declared {
		given[i] = s.values[field.Name]
	}
	return b.typed(declared, given)
}

func (b *builder) label(s state) (graph.Label, error) {
	find := func(name string) int {
		return slices.IndexFunc(b.schema.Actions, func(a schema.Action) bool { return a.Name == name })
	}
	label := graph.Label{Action: find(s.action)}
	switch {
	case label.Action < 0:
		return label, fmt.Errorf("the bindings have no action %q", s.action)
	case b.isCounterexample && find(s.action+"#2") >= 0:
		return label, fmt.Errorf("several actions are named %s, so rename one", s.action)
	}
	action := b.schema.Actions[label.Action]
	declared := action.Inputs()
	given, err := s.parametersAs(declared)
	switch {
	case err != nil:
		return label, err
	case s.isRefused:
	case (action.Result() == nil) != (s.result == nil):
		return label, fmt.Errorf("%s has a result in only one of the trace and the bindings", s.action)
	default:
		declared, given = action.Parameters, append(given, s.result...)
	}
	if label.Parameters, err = b.typed(declared, given); err != nil {
		return label, fmt.Errorf("%s: %w", s.action, err)
	}
	return label, nil
}

func (b *builder) typed(declared []schema.Field, given []tla.Value) ([]values.Ref, error) {
	refs := make([]values.Ref, len(declared))
	for i, field := range declared {
		value, fits := field.Type.Conform(given[i])
		if !fits {
			return nil, fmt.Errorf("%s = %.200s does not fit its type in the bindings", field.Name, given[i])
		}
		refs[i] = b.table.InternValue(value)
	}
	return refs, nil
}

func isListOfPicks(parameter schema.Field) bool {
	return parameter.Repeated || parameter.Type.Kind == schema.Maybe
}

// parametersAs returns a step's parameters, and takes each pick out of its list if the bindings do.
func (s state) parametersAs(declared []schema.Field) ([]tla.Value, error) {
	given := slices.Concat(s.parameters, s.picks)
	if len(given) != len(declared) {
		return nil, fmt.Errorf("%s has %d parameters, but %d in the bindings", s.action, len(given), len(declared))
	}
	for i := len(s.parameters); i < len(given); i++ {
		if isListOfPicks(declared[i]) {
			continue
		}
		picks := given[i].Elements()
		if len(picks) != 1 {
			return nil, fmt.Errorf("%s: %s is picked %d times, but once in the bindings", s.action, declared[i].Name, len(picks))
		}
		given[i] = picks[0]
	}
	return given, nil
}
