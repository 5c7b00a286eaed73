package runner

import (
	"testing"

	"github.com/tlacover/tlacover/go/internal/format/plain"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/runner/bind"
	"github.com/tlacover/tlacover/go/tla"
)

// An UntypedDriver needs no bindings. Its values have the form of `tlacover export
// --format json`: bool, int, string, []any, map[string]any, and nil for a pick
// that is not made. It may also have Steer(target map[string]any) and TearDown().
type UntypedDriver interface {
	// Init is called once. An action's id is its index in actions.
	Init(constants map[string]any, actions []string) error
	// Reset puts the code in an initial state, whatever it did before.
	Reset(initial map[string]any) error
	// State returns anything that encoding/json writes as an object of the spec's variables.
	State() any
	// PerformAction takes a step. Its args are the action's arguments, then its picks.
	PerformAction(id int, args []any) error
}

// RunUntyped is [Run] for an UntypedDriver and the cover of the named module.
func RunUntyped[D UntypedDriver](t testing.TB, module string, newDriver func() D, options ...Option) {
	t.Helper()
	run(t, untyped(module, newDriver), options)
}

// ReplayUntyped is [Replay] for an UntypedDriver and the cover of the named module.
func ReplayUntyped[D UntypedDriver](module string, newDriver func() D, options ...Option) (Result, error) {
	return replayWhole(untyped(module, newDriver), options)
}

func untyped[D UntypedDriver](module string, newDriver func() D) binding {
	return binding{module: module, attach: func(types *schema.Schema, g *graph.Graph) func() (bind.Machine, error) {
		return func() (bind.Machine, error) {
			m := &untypedMachine{driver: newDriver(), types: types, codec: plain.NewCodec(g)}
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

type untypedMachine struct {
	driver UntypedDriver
	types  *schema.Schema
	codec  *plain.Codec
	actual []tla.Value
}

func (m *untypedMachine) Reset(initial []bind.Ref) error {
	return m.driver.Reset(m.codec.Object(m.types.Variables, initial))
}

func (m *untypedMachine) Step(action int, parameters []bind.Ref) error {
	args := make([]any, len(parameters))
	for i, field := range m.types.Actions[action].Parameters {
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
