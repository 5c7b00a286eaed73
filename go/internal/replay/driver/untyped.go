package driver

import (
	"errors"

	"github.com/tlacover/tlacover/go/internal/format/plain"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/runner/bind"
	"github.com/tlacover/tlacover/go/tla"
)

// A Dynamic is a runner.UntypedDriver, whose values have the form of the JSON export.
type Dynamic interface {
	Init(constants map[string]any, actions []string) error
	Reset(initial map[string]any) error
	State() any
	PerformAction(id int, args []any) error
}

// Untyped returns what stands in for generated bindings.
func Untyped[D Dynamic](module string, newDriver func() D) Binding {
	return Binding{Module: module, Attach: attachMachines(func(meta trace.Meta) func() (bind.Machine, error) {
		types, g := meta.Schema, &graph.Graph{Values: meta.Values}
		return func() (bind.Machine, error) {
			m := &untypedMachine{driver: newDriver(), types: types, codec: plain.NewCodec(g)}
			if _, returns := m.driver.(returner); !returns && types.ResultName() != "" {
				m.TearDown()
				return nil, errors.New("the model has results, so the driver needs a method Result() any")
			}
			var actions []string
			for _, action := range types.Actions {
				actions = append(actions, action.Name)
			}
			if err := m.driver.Init(m.codec.Object(types.Constants, meta.Constants), actions); err != nil {
				m.TearDown()
				return nil, err
			}
			return m, nil
		}
	})}
}

type untypedMachine struct {
	driver Dynamic
	types  *schema.Schema
	codec  *plain.Codec
	actual []tla.Value
	result tla.Value
}

func (m *untypedMachine) Reset(initial []bind.Ref) error {
	return m.driver.Reset(m.codec.Object(m.types.Variables, initial))
}

func (m *untypedMachine) Step(action int, parameters []bind.Ref) error {
	inputs := m.types.Actions[action].Inputs()
	args := make([]any, len(inputs))
	for i, field := range inputs {
		args[i] = m.codec.Decode(field.Type, parameters[i])
	}
	return m.driver.PerformAction(action, args)
}

func (m *untypedMachine) Steer(target []bind.Ref) {
	if steerer, ok := m.driver.(interface{ Steer(target map[string]any) }); ok {
		steerer.Steer(m.codec.Object(m.types.Variables, target))
	}
}

func (m *untypedMachine) TearDown() {
	if driver, ok := m.driver.(interface{ TearDown() }); ok {
		driver.TearDown()
	}
}

func (m *untypedMachine) Clone() bind.Machine { return nil }

func (m *untypedMachine) Matches(want []bind.Ref, omitted []bool) bool {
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

func (m *untypedMachine) Actual() []tla.Value { return m.actual }

func (m *untypedMachine) Driver() any { return m.driver }

type returner interface{ Result() any }

func (m *untypedMachine) Returned(action int, want bind.Ref) (matches bool) {
	got := plain.Members(map[string]any{"result": m.driver.(returner).Result()})["result"]
	m.result, matches = m.codec.Compare(m.types.Actions[action].Result().Type, want, got)
	return matches
}

func (m *untypedMachine) Result(int) tla.Value { return m.result }
