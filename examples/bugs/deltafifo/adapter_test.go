//go:build !newest

package deltafifo

import (
	"errors"
	"fmt"
	"testing"

	"k8s.io/client-go/tools/cache"

	"bugs/deltafifo/model"
	"github.com/tlacover/tlacover/go/runner"
)

func pop(fifo *cache.DeltaFIFO, process func(item any) error) (any, error) { return fifo.Pop(process) }

func contents(fifo *cache.DeltaFIFO) (queue []string, items map[string]cache.Deltas) {
	items = map[string]cache.Deltas{}
	for _, newest := range fifo.List() {
		key, keyErr := fifo.KeyOf(newest)
		deltas, _, getErr := fifo.Get(newest)
		if err := errors.Join(keyErr, getErr); err != nil {
			panic(runner.Unreadable(err))
		}
		items[key] = deltas.(cache.Deltas)
	}
	return fifo.ListKeys(), items
}

func TestRetries(t *testing.T) {
	model.Run(t, newDriver, append(options, runner.CoverFile("Retries.cover"))...)
}

func (d *driver) Requeue() ([]model.Delta, error) {
	cause := errors.New("not now")
	item, err := d.fifo.Pop(func(any) error { return cache.ErrRequeue{Err: cause} })
	if err != cause {
		return nil, fmt.Errorf("Pop returned %v in place of the consumer's error", err)
	}
	return specDeltas(item.(cache.Deltas)), nil
}

func (d *driver) AddIfNotPresent(object model.Object) ([]model.Delta, error) {
	return d.settle(d.fifo.AddIfNotPresent(cache.Deltas{{Type: cache.Updated, Object: object}}))
}
