// Package untyped drives code that has no bindings, with values in the form of the JSON export.
package untyped

import (
	"errors"

	"github.com/tlacover/tlacover/go/internal/format/plain"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/replay/engine"
	"github.com/tlacover/tlacover/go/runner/bind"
	"github.com/tlacover/tlacover/go/tla"
)

// A Driver is a runner.UntypedDriver.
type Driver interface {
	Init(constants map[string]any, actions []string) error
	Reset(initial map[string]any) error
	State() any
	PerformAction(id int, args []any) error
}

// Binding returns what stands in for generated bindings.
func Binding[D Driver](module string, newDriver func() D) engine.Binding {
	return engine.Binding{Module: module, Attach: func(types *schema.Schema, g *graph.Graph) func() (bind.Machine, error) {
		return func() (bind.Machine, error) {
			m := &machine{driver: newDriver(), types: types, codec: plain.NewCodec(g)}
			if _, returns := m.driver.(returner); !returns && types.ResultName() != "" {
				m.TearDown()
				return nil, errors.New("the model has results, so the driver needs a method Result() any")
			}
			var actions []string
			for _, action := range types.Actions {
				actions = append(actions, action.Name)
			}
			if err := m.driver.Init(m.codec.Object(types.Constants, g.Constants), actions); err != nil {
				m.TearDown()
				return nil, err
			}
			return m, nil
		}
	}}
}

type machine struct {
	driver Driver
	types  *schema.Schema
	codec  *plain.Codec
	actual []tla.Value
	result tla.Value
}

func (m *machine) Reset(initial []bind.Ref) error {
	return m.driver.Reset(m.codec.Object(m.types.Variables, initial))
}

func (m *machine) Step(action int, parameters []bind.Ref) error {
	inputs := m.types.Actions[action].Inputs()
	args := make([]any, len(inputs))
	for i, field := range inputs {
		args[i] = m.codec.Decode(field.Type, parameters[i])
	}
	return m.driver.PerformAction(action, args)
}

func (m *machine) Steer(target []bind.Ref) {
	if steerer, ok := m.driver.(interface{ Steer(target map[string]any) }); ok {
		steerer.Steer(m.codec.Object(m.types.Variables, target))
	}
}

func (m *machine) TearDown() {
	if driver, ok := m.driver.(interface{ TearDown() }); ok {
		driver.TearDown()
	}
}

func (m *machine) Clone() bind.Machine { return nil }

func (m *machine) Matches(want []bind.Ref, omitted []bool) bool {
	got := plain.Members(m.driver.State())
	m.actual = m.actual[:0]
	allMatch := true
	for i, variable := range m.types.Variables {
		actual, matches := tla.Value{}, false
		if member, has := got[variable.Name]; has {
			actual, matches = m.codec.Compare(variable.Type, want[i], member)
		}
		m.actual, allMatch = append(m.actual, actual), allMatch && (matches || omitted[i])
	}
	return allMatch
}

func (m *machine) Actual() []tla.Value { return m.actual }

func (m *machine) Driver() any { return m.driver }

type returner interface{ Result() any }

func (m *machine) Returned(action int, want bind.Ref) (matches bool) {
	got := plain.Members(map[string]any{"result": m.driver.(returner).Result()})["result"]
	m.result, matches = m.codec.Compare(m.types.Actions[action].Result().Type, want, got)
	return matches
}

func (m *machine) Result(int) tla.Value { return m.result }
