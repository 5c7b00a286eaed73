package itf

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tlacover/tlacover/go/internal/format/loose"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/tla"
)

const useOneVersion = "the trace and the bindings must come from one version of a spec"

// A builder makes the traces of a file that needs no cover.
type builder struct {
	*document
	schema *schema.Schema
	table  *values.Interner
	traces []trace.Trace
}

func build(d *document, s *schema.Schema, seen *remarks) (*File, error) {
	b := &builder{document: d, schema: s, table: values.NewInterner()}
	constants, err := b.fields(s.Constants, d.states[0])
	if err != nil {
		return nil, fmt.Errorf("the constants in state 0: %w; %s", err, useOneVersion)
	}
	for index, current := range d.states {
		switch {
		case index > 0 && !current.isReset && current.action == "":
			seen.stutteringSteps++
		case index > 0 && current.isRefused && !d.keeps(index, s.Variables):
			err = errors.New("a refused step changes the state")
		case index > 0 && current.isRefused:
			err = b.addStep(current, b.traces[len(b.traces)-1].Last().State)
		default:
			err = b.addState(current)
		}
		if err != nil {
			return nil, fmt.Errorf("state %d: %w; %s", current.number, err, useOneVersion)
		}
	}
	meta := trace.Meta{Schema: s, Hidden: d.hidden, Values: b.table.Table, Constants: constants}
	return &File{Meta: meta, Traces: b.traces}, b.table.Err()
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
	if b.traces == nil || s.isReset {
		b.traces = append(b.traces, trace.Trace{{State: variables}})
		return nil
	}
	return b.addStep(s, variables)
}

func (b *builder) addStep(s state, variables []values.Ref) error {
	label, err := b.label(s)
	last := &b.traces[len(b.traces)-1]
	// TLC does not look for a step's other targets.
	*last = append(*last, trace.Step{Label: &label, State: variables, IsRefusal: s.isRefused, IsAmbiguous: !s.isRefused && (s.isAmbiguous || b.isCounterexample)})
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
	label.Parameters, err = b.typed(declared, given)
	if err != nil {
		return label, fmt.Errorf("%s: %w", s.action, err)
	}
	return label, nil
}

func (b *builder) typed(declared []schema.Field, given []tla.Value) ([]values.Ref, error) {
	refs := make([]values.Ref, len(declared))
	for i, field := range declared {
		reader := loose.Reader{Dialect: b.dialect}
		value := reader.Read(field.Type, given[i])
		if reader.HasMisfit {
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
