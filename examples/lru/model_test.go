// Package lru tests HashiCorp's LRU cache, unmodified, through its public API.
package lru

import (
	"testing"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/tlacover/tlacover/examples/lru/model"
	"github.com/tlacover/tlacover/go/runner"
)

//go:generate go run ../../go/cmd/tlacover cover LRU.tla -o LRU.cover --result reply --observe Size --edge-pairs
//go:generate go run ../../go/cmd/tlacover gen LRU.cover --package model -o model

type driver struct{ cache *lru.Cache[int, int] }

func newDriver(model.Constants) *driver { return &driver{} }

func (d *driver) Reset(initial model.State) (err error) {
	d.cache, err = lru.New[int, int](initial.Capacity)
	return err
}

func (d *driver) State() model.State {
	state, values := model.State{Size: d.cache.Len()}, d.cache.Values()
	for i, key := range d.cache.Keys() {
		state.Entries = append(state.Entries, model.Entry{Key: key, Value: values[i]})
	}
	return state
}

func (d *driver) Add(key, value int) (bool, error) { return d.cache.Add(key, value), nil }
func (d *driver) Remove(key int) (bool, error)     { return d.cache.Remove(key), nil }
func (d *driver) Resize(size int) (int, error)     { return d.cache.Resize(size), nil }

func (d *driver) Get(key int) (int, error) {
	value, _ := d.cache.Get(key)
	return value, nil
}

func (d *driver) Peek(key int) (int, error) {
	value, _ := d.cache.Peek(key)
	return value, nil
}

func (d *driver) RemoveOldest() (int, error) {
	key, _, ok := d.cache.RemoveOldest()
	if !ok {
		return 0, runner.ErrRefused
	}
	return key, nil
}

// The API does not tell the capacity. A wrong one shows in what is evicted.
var options = []runner.Option{runner.Strict(), runner.Omit(model.VarCapacity), runner.Refuses(model.ActionRemoveOldest)}

func TestModel(t *testing.T) { model.Run(t, newDriver, options...) }
