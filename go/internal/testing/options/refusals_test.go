package options

import (
	"errors"
	"fmt"
	"sync"
	"testing"

	"github.com/tlacover/tlacover/go/internal/testing/clitest"
	"github.com/tlacover/tlacover/go/internal/testing/options/desk"
	"github.com/tlacover/tlacover/go/runner"
)

var allRefusals = fmt.Sprintf("tried %d refusals", refusedAcquires+refusedReleases)

// A witness collects the calls that a driver is about to refuse.
type witness struct {
	mutex sync.Mutex
	calls map[string]bool
}

func (w *witness) driver() driver {
	w.calls = map[string]bool{}
	return driver{before: func(d *driver, action string, client int) error {
		w.mutex.Lock()
		defer w.mutex.Unlock()
		held := 0
		for _, key := range d.state.Held {
			held |= 1 << key
		}
		if action == "Acquire" && d.state.Holder != 0 || action == "Release" && d.state.Holder != client {
			w.calls[fmt.Sprint(action, client, d.state.Holder, d.state.Grants, held)] = true
		}
		if action == "Acquire" && d.state.Holder == 0 && d.state.Grants == 2 {
			return errors.New("the constraint dropped this step, so it is no refusal")
		}
		return nil
	}}
}

func TestEveryForbiddenCallIsMade(t *testing.T) {
	var w witness
	for name, replay := range map[string]func(driver){
		"one worker": func(d driver) { clitest.Contains(t, mustPass(t, d.make, refuses, runner.Workers(1)), allRefusals) },
		"clones": func(d driver) {
			clitest.Contains(t, mustPass(t, cloner{d}.make, refuses, runner.Workers(4)), allRefusals, "clones spared")
		},
		"shards": func(d driver) { inShards(t, 5, func() { mustPass(t, cloner{d}.make, refuses) }) },
		"bubbles": func(d driver) {
			clitest.Contains(t, mustPass(t, cloner{d}.make, refuses, runner.Synctest()), allRefusals)
		},
		"resets": func(d driver) {
			clitest.Contains(t, mustPass(t, cloner{d}.make, refuses, runner.ResetAfterRefusal()), allRefusals, "was not compared")
		},
		"choices": func(d driver) { clitest.Contains(t, mustPass(t, d.make, refuses, runner.FollowChoices()), allRefusals) },
		"pairs": func(d driver) {
			clitest.Contains(t, mustPass(t, d.make, refuses, runner.CoverFile(coverOfDesk(t, "--edge-pairs"))), allRefusals)
		},
	} {
		if replay(w.driver()); len(w.calls) != refusedAcquires+refusedReleases {
			t.Errorf("%s: the driver saw %d distinct refusals", name, len(w.calls))
		}
	}
}

func TestAnActionWithNothingToRefuseIsNamed(t *testing.T) {
	summary := mustPass(t, driver{}.make, runner.Refuses(desk.ActionAcquire, desk.ActionHas))
	clitest.Contains(t, summary, fmt.Sprintf("tried %d refusals; no refusal to try: Has", refusedAcquires))
}

// onStrangersRelease acts when a client releases the other's lock.
func onStrangersRelease(act func(*driver) error) driver {
	return driver{before: func(d *driver, action string, client int) error {
		if action == "Release" && d.state.Holder == 3-client {
			return act(d)
		}
		return nil
	}}
}

var spoiledByRefusal = onStrangersRelease(func(d *driver) error {
	d.state.Holder = 0
	return nil
})

func TestBadRefusalsAreCaught(t *testing.T) {
	for name, b := range map[string]bug{
		"no guard": {onStrangersRelease(func(*driver) error { return errSkip }), "step 2, Release(?): the spec forbids this step here, but the driver took it", "is refused"},
		"no ErrRefused": {
			onStrangersRelease(func(*driver) error { return errors.New("not yours") }),
			"step 2, Release(?): the spec forbids this step here, but the driver's error does not wrap runner.ErrRefused: not yours", "not yours",
		},
		"a change": {spoiledByRefusal, "step 2, Release(?): the step was refused, but the state has changed", "holder"},
		"a hidden change": {driver{before: func(d *driver, action string, client int) error {
			if action == "Release" && d.state.Holder == 3-client {
				d.memory = 1
			} else if action == "Has" && d.memory == 1 {
				return errors.New("spoiled")
			}
			return nil
		}}, "step 3, Has(?): spoiled", "is refused"},
	} {
		t.Run(name, func(t *testing.T) {
			mustPass(t, b.driver.make)
			mustCatch(t, b, driver{}, refuses)
			mustCatch(t, b, driver{}, refuses, runner.FollowChoices())
		})
	}
}

func TestAnAllowedStepMustNotBeRefused(t *testing.T) {
	mustCatch(t, bug{driver{before: func(d *driver, action string, _ int) error {
		if action == "Acquire" && d.state.Grants == 1 && d.state.Holder == 0 {
			return runner.ErrRefused
		}
		return nil
	}}, "step 3, Acquire(?): the spec allows this step here", "the step is refused"}, driver{}, refuses)
}

func TestAFreshStartForgivesOnlyTheStateAfterARefusal(t *testing.T) {
	mustPass(t, spoiledByRefusal.make, refuses, runner.ResetAfterRefusal())
	mustPass(t, spoiledByRefusal.make, refuses, runner.ResetAfterRefusal(), runner.FollowChoices())
	noGuard := bug{onStrangersRelease(func(*driver) error { return errSkip }), "step 2, Release(?): the spec forbids", "is refused"}
	mustCatch(t, noGuard, spoiledByRefusal, refuses, runner.ResetAfterRefusal())
}

func TestBadOptionsAreRefused(t *testing.T) {
	mustRefuse(t, "names no action", runner.Refuses())
	mustRefuse(t, `"Relax", which is not an action of Desk`, runner.Refuses("Relax"))
	mustRefuse(t, "does nothing without runner.Refuses", runner.ResetAfterRefusal())
	mustRefuse(t, "is for a *options.cloner, but the driver is a *options.driver", runner.Invariant(func(*cloner) error { return nil }))
}
