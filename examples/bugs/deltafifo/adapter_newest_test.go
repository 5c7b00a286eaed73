//go:build newest

package deltafifo

import (
	"errors"
	"reflect"

	"k8s.io/client-go/tools/cache"

	"bugs/deltafifo/model"
)

func pop(fifo *cache.DeltaFIFO, process func(item any) error) (any, error) {
	return fifo.Pop(func(item any, _ bool) error { return process(item) })
}

// This version has no List, ListKeys or Get, so its fields are read.
func contents(fifo *cache.DeltaFIFO) (queue []string, items map[string]cache.Deltas) {
	fields := reflect.ValueOf(fifo).Elem()
	return *(*[]string)(fields.FieldByName("queue").Addr().UnsafePointer()),
		*(*map[string]cache.Deltas)(fields.FieldByName("items").Addr().UnsafePointer())
}

// Nor can deltas be put back.
func (d *driver) Requeue() ([]model.Delta, error) { return nil, errors.ErrUnsupported }
func (d *driver) AddIfNotPresent(model.Object) ([]model.Delta, error) {
	return nil, errors.ErrUnsupported
}
