package options

import (
	"errors"
	"io/fs"
	"slices"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/testing/clitest"
	"github.com/tlacover/tlacover/go/internal/testing/options/desk"
	"github.com/tlacover/tlacover/go/runner"
)

func TestAWrongResultIsCaught(t *testing.T) {
	clitest.Contains(t, mustPass(t, driver{}.make), "results compared: reply")
	mustCatch(t, bug{driver{after: func(_ *driver, action string, _ int, reply *int) {
		if action == "Acquire" {
			*reply = 1
		}
	}}, "step 3, Acquire(?): the result differs from the spec's\n  reply: want 2, got 1", "returns 2"}, driver{})
}

func TestAnObservedDefinitionIsCompared(t *testing.T) {
	miscounts := driver{before: func(d *driver, action string, key int) error {
		if action == "Put" && slices.Contains(d.state.Held, key) {
			d.state.Size++
		}
		return nil
	}}
	mustCatch(t, bug{miscounts, "step 2, Put(?): the state differs from the spec's\n  Size: want 1, got 2", "Size"}, driver{}, runner.Omit(desk.VarHeld))
	mustPass(t, miscounts.make, runner.Omit(desk.VarSize))
}

// staleAfter has a hidden fault that lasts for one step after a call, and shows only in one other.
func staleAfter(first, second int) driver {
	return driver{after: func(d *driver, action string, key int, reply *int) {
		isStale := d.memory == 1 && action == "Has" && key == second
		d.memory = 0
		if action == "Has" && key == first && len(d.state.Held) == 0 && d.state.Grants == 0 {
			d.memory = 1
		}
		if isStale {
			*reply = 1
		}
	}}
}

func TestPairsOfEdgesFindWhatIsNotCleared(t *testing.T) {
	path := coverOfDesk(t, "--edge-pairs")
	clitest.MustRun(t, "verify", path)
	clitest.Contains(t, mustPass(t, driver{}.make, runner.CoverFile(path)), "pairs of consecutive edges: ")
	missed := 0
	for pair := range 9 {
		stale := staleAfter(1+pair/3, 1+pair%3)
		if _, report := run(t, stale.make); report == "" {
			missed++
		}
		mustCatch(t, bug{stale, "step 2, Has(?): the result differs", "reply"}, driver{}, runner.CoverFile(path))
	}
	if missed == 0 {
		t.Error("the plain cover takes all these pairs too")
	}
}

func TestADriversInvariantIsCheckedAfterEachStep(t *testing.T) {
	isTidy := runner.Invariant(func(d interface{ remembers() bool }) error {
		if d.remembers() {
			return errors.New("a ticket is left")
		}
		return nil
	})
	clitest.Contains(t, mustPass(t, driver{}.make, isTidy), "checked 1 invariant of the driver")
	leavesTicket := driver{after: func(d *driver, action string, _ int, _ *int) {
		d.memory = 0
		if action == "Release" {
			d.memory = 1
		}
	}}
	mustPass(t, leavesTicket.make)
	b := bug{leavesTicket, "step 2, Release(?): an invariant of the driver is violated: a ticket is left", "a ticket is left"}
	mustCatch(t, b, driver{}, isTidy)
	mustCatch(t, b, driver{}, isTidy, follows, runner.Synctest())
	mustCatch(t, bug{driver{onReset: func(d *driver) { d.memory = 1 }}, "step 0, Reset: an invariant", "a ticket is left"}, driver{}, isTidy)
}

func (d *driver) remembers() bool { return d.memory != 0 }

type unreadable struct{ driver }

func (u *unreadable) State() desk.State {
	if u.state.Grants == 2 {
		panic(runner.Unreadable(fs.ErrClosed))
	}
	return u.driver.State()
}

func TestADriverCanSayThatItsStateIsUnreadable(t *testing.T) {
	for _, option := range []runner.Option{runner.Workers(2), runner.Synctest()} {
		_, err := desk.Replay(func(desk.Constants) *unreadable { return &unreadable{} }, runner.CoverFile(coverOfDesk(t)), option)
		if !errors.Is(err, fs.ErrClosed) || !strings.HasPrefix(err.Error(), "step 3, Acquire") || strings.Contains(err.Error(), ".go:") {
			t.Errorf("got %v", err)
		}
	}
}
