package options

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"github.com/tlacover/tlacover/go/internal/testing/options/desk"
	"github.com/tlacover/tlacover/go/runner"
)

// A driver implements Desk. Its hooks seed bugs.
type driver struct {
	state desk.State
	// evict picks one of two keys. Without it, the driver lets itself be steered.
	evict  func() int
	target []int
	// before may replace a call: it does so if it returns an error, and errSkip stands for none.
	before func(d *driver, action string, argument int) error
	after  func(d *driver, action string, argument int, reply *int)
	// memory is what State does not show.
	memory  int
	onReset func(*driver)
	onEnd   func(*driver)
	quit    chan struct{}
}

var errSkip = fmt.Errorf("done by the hook")

func (d driver) make(desk.Constants) *driver { return &d }

func (d *driver) Reset(initial desk.State) error {
	d.state, d.memory = initial, 0
	if d.onReset != nil {
		d.onReset(d)
	}
	return nil
}

func (d *driver) State() desk.State {
	state := d.state
	state.Size += len(state.Held)
	return state
}

func (d *driver) Steer(target desk.State) { d.target = target.Held }

func (d *driver) TearDown() {
	if d.onEnd != nil {
		d.onEnd(d)
	}
}

func (d *driver) call(action string, argument int, isAllowed bool, effect func() int) (int, error) {
	if d.before != nil {
		if err := d.before(d, action, argument); err == errSkip {
			return 0, nil
		} else if err != nil {
			return 0, err
		}
	}
	if !isAllowed {
		return 0, fmt.Errorf("%s: %w", action, runner.ErrRefused)
	}
	reply := effect()
	if d.after != nil {
		d.after(d, action, argument, &reply)
	}
	return reply, nil
}

func (d *driver) Acquire(client int) (int, error) {
	return d.call("Acquire", client, d.state.Holder == 0, func() int {
		d.state.Holder = client
		d.state.Grants++
		return d.state.Grants
	})
}

func (d *driver) Release(client int) (int, error) {
	return d.call("Release", client, d.state.Holder == client, func() int {
		d.state.Holder = 0
		return 0
	})
}

func (d *driver) Has(key int) (bool, error) {
	found, err := d.call("Has", key, true, func() int { return slices.Index(d.state.Held, key) + 1 })
	return found > 0, err
}

func (d *driver) Put(key int) (int, error) {
	return d.call("Put", key, true, func() int {
		switch held := d.state.Held; {
		case slices.Contains(held, key):
		case len(held) < 2:
			d.state.Held = append(held, key)
		case d.evict != nil:
			slices.Sort(held)
			held[d.evict()] = key
		default:
			d.state.Held = d.target
		}
		return 0
	})
}

func evictsLowest() int { return 0 }

// evictsAtRandom gives a seeded choice that goes on from one driver to the next.
func evictsAtRandom() func() int {
	var calls atomic.Uint64
	return func() int { return rand.New(rand.NewPCG(1, calls.Add(1))).IntN(2) }
}

type cloner struct{ driver }

func (c cloner) make(desk.Constants) *cloner { return &c }

func (c *cloner) Clone() *cloner {
	clone := *c
	clone.state.Held = slices.Clone(c.state.Held)
	return &clone
}
