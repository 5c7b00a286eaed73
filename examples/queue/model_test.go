package queue

import (
	"bytes"
	"errors"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/tlacover/tlacover/examples/queue/model"
	"github.com/tlacover/tlacover/go/runner"
)

//go:generate go run ../../go/cmd/tlacover cover Queue.tla -o Queue.cover
//go:generate go run ../../go/cmd/tlacover gen Queue.cover --package model -o model
//go:generate go run ../../go/cmd/tlacover counterexample Queue.tla --config Signal.cfg -o deadlock.itf.json

type driver struct {
	constants model.Constants
	wake      func(*sync.Cond) // if not the queue's own
	scheduler *scheduler
	queue     *queue[int]
	lastRead  atomic.Int64
}

func newDriver(c model.Constants) *driver { return &driver{constants: c} }

// newSignalDriver's queue has the bug.
func newSignalDriver(c model.Constants) *driver {
	return &driver{constants: c, wake: (*sync.Cond).Signal}
}

func (d *driver) TearDown() {
	if d.queue != nil {
		d.queue.close()
		d.scheduler.finish()
		d.queue = nil
	}
}

func (d *driver) Reset(model.State) error {
	d.TearDown()
	d.lastRead.Store(0)
	d.scheduler = newScheduler()
	q := newQueue[int](d.constants.Capacity, d.scheduler)
	if d.wake != nil {
		q.wake = d.wake
	}
	d.queue = q
	for _, writer := range d.constants.Writers {
		d.scheduler.start(writer, func() {
			for q.put(writer) == nil {
			}
		})
	}
	for _, reader := range d.constants.Readers {
		d.scheduler.start(reader, func() {
			for item, err := q.get(); err == nil; item, err = q.get() {
				d.lastRead.Store(int64(item))
			}
		})
	}
	d.scheduler.settle()
	return nil
}

func (d *driver) Put(writer int) error { return d.scheduler.step(writer) }
func (d *driver) Get(reader int) error { return d.scheduler.step(reader) }

func (d *driver) State() model.State {
	d.scheduler.mutex.Lock()
	defer d.scheduler.mutex.Unlock()
	state := model.State{LastRead: int(d.lastRead.Load()), Asleep: d.scheduler.asleep}
	for i := range d.queue.count {
		state.Items = append(state.Items, d.queue.ring[(d.queue.head+i)%len(d.queue.ring)])
	}
	return state
}

// Each step stops the world, so more workers would only get in each other's way.
func TestModel(t *testing.T) {
	defer checkNoLeak(t)
	model.Run(t, newDriver, runner.Workers(1))
}

func TestSignalIsCaught(t *testing.T) {
	defer checkNoLeak(t)
	_, err := model.Replay(newSignalDriver, runner.Workers(1))
	var failure *runner.Failure
	if !errors.As(err, &failure) || len(failure.Differences) == 0 || !strings.HasPrefix(failure.Differences[0], "asleep") {
		t.Fatalf("want a thread that is still asleep, got %v", err)
	}
	t.Log(failure)
}

// A keptDriver outlives its replay, so that the test can look at its goroutines.
type keptDriver struct{ *driver }

func (keptDriver) TearDown() {}

func TestSignalDeadlocks(t *testing.T) {
	defer checkNoLeak(t)
	var d *driver
	model.Run(t, func(c model.Constants) keptDriver {
		d = newSignalDriver(c)
		return keptDriver{d}
	}, runner.Trace("deadlock.itf.json"))
	defer d.TearDown()

	threads := len(d.constants.Writers) + len(d.constants.Readers)
	if sleepers, _ := d.scheduler.parked(); len(sleepers) != threads {
		t.Fatalf("want all %d goroutines in Cond.Wait, got only threads %v", threads, sleepers)
	}
	t.Logf("all %d goroutines are in Cond.Wait, and the queue holds %d items", threads, len(d.State().Items))
}

func checkNoLeak(t *testing.T) {
	t.Helper()
	if dump := dumpGoroutines(); bytes.Contains(dump, []byte("(*queue[")) {
		t.Errorf("a goroutine is still in the queue:\n%s", dump)
	}
}
