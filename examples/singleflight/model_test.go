//go:build go1.25

// Package singleflight tests golang.org/x/sync/singleflight, unmodified, on real goroutines.
package singleflight

import (
	"maps"
	"slices"
	"sync"
	"testing"
	"testing/synctest"

	"golang.org/x/sync/singleflight"

	"github.com/tlacover/tlacover/examples/singleflight/model"
	"github.com/tlacover/tlacover/go/runner"
	"github.com/tlacover/tlacover/go/tla"
)

//go:generate go run ../../go/cmd/tlacover cover Flights.tla -o Flights.cover --result returned --observe Running --edge-pairs
//go:generate go run ../../go/cmd/tlacover gen Flights.cover --package model -o model

type group interface {
	Do(key string, run func() (any, error)) (value any, err error, shared bool)
	Forget(key string)
}

type driver struct {
	group group
	mutex sync.Mutex
	// running has a channel for each function that has begun. Closing it lets the function return.
	running  map[int]chan struct{}
	returned []model.Return
}

func driverOf(g group) *driver { return &driver{group: g, running: map[int]chan struct{}{}} }

// Under Synctest each path has a new driver, so there is nothing to reset.
func (d *driver) Reset(model.State) error { return nil }

func (d *driver) State() model.State {
	return model.State{Running: slices.Collect(maps.Keys(d.running))}
}

func (d *driver) Do(caller int, key model.Keys) (tla.Set[model.Return], error) {
	go func() {
		value, _, shared := d.group.Do(string(key), func() (any, error) {
			finish := make(chan struct{})
			d.running[caller] = finish
			<-finish
			return caller, nil
		})
		d.mutex.Lock()
		defer d.mutex.Unlock()
		d.returned = append(d.returned, model.Return{Caller: caller, Value: value.(int), Shared: shared})
	}()
	return d.settle()
}

func (d *driver) Finish(leader int) (tla.Set[model.Return], error) {
	close(d.running[leader])
	delete(d.running, leader)
	return d.settle()
}

func (d *driver) Forget(key model.Keys) (tla.Set[model.Return], error) {
	d.group.Forget(string(key))
	return d.settle()
}

// settle returns the calls that have ended. The runner waits too, but only once it has the result.
func (d *driver) settle() (returned tla.Set[model.Return], _ error) {
	synctest.Wait()
	returned, d.returned = d.returned, nil
	return returned, nil
}

func (d *driver) TearDown() {
	for _, finish := range d.running {
		close(finish)
	}
}

var options = []runner.Option{runner.Strict(), runner.Synctest(), runner.Omit(model.VarLeaderOf, model.VarOpen)}

func TestModel(t *testing.T) {
	model.Run(t, func(model.Constants) *driver { return driverOf(new(singleflight.Group)) }, options...)
}
