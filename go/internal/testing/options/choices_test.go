package options

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/testing/clitest"
	"github.com/tlacover/tlacover/go/internal/testing/options/desk"
	"github.com/tlacover/tlacover/go/runner"
)

var follows = runner.FollowChoices()

func TestTheCodeMayChoose(t *testing.T) {
	lowest := driver{evict: evictsLowest}
	if _, report := run(t, lowest.make); report == "" {
		t.Error("without the option, the other outcome was not asked for")
	}
	for _, options := range [][]runner.Option{{runner.Workers(1)}, {runner.Workers(4)}, {runner.Synctest()}} {
		options = append(options, follows)
		clitest.Contains(t, mustPass(t, cloner{lowest}.make, options...),
			fmt.Sprintf("replayed %d of %d edges", edges-evictions, edges), fmt.Sprintf("the code never chose %d outcomes", evictions),
			"never chosen: Put(3) returns 0 with held = {1, 3}, from holder = 0, grants = 0, held = {1, 2}", "never chosen: 18 more of Put")
		for _, d := range []driver{{evict: evictsAtRandom()}, {}} {
			clitest.Contains(t, mustPass(t, d.make, options...), fmt.Sprintf("replayed %d of %[1]d edges", edges), "never chose 0 outcomes")
		}
	}
	result, err := desk.Replay(lowest.make, runner.CoverFile(coverOfDesk(t)), follows)
	if err != nil || result.NeverChosen != evictions {
		t.Errorf("got %v, %v", result, err)
	}
}

func TestShardsThatFollowTheCodeMakeEveryCall(t *testing.T) {
	calls := map[string]bool{}
	d := driver{evict: evictsLowest}
	d.before = func(d *driver, action string, argument int) error {
		held := 0
		for _, key := range d.state.Held {
			held |= 1 << key
		}
		calls[fmt.Sprint(action, argument, d.state.Holder, d.state.Grants, held)] = true
		return nil
	}
	inShards(t, 3, func() { mustPass(t, d.make, follows, runner.Workers(1)) })
	if len(calls) != edges-evictions {
		t.Errorf("the shards made %d distinct calls", len(calls))
	}
}

// evictsBoth makes room for key 3 by dropping the other two.
func evictsBoth(evict func() int) driver {
	return driver{evict: evict, before: func(d *driver, action string, key int) error {
		if action == "Put" && key == 3 && len(d.state.Held) == 2 && d.state.Held[0]+d.state.Held[1] == 3 {
			d.state.Held = nil
		}
		return nil
	}}
}

func TestAnOutcomeThatTheSpecLacksIsCaught(t *testing.T) {
	for _, evict := range []func() int{evictsLowest, evictsAtRandom()} {
		mustCatch(t, bug{evictsBoth(evict), "step 3, Put(?): the state differs", "held"}, driver{evict: evict}, follows)
	}
}

func TestOmittedVariablesKeepEveryTargetOpen(t *testing.T) {
	blind := []runner.Option{follows, runner.Omit(desk.VarHeld)}
	for _, evict := range []func() int{evictsLowest, func() int { return 1 }, evictsAtRandom()} {
		mustPass(t, driver{evict: evict}.make, blind...)
	}
	// Each answer fits one of the targets, but no target fits both.
	forgetsAnother := driver{evict: evictsLowest, after: func(d *driver, action string, key int, _ *int) {
		if action == "Put" {
			d.memory |= 1 << key
		}
		if action == "Put" && d.memory == 0b1110 {
			d.state.Held, d.memory = []int{key, 9}, 0
		}
	}}
	// Several workers race to the first failure, and from some of those no step can be dropped at 6.
	mustCatch(t, bug{forgetsAnother, "step ?, Has(?): the result differs", "reply"}, driver{evict: evictsLowest}, blind...)
	if _, report := run(t, forgetsAnother.make, append(blind, runner.Workers(1))...); !strings.HasPrefix(report, "step 5, ") {
		t.Error(report)
	}
}
