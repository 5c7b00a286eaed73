// Package engine takes drivers along the paths of a graph, and finds the first step at which one goes wrong.
package engine

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/tlacover/tlacover/go/internal/format/coverfile"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/runner/bind"
	"github.com/tlacover/tlacover/go/tla"
)

// A Binding is the user's driver, behind generated bindings or the untyped adapter.
type Binding struct {
	Module string
	// Schema is the JSON of the bindings' schema. The untyped adapter has none, and takes the cover's.
	Schema string
	// Attach returns what makes drivers for a graph.
	Attach func(*schema.Schema, *graph.Graph) func() (bind.Machine, error)
	// Literals are values that Attach looks for in the graph. One that grows must have them already.
	Literals []tla.Value
}

// Typed returns the Binding of generated bindings.
func Typed(model bind.Model) Binding {
	return Binding{model.Module, model.Schema, func(_ *schema.Schema, g *graph.Graph) func() (bind.Machine, error) {
		shared := bind.NewValues(g.Values, model.Literals)
		return func() (bind.Machine, error) {
			own := *shared
			return model.NewMachine(&own, g.Constants), nil
		}
	}, model.Literals}
}

// Options say how drivers are run.
type Options struct {
	Workers     int
	StepTimeout time.Duration
	// Omitted are the variables that are not compared.
	Omitted   []string
	NoCloning bool
	Shard     Shard
	// KeepsPathsWhole stops workers from sharing a long path.
	KeepsPathsWhole bool

	// Refused are the actions that are also called where the spec forbids them.
	Refused            []string
	ResetsAfterRefusal bool
	FollowsChoices     bool
	Synctest           bool
	Invariants         []Invariant
}

// A Subject is a driver together with the graph, of a cover or a trace, that it is taken through.
type Subject struct {
	Options
	Model coverfile.Model
	Graph *graph.Graph
	// Steered tells which edges of a trace or an excerpt are ambiguous. A whole graph shows that itself.
	Steered   []bool
	IsOmitted []bool
	// HiddenByView are the omitted variables that the test has not named.
	HiddenByView []string
	newMachine   func() (bind.Machine, error)
	// Making is held while a driver is made. Subjects with one Binding can share it.
	Making     *sync.Mutex
	hasResults bool
	// refusable are the calls of the Refused actions, in ascending order.
	refusable []uint32
}

// NewSubject adds the variables that a VIEW hides to the omitted ones.
func NewSubject(b Binding, options Options, model coverfile.Model, g *graph.Graph) (*Subject, error) {
	s := &Subject{Options: options, Model: model, Graph: g, newMachine: b.Attach(model.Schema, g), Making: new(sync.Mutex)}
	s.hasResults = model.Schema.ResultName() != ""
	return s, errors.Join(s.chooseVariables(), s.chooseRefusals())
}

// IsAmbiguous reports whether an edge's label leaves its target open.
func (s *Subject) IsAmbiguous(source, edge uint32) bool {
	if s.Steered != nil {
		return s.Steered[edge]
	}
	return s.Graph.IsAmbiguous(source, edge)
}

func (s *Subject) chooseVariables() error {
	variables := s.Model.Schema.Variables
	for _, name := range s.Omitted {
		if !slices.ContainsFunc(variables, func(f schema.Field) bool { return f.Name == name }) {
			return fmt.Errorf("runner.Omit names %q, which is not a variable of %s; use the bindings' Var constants", name, s.Model.Module)
		}
	}
	chosen := s.Omitted
	s.Omitted = nil
	for _, variable := range variables {
		isOmitted := slices.Contains(chosen, variable.Name) || slices.Contains(s.Model.Hidden, variable.Name)
		s.IsOmitted = append(s.IsOmitted, isOmitted)
		if isOmitted {
			s.Omitted = append(s.Omitted, variable.Name)
		}
		if isOmitted && !slices.Contains(chosen, variable.Name) {
			s.HiddenByView = append(s.HiddenByView, variable.Name)
		}
	}
	if len(s.Omitted) == len(variables) && !s.hasResults && s.Refused == nil {
		return errors.New("every variable is omitted, so the replay would compare nothing; keep at least one")
	}
	return nil
}
