package internalsteps

import (
	"flag"
	"math/rand/v2"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/testing/clitest"
	"github.com/tlacover/tlacover/go/internal/testing/internalsteps/journal"
	"github.com/tlacover/tlacover/go/runner"
)

var (
	always      = func(*follower) bool { return true }
	atOneEntry  = func(f *follower) bool { return len(f.log) == 1 }
	hidesDisk   = runner.Omit(journal.VarDisk)
	hidesAll    = runner.Only(journal.VarTerm, journal.VarLog)
	keepsSecond = follower{bug: func(f *follower, cut int, _ *int) {
		if cut == 2 {
			f.log = append(f.log, 1)
		}
	}}
)

func TestAnyChainPasses(t *testing.T) {
	inBothModes(t, func(t *testing.T, run mode) {
		for _, f := range []follower{{}, {flushes: always}, {flushes: atOneEntry, pingsOnTerm: 1}} {
			clitest.Contains(t, mustPass(t, run, f), "internal: Unfinished, Flush, Ping; the environment's: Sends")
			mustPass(t, run, f, hidesDisk)
		}
		random := rand.New(rand.NewPCG(1, 1))
		mustPass(t, run, follower{flushes: func(*follower) bool { return random.IntN(2) == 0 }}, hidesDisk, runner.Workers(1))
	})
}

// With the pings hidden, no end of states fit. A crash then shows a flush that came calls before.
func TestAStepThatWasPutOffIsFoundLater(t *testing.T) {
	mustPass(t, exploring, follower{flushes: atOneEntry, refusesUndo: true}, hidesAll, runner.Refuses(journal.ActionUndo), runner.Depth(12))
}

func TestAWrongStateShowsTheNearestChain(t *testing.T) {
	inBothModes(t, func(t *testing.T, run mode) {
		for _, options := range [][]runner.Option{nil, {hidesDisk}} {
			failure := mustFail(t, run, keepsSecond, append(options, runner.MaxInternal(3000))...)
			clitest.Contains(t, failure.Error(), "No chain of internal steps leads to the code's state", "log")
			if failure.Step != 6 || !strings.HasPrefix(failure.Action, "Receive([index |-> 1") {
				t.Errorf("three messages, each after its Send, are the shortest way:\n%v", failure)
			}
		}
	})
}

func TestAWrongResultFails(t *testing.T) {
	inBothModes(t, func(t *testing.T, run mode) {
		failure := mustFail(t, run, follower{bug: func(_ *follower, cut int, reply *int) { *reply += cut }}, runner.MaxInternal(3000))
		clitest.Contains(t, failure.Error(), "step 4, Receive(", "the result differs")
	})
}

func TestALimitIsNamedAndIsNoPass(t *testing.T) {
	eager := follower{pingsOnTerm: 40}
	clitest.Contains(t, mustFail(t, exploring, eager, runner.MaxInternal(20)).Error(), "ended at its limit of 20 states (runner.MaxInternal)")
	mustPass(t, exploring, eager)
}

func TestAChainBeyondTheConstraintsIsChecked(t *testing.T) {
	clitest.Contains(t, mustPass(t, covering, follower{pingsOnTerm: 2}, runner.Strict()), "left the constraints, where the evaluator alone checked the outcome")
	// The bug shows only in the call that leaves them.
	skipsTerm := follower{pingsOnTerm: 2, bug: func(f *follower, _ int, _ *int) { f.term += f.pings / 4 }}
	clitest.Contains(t, mustFail(t, covering, skipsTerm, runner.MaxInternal(3000)).Error(), "term")
}

func TestACallThatOnlyInternalStepsEnableIsMade(t *testing.T) {
	// A follower that never flushes by itself has entries on its disk only after such a Read.
	var hasFlushed bool
	watches := follower{flushes: func(f *follower) bool { hasFlushed = hasFlushed || len(f.disk) > 0; return false }}
	inBothModes(t, func(t *testing.T, run mode) {
		hasFlushed = false
		mustPass(t, run, watches, runner.Workers(1))
		if !hasFlushed {
			t.Error("Read was never called with entries to flush")
		}
	})
}

func TestRefusals(t *testing.T) {
	undo := runner.Refuses(journal.ActionUndo)
	inBothModes(t, func(t *testing.T, run mode) {
		summary := mustPass(t, run, follower{flushes: atOneEntry, refusesUndo: true}, undo, hidesDisk)
		if !regexp.MustCompile(`tried [1-9]\d* refusals`).MatchString(summary) {
			t.Error(summary)
		}
		clitest.Contains(t, mustFail(t, run, follower{}, undo).Error(), "does not wrap runner.ErrRefused")
		if _, err := run(follower{}, runner.Refuses(journal.ActionFlush)); err == nil || !strings.Contains(err.Error(), "never asked for one") {
			t.Error(err)
		}
	})
}

func TestTheEnvironmentMustChangeNothingThatIsCompared(t *testing.T) {
	_, err := journal.Replay(follower{}.make, storedCover, runner.MaxInternal(100))
	if err == nil || !strings.Contains(err.Error(), "is the environment's, but it changes a variable that is compared") {
		t.Error(err)
	}
}

type fatalTest struct {
	testing.TB
	report string
}

func (t *fatalTest) Fatal(args ...any) {
	t.report = args[0].(string)
	runtime.Goexit()
}

func TestAFailureIsRepeated(t *testing.T) {
	set := func(name, value string) {
		if err := flag.Set("tlacover."+name, value); err != nil {
			t.Fatal(err)
		}
	}
	reportOf := func(f follower) string {
		test, done := &fatalTest{TB: t}, make(chan struct{})
		go func() {
			defer close(done)
			journal.Run(test, f.make, storedCover, runner.Omit(journal.VarInbox), runner.MaxInternal(3000))
		}()
		<-done
		return test.report
	}
	dir := t.TempDir()
	set("output", dir)
	defer set("output", "")
	steps := regexp.MustCompile(`-tlacover.steps=([^\s']+)`).FindStringSubmatch(reportOf(keepsSecond))
	saved, err := filepath.Glob(filepath.Join(dir, "*.itf.json"))
	if steps == nil || len(saved) != 1 {
		t.Fatal(steps, saved, err)
	}
	inBothModes(t, func(t *testing.T, run mode) {
		mustPass(t, run, follower{}, runner.Trace(saved[0]))
		if failure := mustFail(t, run, keepsSecond, runner.Trace(saved[0]), runner.MaxInternal(3000)); failure.Step != 6 {
			t.Error(failure)
		}
	})
	set("steps", steps[1])
	defer set("steps", "")
	clitest.Contains(t, reportOf(keepsSecond), "step 6, Receive(", "that -tlacover.steps names")
	if report := reportOf(follower{}); report != "" {
		t.Error(report)
	}
}
