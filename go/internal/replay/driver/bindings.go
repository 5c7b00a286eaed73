package driver

import (
	"errors"
	"fmt"
	"sync"

	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/runner/bind"
	"github.com/tlacover/tlacover/go/tla"
)

// An Invariant is the user's check of a driver that is written in Go.
type Invariant struct {
	// Fits returns an error if Check is for another type of driver.
	Fits, Check func(driver any) error
}

// Typed returns the Binding of generated bindings.
func Typed(model bind.Model) Binding {
	attach := attachMachines(func(meta trace.Meta) func() (bind.Machine, error) {
		shared := bind.NewValues(meta.Values, model.Literals)
		return func() (bind.Machine, error) {
			own := *shared
			return model.NewMachine(&own, meta.Constants), nil
		}
	})
	return Binding{model.Module, model.Schema, attach, model.Literals}
}

// attachMachines makes one driver at a time, so that the user's newDriver need not be safe for concurrent use.
func attachMachines(attach func(trace.Meta) func() (bind.Machine, error)) func(trace.Meta, []Invariant) func() (Driver, error) {
	var making sync.Mutex
	return func(meta trace.Meta, invariants []Invariant) func() (Driver, error) {
		newMachine := attach(meta)
		return func() (Driver, error) {
			making.Lock()
			defer making.Unlock()
			machine, err := newMachine()
			if err != nil {
				return nil, err
			}
			if err := checkFit(machine, invariants); err != nil {
				machine.TearDown()
				return nil, err
			}
			return &inProcess{machine, invariants}, nil
		}
	}
}

func checkFit(machine bind.Machine, invariants []Invariant) error {
	for _, invariant := range invariants {
		holder, ok := machine.(bind.Holder)
		if !ok {
			return errors.New("runner.Invariant needs newer bindings; run `go generate`, or `tlacover gen`")
		}
		if err := invariant.Fits(holder.Driver()); err != nil {
			return err
		}
	}
	return nil
}

// inProcess is the Driver for Go code.
type inProcess struct {
	machine    bind.Machine
	invariants []Invariant
}

func (d *inProcess) Reset(initial []values.Ref) error { return d.machine.Reset(initial) }
func (d *inProcess) Call(label *graph.Label) error {
	return d.machine.Step(label.Action, label.Parameters)
}
func (d *inProcess) Actual() ([]tla.Value, error) { return d.machine.Actual(), nil }

func (d *inProcess) Steer(target []values.Ref) error {
	d.machine.Steer(target)
	return nil
}

func (d *inProcess) Returned(label *graph.Label) (bool, error) {
	return d.machine.(bind.Returner).Returned(label.Action, label.Result()), nil
}

func (d *inProcess) Result(label *graph.Label) (tla.Value, error) {
	return d.machine.(bind.Returner).Result(label.Action), nil
}

func (d *inProcess) Matches(want []values.Ref, omitted []bool) (bool, error) {
	return d.machine.Matches(want, omitted), nil
}

func (d *inProcess) CheckInvariants() error {
	for _, invariant := range d.invariants {
		if err := invariant.Check(d.machine.(bind.Holder).Driver()); err != nil {
			return fmt.Errorf("%w: %w", ErrInvariant, err)
		}
	}
	return nil
}

func (d *inProcess) Clone() (Driver, error) {
	if clone := d.machine.Clone(); clone != nil {
		return &inProcess{clone, d.invariants}, nil
	}
	return nil, nil
}

func (d *inProcess) TearDown() error {
	d.machine.TearDown()
	return nil
}

// Run is the innermost loop of a replay.
func (d *inProcess) Run(steps []trace.Step, omitted []bool, progress *Progress) error {
	machine := d.machine
	for i := range steps {
		step := &steps[i]
		progress.Step++
		if step.IsAmbiguous {
			machine.Steer(step.State)
		}
		if err := machine.Step(step.Label.Action, step.Label.Parameters); err != nil {
			return err
		}
		if !machine.Matches(step.State, omitted) {
			return ErrMismatch
		}
		progress.Answer()
	}
	return nil
}
