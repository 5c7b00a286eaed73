package simulation

import (
	"container/heap"

	"github.com/tlacover/tlacover/gms/internal/node"
)

// duration is simulated time.
type duration int

const (
	tick        duration = 100
	viewTimeout          = node.TimeoutTicks * tick

	// maxEvents stops replicas that answer each message with several.
	maxEvents = 100_000
)

// clock runs events by their time, and then in the order they were planned.
type clock struct {
	now        duration
	eventQueue eventQueue
	planned    int
	events     int
}

type event struct {
	at     duration
	serial int
	happen func()
}

func (c *clock) after(delay duration, happen func()) {
	if len(c.eventQueue) == maxEvents {
		failf("a flood: %d messages and timers are pending", maxEvents)
	}
	c.planned++
	heap.Push(&c.eventQueue, &event{c.now + delay, c.planned, happen})
}

func (c *clock) runFor(span duration) {
	end := c.now + span
	for len(c.eventQueue) > 0 && c.eventQueue[0].at <= end {
		e := heap.Pop(&c.eventQueue).(*event)
		c.now = e.at
		c.events++
		e.happen()
	}
	c.now = end
}

type eventQueue []*event

func (a eventQueue) Len() int      { return len(a) }
func (a eventQueue) Swap(i, j int) { a[i], a[j] = a[j], a[i] }
func (a *eventQueue) Push(e any)   { *a = append(*a, e.(*event)) }

func (a eventQueue) Less(i, j int) bool {
	return a[i].at < a[j].at || a[i].at == a[j].at && a[i].serial < a[j].serial
}

func (a *eventQueue) Pop() any {
	last := (*a)[len(*a)-1]
	*a = (*a)[:len(*a)-1]
	return last
}
