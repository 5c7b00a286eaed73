package runner

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tlacover/tlacover/go/internal/format/coverfile"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/runner/bind"
)

// A binding is the user's driver, behind generated bindings or the untyped adapter.
type binding struct {
	module string
	// schema is the JSON of the bindings' schema. The untyped adapter has none, and takes the cover's.
	schema string
	// attach returns what makes drivers for a graph.
	attach func(*schema.Schema, *graph.Graph) func() (bind.Machine, error)
}

func typed(model bind.Model) binding {
	return binding{model.Module, model.Schema, func(_ *schema.Schema, g *graph.Graph) func() (bind.Machine, error) {
		shared := bind.NewValues(g.Values, model.Literals)
		return func() (bind.Machine, error) {
			own := *shared
			return model.NewMachine(&own, g.Constants), nil
		}
	}}
}

// A subject is a driver together with the graph, of a cover or a trace, that it is taken through.
type subject struct {
	settings
	model coverfile.Model
	graph *graph.Graph
	// steered tells which of a trace's edges are ambiguous. A cover's graph shows that itself.
	steered    []bool
	isOmitted  []bool
	newMachine func() (bind.Machine, error)
}

func newSubject(b binding, s settings, model coverfile.Model, g *graph.Graph) (*subject, error) {
	u := &subject{settings: s, model: model, graph: g, newMachine: b.attach(model.Schema, g)}
	return u, u.chooseVariables()
}

func (s *subject) isAmbiguous(source, edge uint32) bool {
	if s.steered != nil {
		return s.steered[edge]
	}
	return s.graph.IsAmbiguous(source, edge)
}

func (s *subject) chooseVariables() error {
	variables := s.model.Schema.Variables
	for _, name := range s.omitted {
		if !slices.ContainsFunc(variables, func(f schema.Field) bool { return f.Name == string(name) }) {
			return fmt.Errorf("runner.Omit names %q, which is not a variable of %s; use the bindings' Var constants", name, s.model.Module)
		}
	}
	chosen := s.omitted
	s.omitted = nil
	for _, variable := range variables {
		isOmitted := slices.Contains(chosen, Variable(variable.Name)) || slices.Contains(s.model.Hidden, variable.Name)
		s.isOmitted = append(s.isOmitted, isOmitted)
		if isOmitted {
			s.omitted = append(s.omitted, Variable(variable.Name))
		}
	}
	if len(s.omitted) == len(variables) {
		return errors.New("every variable is omitted, so the replay would compare nothing; keep at least one")
	}
	return nil
}
