package faulttest

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/anishathalye/porcupine"

	"github.com/tlacover/tlacover/gms/client"
)

// transactions is the history of the clients' transactions. It is safe for concurrent use.
type transactions struct {
	start time.Time

	mu        sync.Mutex
	byGroup   map[int][]*transaction
	unknown   map[int]int
	outcomes  map[outcome]int // of those that write
	conflicts int
}

func newTransactions() *transactions {
	return &transactions{start: time.Now(), byGroup: map[int][]*transaction{}, unknown: map[int]int{}, outcomes: map[outcome]int{}}
}

// A txnPlan is a transaction that has not run yet.
type txnPlan struct {
	reads  [groupSize]bool
	writes values
	pause  time.Duration // after each read
}

func (h *transactions) now() int64 { return int64(time.Since(h.start)) }

// perform leaves out a transaction whose start failed, which can have no effect.
func (h *transactions) perform(ctx context.Context, timeout time.Duration, clientID int, c *client.Client, group int, in txnPlan) error {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	t := &transaction{client: clientID, began: h.now(), wrote: in.writes, outcome: failed}
	txn, err := c.Begin(ctx)
	t.started = h.now()
	if err != nil {
		return err
	}
	for key := 0; key < groupSize && err == nil; key++ {
		name := fmt.Sprintf("group%d.%d", group, key)
		if in.reads[key] {
			var value []byte
			value, _, err = txn.Get(ctx, name)
			t.read[key], t.saw[key] = err == nil, string(value)
			time.Sleep(in.pause)
		}
		if value := in.writes[key]; value == deletion {
			err = errors.Join(err, txn.Delete(name))
		} else if value != "" {
			err = errors.Join(err, txn.Put(name, []byte(value)))
		}
	}
	t.committing = h.now()
	if err == nil {
		err = txn.Commit(ctx)
	}
	t.ended = h.now()
	if err == nil {
		t.outcome = committed
	} else if errors.Is(err, client.ErrUnknown) {
		t.outcome = unknown
	}
	h.record(group, t, errors.Is(err, client.ErrConflict))
	return err
}

func (h *transactions) record(group int, t *transaction, conflicted bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.byGroup[group] = append(h.byGroup[group], t)
	if t.wrote != (values{}) {
		h.outcomes[t.outcome]++
	}
	if t.outcome == unknown {
		h.unknown[group]++
	} else if conflicted {
		h.conflicts++
	}
}

func (h *transactions) unknownCommits(group int) int {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.unknown[group]
}

func (h *transactions) hasCommits() bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.outcomes[committed] > 0
}

var errNotIsolated = errors.New("the transactions lack snapshot isolation")

// check is for a history that is complete. No transaction spans two groups, so each is checked alone.
func (h *transactions) check(t *testing.T, timeout time.Duration, picturePath func() string) error {
	began, count := time.Now(), 0
	for _, group := range slices.Sorted(maps.Keys(h.byGroup)) {
		left, operations := timeout-time.Since(began), halves(h.byGroup[group])
		if left <= 0 {
			return errUndecided
		}
		if result, info := porcupine.CheckOperationsVerbose(snapshotIsolation, operations, left); result == porcupine.Unknown {
			return errUndecided
		} else if result == porcupine.Illegal {
			path := picturePath()
			return errors.Join(fmt.Errorf("%w: see group %d in %s", errNotIsolated, group, path), porcupine.VisualizePath(snapshotIsolation, info, path))
		}
		for _, milestone := range []int{800, 100_000} {
			if count < milestone && count+len(operations) >= milestone {
				t.Logf("checking the first %d starts and commits took %v", count+len(operations), time.Since(began))
			}
		}
		count += len(operations)
	}
	t.Logf("checking all %d starts and commits took %v; those that write: %v, with %d conflicts", count, time.Since(began), h.outcomes, h.conflicts)
	return nil
}
