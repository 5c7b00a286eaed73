package queue

import (
	"errors"
	"strings"
	"sync"
	"testing"

	"github.com/tlacover/tlacover/examples/queue/model"
	"github.com/tlacover/tlacover/go/runner"
)

//go:generate go run ../../go/cmd/tlacover cover Queue.tla -o Queue.cover
//go:generate go run ../../go/cmd/tlacover gen Queue.cover --package model -o model
//go:generate go run ../../go/cmd/tlacover counterexample Queue.tla --config Signal.cfg -o deadlock.itf.json

type driver struct {
	constants model.Constants
	gate      gate
	queue     *queue[int]
	lastRead  int
}

func newDriver(c model.Constants) *driver {
	d := &driver{constants: c, gate: gate{threads: map[string]int{}, turns: map[int]chan struct{}{}}}
	d.queue = newQueue[int](c.Capacity, &d.gate)
	return d
}

// newSignalDriver's queue has the bug.
func newSignalDriver(c model.Constants) *driver {
	d := newDriver(c)
	d.queue.wake = (*sync.Cond).Signal
	return d
}

// Under Synctest each path has a new driver, so Reset is called once.
func (d *driver) Reset(model.State) error {
	for _, writer := range d.constants.Writers {
		d.gate.start(writer, func() {
			for d.queue.put(writer) == nil {
			}
		})
	}
	for _, reader := range d.constants.Readers {
		d.gate.start(reader, func() {
			for item, err := d.queue.get(); err == nil; item, err = d.queue.get() {
				d.lastRead = item
			}
		})
	}
	return nil
}

func (d *driver) Put(writer int) error { return d.gate.admit(writer) }
func (d *driver) Get(reader int) error { return d.gate.admit(reader) }

func (d *driver) State() model.State {
	state := model.State{LastRead: d.lastRead, Asleep: d.gate.away}
	for i := range d.queue.count {
		state.Items = append(state.Items, d.queue.ring[(d.queue.head+i)%len(d.queue.ring)])
	}
	return state
}

func (d *driver) TearDown() {
	d.queue.close()
	d.gate.open()
}

func TestModel(t *testing.T) { model.Run(t, newDriver, runner.Synctest(), runner.Strict()) }

func TestSignalIsCaught(t *testing.T) {
	_, err := model.Replay(newSignalDriver, runner.Synctest())
	var failure *runner.Failure
	if !errors.As(err, &failure) || len(failure.Differences) == 0 || !strings.HasPrefix(failure.Differences[0], "asleep") {
		t.Fatalf("want a thread that is still asleep, got %v", err)
	}
	t.Log(failure)
}

// An unclosedDriver leaves the queue open, so that the report shows where its goroutines are.
type unclosedDriver struct{ *driver }

func (unclosedDriver) TearDown() {}

func TestSignalDeadlocks(t *testing.T) {
	_, err := model.Replay(func(c model.Constants) unclosedDriver { return unclosedDriver{newSignalDriver(c)} },
		runner.Synctest(), runner.Trace("deadlock.itf.json"))
	var failure *runner.Failure
	if !errors.As(err, &failure) || failure.Action != "TearDown" || strings.Count(err.Error(), "sync.(*Cond).Wait") != 3 {
		t.Fatalf("want all three threads in Cond.Wait at the trace's end, got %v", err)
	}
	t.Log(failure)
}
