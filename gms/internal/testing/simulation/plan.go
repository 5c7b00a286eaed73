package simulation

import (
	"math/rand/v2"

	"github.com/tlacover/tlacover/gms/internal/kv"
)

const (
	maxReplicas  = 5
	faultsPerRun = 48
)

// A plan is the large choices of a run. They are all made first, so that a
// change to one byte of a script changes one of them.
type plan struct {
	settings
	faults []fault
}

type settings struct {
	replicas, clients   int
	window, windowBytes int
	snapshotBytes       int
	limits              kv.Limits

	latency, syncTime, thinkTime duration // the longest ordinary ones
	reordering                   bool

	// Rates in a thousand.
	loss, repeats, delays int // of messages, requests and replies
	stalls                int // of syncs
	batching              int // of events whose output waits for more events
	largeValues           int
}

func newPlan(c *chooser) plan {
	p := plan{settings: settings{
		replicas:      oneOf(c, 3, maxReplicas),
		clients:       oneOf(c, 1, 2, 3, 5),
		window:        oneOf(c, 0, 1, 2, 5),
		windowBytes:   oneOf(c, 0, 40, 400),
		snapshotBytes: oneOf(c, 0, 1, 400, 2000),
		limits:        kv.Limits{Keys: oneOf(c, keys, keys-1), Bytes: oneOf(c, 1<<20, 1000)},
		latency:       oneOf(c, tick/20, tick/5, tick/2),
		syncTime:      oneOf(c, tick/20, tick/5, tick/2),
		thinkTime:     oneOf(c, tick, 4*tick, 15*tick),
		reordering:    oneOf(c, false, true),
		loss:          oneOf(c, 0, 10, 50, 200),
		repeats:       oneOf(c, 0, 20, 200),
		delays:        oneOf(c, 0, 10, 100),
		stalls:        oneOf(c, 0, 10, 50),
		batching:      oneOf(c, 0, 100, 700),
		largeValues:   oneOf(c, 0, 30, 300),
	}}
	p.limits.Sessions = p.clients + oneOf(c, 0, 1, 100)

	// Using a few kinds of fault often reaches corners that a mix of all kinds does not.
	var kinds [6]int
	for i := range kinds {
		kinds[i] = c.intN(len(faultKinds))
	}
	gap := oneOf(c, viewTimeout, 2*viewTimeout, 4*viewTimeout)
	for range faultsPerRun {
		p.faults = append(p.faults, fault{
			kind:   faultKinds[oneOf(c, kinds[:]...)],
			delay:  gap * duration(c.intN(32)) / 32,
			span:   oneOf(c, tick/10, tick, viewTimeout/2, viewTimeout, 2*viewTimeout, 3*viewTimeout, 6*viewTimeout),
			target: oneOf(c, 0, 0, 0, 1, 1, 2, 3, 4),
		})
	}
	return p
}

// A chooser takes its choices from a script, and at random once that has run out.
type chooser struct {
	script []byte
	random *rand.Rand
}

// intN takes an n of at most 256.
func (c *chooser) intN(n int) int {
	choice := c.random.IntN(n) // drawn either way, so that later choices stay put
	if len(c.script) > 0 {
		choice, c.script = int(c.script[0])%n, c.script[1:]
	}
	return choice
}

func oneOf[T any](c *chooser, options ...T) T { return options[c.intN(len(options))] }
