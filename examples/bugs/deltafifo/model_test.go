// Package deltafifo tests the DeltaFIFO of k8s.io/client-go, unmodified.
package deltafifo

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"testing"
	"testing/synctest"

	"k8s.io/client-go/tools/cache"

	"bugs/deltafifo/model"
	"github.com/tlacover/tlacover/go/runner"
)

//go:generate tlacover cover DeltaFIFO.tla -o DeltaFIFO.cover --result popped --observe HasSynced
//go:generate tlacover cover DeltaFIFO.tla -o Retries.cover --result popped --observe HasSynced --config Retries.cfg
//go:generate tlacover prepare DeltaFIFO.tla -o DeltaFIFO.prepared --result popped --observe HasSynced --config Large.cfg
//go:generate tlacover gen DeltaFIFO.cover --package model -o model

var options = []runner.Option{runner.Strict(), runner.Synctest(), runner.Omit(model.VarOptions, model.VarUnsynced)}

var withoutRetries = runner.Allow(model.ActionRequeue, model.ActionAddIfNotPresent)

func TestModel(t *testing.T) { model.Run(t, newDriver, append(options, withoutRetries)...) }

func TestExploration(t *testing.T) {
	model.Explore(t, newDriver, append(options, withoutRetries, runner.Steps(60_000))...)
}

type driver struct {
	fifo    *cache.DeltaFIFO
	known   store
	knows   bool
	waiting bool
	popped  []model.Delta
	err     error
}

func newDriver(model.Constants) *driver { return new(driver) }

func (d *driver) Reset(initial model.State) error {
	d.known, d.knows = initial.Known, initial.Options.Knows
	options := cache.DeltaFIFOOptions{KeyFunction: keyOf, EmitDeltaTypeReplaced: initial.Options.SaysReplaced}
	if d.knows {
		options.KnownObjects = d.known
	}
	d.fifo = cache.NewDeltaFIFOWithOptions(options)
	return nil
}

func (d *driver) State() model.State {
	state := model.State{Known: d.known, Waiting: d.waiting, Closed: d.fifo.IsClosed(), HasSynced: d.fifo.HasSynced()}
	queue, items := contents(d.fifo)
	for _, key := range queue {
		state.Queue = append(state.Queue, number(key))
	}
	for i := range d.known {
		state.Deltas = append(state.Deltas, specDeltas(items[strconv.Itoa(i+1)]))
	}
	return state
}

func (d *driver) Add(o model.Object) ([]model.Delta, error)    { return d.settle(d.fifo.Add(o)) }
func (d *driver) Update(o model.Object) ([]model.Delta, error) { return d.settle(d.fifo.Update(o)) }
func (d *driver) Delete(o model.Object) ([]model.Delta, error) { return d.settle(d.fifo.Delete(o)) }
func (d *driver) Resync() ([]model.Delta, error)               { return d.settle(d.fifo.Resync()) }

func (d *driver) Replace(list []model.Object) ([]model.Delta, error) {
	var objects []any
	for _, object := range list {
		objects = append(objects, object)
	}
	return d.settle(d.fifo.Replace(objects, ""))
}

func (d *driver) Close() ([]model.Delta, error) {
	d.fifo.Close()
	return d.settle(nil)
}

func (d *driver) Pop() ([]model.Delta, error) {
	d.waiting = true
	go func() {
		var processed []model.Delta
		item, err := pop(d.fifo, func(item any) error {
			processed = specDeltas(item.(cache.Deltas))
			d.remember(processed[len(processed)-1])
			return nil
		})
		deltas, _ := item.(cache.Deltas) // There are none with an error.
		d.waiting, d.popped = false, specDeltas(deltas)
		if !slices.Equal(d.popped, processed) || (item == nil) != errors.Is(err, cache.ErrFIFOClosed) {
			d.err = fmt.Errorf("Pop processed %v, and returned %v and %v", processed, item, err)
		}
	}()
	return d.settle(nil)
}

func (d *driver) remember(newest model.Delta) {
	d.known[newest.Object.Key-1] = 0
	if d.knows && newest.Type != model.TypeDeleted {
		d.known[newest.Object.Key-1] = newest.Object.Version
	}
}

// settle returns what the consumer has popped, if anything.
func (d *driver) settle(err error) (popped []model.Delta, _ error) {
	synctest.Wait()
	popped, d.popped = d.popped, nil
	return popped, errors.Join(err, d.err)
}

func (d *driver) TearDown() { d.fifo.Close() }

func specDeltas(deltas cache.Deltas) (spec []model.Delta) {
	for _, delta := range deltas {
		object := delta.Object
		tombstone, isTombstone := object.(cache.DeletedFinalStateUnknown)
		if isTombstone {
			object = tombstone.Obj
		}
		spec = append(spec, model.Delta{Type: model.Type(delta.Type), Object: object.(model.Object), Tombstone: isTombstone})
	}
	return spec
}

func keyOf(object any) (string, error) { return strconv.Itoa(object.(model.Object).Key), nil }

func number(key string) int {
	n, err := strconv.Atoi(key)
	if err != nil {
		panic(runner.Unreadable(err))
	}
	return n
}

// A store has the consumer's version of each key from 1, or 0. Unlike cache.Store, it lists its keys in order.
type store []int

func (s store) ListKeys() (keys []string) {
	for i, version := range s {
		if version != 0 {
			keys = append(keys, strconv.Itoa(i+1))
		}
	}
	return keys
}

func (s store) GetByKey(key string) (object any, exists bool, _ error) {
	if k := number(key); s[k-1] != 0 {
		return model.Object{Key: k, Version: s[k-1]}, true, nil
	}
	return nil, false, nil
}
