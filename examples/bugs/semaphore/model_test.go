// Package semaphore tests golang.org/x/sync/semaphore, unmodified, on real goroutines.
package semaphore

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"sync"
	"testing"
	"testing/synctest"

	"golang.org/x/sync/semaphore"

	"bugs/semaphore/model"
	"github.com/tlacover/tlacover/go/runner"
	"github.com/tlacover/tlacover/go/tla"
)

//go:generate tlacover cover Semaphore.tla -o Semaphore.cover --result returned --observe Blocked
//go:generate tlacover cover Semaphore.tla -o Zero.cover --result returned --observe Blocked --config Zero.cfg
//go:generate tlacover gen Semaphore.cover --package model -o model

var options = []runner.Option{runner.Strict(), runner.Synctest(), runner.FollowChoices(), runner.Omit(model.VarQueue)}

func TestModel(t *testing.T) {
	model.Run(t, newDriver, append(options, runner.Refuses(model.ActionRelease), runner.ResetAfterRefusal())...)
}

// No release passes Zero.cfg. The README has the trace.
func TestZeroWeightWaitsInVain(t *testing.T) {
	_, err := model.Replay(newDriver, append(options, runner.CoverFile("Zero.cover"))...)
	var failure *runner.Failure
	if !errors.As(err, &failure) || failure.Action != "Cancel(1)" || failure.Step != 4 {
		t.Fatalf("want a failure of Cancel(1) in step 4, got %v", err)
	}
	t.Log(failure)
}

type driver struct {
	semaphore *semaphore.Weighted

	mutex    sync.Mutex
	blocked  map[int]context.CancelFunc
	returned []model.Return
	err      error
}

func newDriver(c model.Constants) *driver {
	return &driver{semaphore: semaphore.NewWeighted(int64(c.Size)), blocked: map[int]context.CancelFunc{}}
}

// Under Synctest each path has a new driver, so there is nothing to reset.
func (d *driver) Reset(model.State) error { return nil }

// The library has no call that tells the weight that is held.
func (d *driver) State() model.State {
	return model.State{
		Held:    int(reflect.ValueOf(d.semaphore).Elem().FieldByName("cur").Int()),
		Blocked: slices.Collect(maps.Keys(d.blocked)),
	}
}

func (d *driver) Acquire(caller, weight int) (tla.Set[model.Return], error) {
	ctx, cancel := context.WithCancel(context.Background())
	d.blocked[caller] = cancel
	go d.acquire(ctx, caller, weight)
	return d.settle()
}

func (d *driver) AcquireLate(caller, weight int) (tla.Set[model.Return], error) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	go d.acquire(ctx, caller, weight)
	return d.settle()
}

func (d *driver) acquire(ctx context.Context, caller, weight int) {
	err := d.semaphore.Acquire(ctx, int64(weight))
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if err != nil && err != ctx.Err() {
		d.err = fmt.Errorf("caller %d got an error that is not its context's: %w", caller, err)
	}
	delete(d.blocked, caller)
	d.returned = append(d.returned, model.Return{Caller: caller, Acquired: err == nil})
}

func (d *driver) TryAcquire(caller, weight int) (tla.Set[model.Return], error) {
	d.returned = []model.Return{{Caller: caller, Acquired: d.semaphore.TryAcquire(int64(weight))}}
	return d.settle()
}

func (d *driver) Release(weight int) (_ tla.Set[model.Return], err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%w: %v", runner.ErrRefused, cause)
		}
	}()
	d.semaphore.Release(int64(weight))
	return d.settle()
}

func (d *driver) Cancel(caller int) (tla.Set[model.Return], error) {
	d.blocked[caller]()
	return d.settle()
}

func (d *driver) CancelAndRelease(caller, weight int) (tla.Set[model.Return], error) {
	d.blocked[caller]()
	return d.Release(weight)
}

// settle returns the calls that have ended, once all the others are blocked.
func (d *driver) settle() (returned tla.Set[model.Return], _ error) {
	synctest.Wait()
	returned, d.returned = d.returned, nil
	return returned, d.err
}

func (d *driver) TearDown() {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	for _, cancel := range d.blocked {
		cancel()
	}
}
