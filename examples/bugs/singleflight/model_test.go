// Package singleflight tests golang.org/x/sync/singleflight, unmodified, on real goroutines.
package singleflight

import (
	"errors"
	"maps"
	"runtime"
	"slices"
	"sync"
	"testing"
	"testing/synctest"

	"golang.org/x/sync/singleflight"

	"bugs/singleflight/model"
	"github.com/tlacover/tlacover/go/runner"
	"github.com/tlacover/tlacover/go/tla"
)

//go:generate tlacover cover Flights.tla -o Flights.cover --result returned --observe Running --edge-pairs
//go:generate tlacover cover Flights.tla -o Panics.cover --result returned --observe Running --edge-pairs --config Panics.cfg
//go:generate tlacover gen Flights.cover --package model -o model

func TestModel(t *testing.T)  { run(t, "Flights.cover") }
func TestPanics(t *testing.T) { run(t, "Panics.cover") }

func run(t *testing.T, cover string) {
	model.Run(t, newDriver, runner.CoverFile(cover), runner.Strict(), runner.Synctest(),
		runner.Omit(model.VarLeaderOf, model.VarOpen, model.VarOnChannel))
}

type driver struct {
	group singleflight.Group
	// running has a channel for each function that has begun, which tells it how to end.
	running map[int]chan model.Ending

	mutex    sync.Mutex
	returned []model.Return
	channels map[int]<-chan singleflight.Result
}

func newDriver(model.Constants) *driver {
	return &driver{running: map[int]chan model.Ending{}, channels: map[int]<-chan singleflight.Result{}}
}

// Under Synctest each path has a new driver, so there is nothing to reset.
func (d *driver) Reset(model.State) error { return nil }

func (d *driver) State() model.State {
	return model.State{Running: slices.Collect(maps.Keys(d.running))}
}

var errFailed = errors.New("the function failed")

func (d *driver) function(caller int) func() (any, error) {
	return func() (any, error) {
		ending := make(chan model.Ending)
		d.running[caller] = ending
		switch <-ending {
		case model.EndingError:
			return caller, errFailed
		case model.EndingPanic:
			panic(errFailed)
		case model.EndingGoexit:
			runtime.Goexit()
		}
		return caller, nil
	}
}

func returnOf(caller int, result singleflight.Result) model.Return {
	value, _ := result.Val.(int) // Anything else gives 0, which is no caller's number.
	endings := map[error]model.Ending{nil: model.EndingValue, errFailed: model.EndingError}
	return model.Return{Caller: caller, Ending: endings[result.Err], Value: value, Shared: result.Shared}
}

func (d *driver) Do(caller int, key model.Keys) (tla.Set[model.Return], error) {
	go func() {
		end := model.Return{Caller: caller, Ending: model.EndingGoexit}
		defer func() {
			if recover() != nil {
				end.Ending = model.EndingPanic
			}
			d.mutex.Lock()
			defer d.mutex.Unlock()
			d.returned = append(d.returned, end)
		}()
		value, err, shared := d.group.Do(string(key), d.function(caller))
		end = returnOf(caller, singleflight.Result{Val: value, Err: err, Shared: shared})
	}()
	return d.settle()
}

func (d *driver) DoChan(caller int, key model.Keys) (tla.Set[model.Return], error) {
	d.channels[caller] = d.group.DoChan(string(key), d.function(caller))
	return d.settle()
}

func (d *driver) Finish(leader int, ending model.Ending) (tla.Set[model.Return], error) {
	d.running[leader] <- ending
	delete(d.running, leader)
	return d.settle()
}

func (d *driver) Forget(key model.Keys) (tla.Set[model.Return], error) {
	d.group.Forget(string(key))
	return d.settle()
}

// settle returns the calls that have ended, once all the others are blocked.
func (d *driver) settle() (returned tla.Set[model.Return], _ error) {
	synctest.Wait()
	returned, d.returned = d.returned, nil
	for caller, channel := range d.channels {
		if len(channel) > 0 {
			returned = append(returned, returnOf(caller, <-channel))
		}
	}
	return returned, nil
}

func (d *driver) TearDown() {
	for _, ending := range d.running {
		close(ending)
	}
}
