package walk_test

import (
	"testing"

	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/internal/replay/driver"
	"github.com/tlacover/tlacover/go/internal/replay/walk"
	"github.com/tlacover/tlacover/go/tla"
)

// In the model, Flip gives the coin either value, Add adds 1 + coin to a total below 9, and Undo subtracts 1.
// Add has the new total as its result, and the others have 0.
const (
	flip = iota
	add
	undo

	maxTotal = 9
)

var table = values.NewInterner()

var numbers = func() (refs []values.Ref) {
	for n := range 2 * maxTotal {
		refs = append(refs, table.InternValue(tla.Int(n)))
	}
	return refs
}()

// A state's ID is 2 * total + coin.
type model struct {
	// check, unless it is nil, is given each total.
	check func(total int) error
}

func stepTo(call uint32, total, coin int) trace.Step {
	result := 0
	if call == add {
		result = total
	}
	return trace.Step{
		Label: &graph.Label{Action: int(call), Parameters: []values.Ref{numbers[result]}}, State: []values.Ref{numbers[total], numbers[coin]},
		IDs: trace.IDs{StateID: uint32(2*total + coin), CallID: call, OutcomeID: uint32(coin)}, IsAmbiguous: call == flip,
	}
}

func (model) Outcomes(steps []trace.Step, state, call uint32, mayRefuse bool) ([]trace.Step, bool, error) {
	switch total, coin := int(state/2), int(state%2); {
	case call == flip:
		steps = append(steps, stepTo(flip, total, 0), stepTo(flip, total, 1))
	case call == add && total < maxTotal:
		steps = append(steps, stepTo(add, total+1+coin, coin))
	case call == undo && total > 0:
		steps = append(steps, stepTo(undo, total-1, coin))
	case mayRefuse:
		steps = append(steps, stepTo(call, total, coin))
		steps[len(steps)-1].IsRefusal = true
	}
	return steps, false, nil
}

func (model) InternalSteps(steps []trace.Step, _ uint32) ([]trace.Step, error) { return steps, nil }

func (model) Complete(*trace.Step) error    { return nil }
func (model) Canonical(state uint32) uint32 { return state }

func (m model) Check(_ uint32, step *trace.Step) error {
	if m.check == nil {
		return nil
	}
	return m.check(int(step.StateID / 2))
}

// traceOf makes some calls in the model. Each Flip gives 1, and a call that is forbidden is refused.
func traceOf(calls ...uint32) trace.Trace {
	t := trace.Trace{{State: []values.Ref{numbers[0], numbers[0]}}}
	for _, call := range calls {
		outcomes, _, _ := model{}.Outcomes(nil, t.Last().StateID, call, true)
		t = append(t, outcomes[len(outcomes)-1])
	}
	return t
}

// A fake is a driver that needs no bindings.
type fake struct {
	total, coin, result, steered int
	// choose, unless it is nil, flips the coin in place of Steer.
	choose func() int
	// before comes before each operation, which its error fails. after comes after each call.
	before func(f *fake, operation string) error
	after  func(f *fake, call int)
	memory int
}

func (f *fake) begin(operation string) error {
	if f.before == nil {
		return nil
	}
	return f.before(f, operation)
}

func (f *fake) Reset([]values.Ref) error {
	f.total, f.coin = 0, 0
	return f.begin("Reset")
}

func (f *fake) Steer(target []values.Ref) error {
	f.steered = table.Int(target[1])
	return f.begin("Steer")
}

func (f *fake) Call(label *graph.Label) error {
	if err := f.begin("Call"); err != nil {
		return err
	}
	f.result = 0
	switch {
	case label.Action == flip && f.choose != nil:
		f.coin = f.choose()
	case label.Action == flip:
		f.coin = f.steered
	case label.Action == add && f.total < maxTotal:
		f.total += 1 + f.coin
		f.result = f.total
	case label.Action == undo && f.total > 0:
		f.total--
	default:
		return driver.ErrRefused
	}
	if f.after != nil {
		f.after(f, label.Action)
	}
	return nil
}

func (f *fake) Returned(label *graph.Label) (bool, error) {
	return table.Int(label.Result()) == f.result, f.begin("Returned")
}

func (f *fake) Matches(want []values.Ref, omitted []bool) (bool, error) {
	return table.Int(want[0]) == f.total && (omitted[1] || table.Int(want[1]) == f.coin), f.begin("Matches")
}

func (f *fake) Actual() ([]tla.Value, error) {
	return []tla.Value{tla.Int(f.total), tla.Int(f.coin)}, f.begin("Actual")
}

func (f *fake) Result(*graph.Label) (tla.Value, error) { return tla.Int(f.result), f.begin("Result") }
func (f *fake) CheckInvariants() error                 { return f.begin("CheckInvariants") }
func (f *fake) Clone() (driver.Driver, error)          { return nil, nil }
func (f *fake) TearDown() error                        { return f.begin("TearDown") }

// subjectOf makes copies of a fake.
func subjectOf(t *testing.T, m model, f fake, options walk.Options) *walk.Subject {
	t.Helper()
	integer := &schema.Type{Kind: schema.Int}
	types := &schema.Schema{Variables: []schema.Field{{Name: "total", Type: integer}, {Name: "coin", Type: integer}}}
	for _, name := range []string{"Flip", "Add", "Undo"} {
		types.Actions = append(types.Actions, schema.Action{Name: name, Parameters: []schema.Field{{Name: "reply", Type: integer, Result: true}}})
	}
	b := driver.Binding{Attach: func(trace.Meta, []driver.Invariant) func() (driver.Driver, error) {
		return func() (driver.Driver, error) {
			own := f
			if err := own.begin("New"); err != nil {
				return nil, err
			}
			return &own, nil
		}
	}}
	options.Invariants = []driver.Invariant{{}}
	s, err := walk.NewSubject(b, options, trace.Meta{Schema: types, Values: table.Table}, m)
	if err != nil {
		t.Fatal(err)
	}
	return s
}
