// Package queue is a bounded, blocking queue with one mutex and one condition variable.
package queue

import (
	"errors"
	"sync"
)

var errClosed = errors.New("the queue is closed")

type queue[T any] struct {
	changed *sync.Cond // its lock guards the fields below
	// wake must wake all. Readers and writers share the condition, so waking one may wake the wrong kind.
	wake func(*sync.Cond)

	ring        []T
	head, count int
	closed      bool
}

// newQueue returns an empty queue. Its lock is normally a new sync.Mutex.
func newQueue[T any](capacity int, lock sync.Locker) *queue[T] {
	return &queue[T]{changed: sync.NewCond(lock), wake: (*sync.Cond).Broadcast, ring: make([]T, capacity)}
}

// put waits for room, and adds an item.
func (q *queue[T]) put(item T) error {
	q.changed.L.Lock()
	defer q.changed.L.Unlock()
	for q.count == len(q.ring) && !q.closed {
		q.changed.Wait()
	}
	if q.closed {
		return errClosed
	}
	q.ring[(q.head+q.count)%len(q.ring)] = item
	q.count++
	q.wake(q.changed)
	return nil
}

// get waits for an item, and removes the oldest.
func (q *queue[T]) get() (item T, err error) {
	q.changed.L.Lock()
	defer q.changed.L.Unlock()
	for q.count == 0 && !q.closed {
		q.changed.Wait()
	}
	if q.closed {
		return item, errClosed
	}
	item, q.ring[q.head] = q.ring[q.head], item
	q.head = (q.head + 1) % len(q.ring)
	q.count--
	q.wake(q.changed)
	return item, nil
}

// close makes every put and get fail, including those that wait.
func (q *queue[T]) close() {
	q.changed.L.Lock()
	defer q.changed.L.Unlock()
	q.closed = true
	q.changed.Broadcast()
}
