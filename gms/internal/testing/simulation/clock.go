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

	// maxAgenda stops replicas that answer each message with several.
	maxAgenda = 100_000
)

// clock runs events by their time, and then in the order they were planned.
type clock struct {
	now     duration
	agenda  agenda
	planned int
	events  int
}

type event struct {
	at     duration
	serial int
	happen func()
}

func (c *clock) after(delay duration, happen func()) {
	if len(c.agenda) == maxAgenda {
		failf("a flood: %d messages and timers are pending", maxAgenda)
	}
	c.planned++
	heap.Push(&c.agenda, &event{c.now + delay, c.planned, happen})
}

func (c *clock) runFor(span duration) {
	end := c.now + span
	for len(c.agenda) > 0 && c.agenda[0].at <= end {
		e := heap.Pop(&c.agenda).(*event)
		c.now = e.at
		c.events++
		e.happen()
	}
	c.now = end
}

type agenda []*event

func (a agenda) Len() int      { return len(a) }
func (a agenda) Swap(i, j int) { a[i], a[j] = a[j], a[i] }
func (a *agenda) Push(e any)   { *a = append(*a, e.(*event)) }

func (a agenda) Less(i, j int) bool {
	return a[i].at < a[j].at || a[i].at == a[j].at && a[i].serial < a[j].serial
}

func (a *agenda) Pop() any {
	last := (*a)[len(*a)-1]
	*a = (*a)[:len(*a)-1]
	return last
}
