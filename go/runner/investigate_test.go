package runner_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/tlacover/tlacover/go/runner"
	"github.com/tlacover/tlacover/go/runner/internal/jugs"
	"github.com/tlacover/tlacover/go/runner/internal/pigeons"
)

func mustFail(t *testing.T, err error, parts ...string) *runner.Failure {
	t.Helper()
	var failure *runner.Failure
	if !errors.As(err, &failure) {
		t.Fatalf("got %v, want a failure", err)
	}
	mustContain(t, failure.Error(), parts...)
	return failure
}

func replayAlone(driver loft, options ...runner.Option) error {
	_, err := pigeons.Replay(driver.make, append(options, coverOf("Pigeons"), runner.Workers(1))...)
	return err
}

// A faultyKitchen runs a hook after each pour.
type faultyKitchen struct {
	kitchen
	pours     int
	afterPour func(*faultyKitchen)
}

func (k *faultyKitchen) Reset(initial jugs.State) error { k.pours = 0; return k.kitchen.Reset(initial) }

func (k *faultyKitchen) Pour(from, to jugs.J) error {
	err := k.kitchen.Pour(from, to)
	k.pours++
	k.afterPour(k)
	return err
}

func replayJugs(afterPour func(*faultyKitchen), options ...runner.Option) error {
	_, err := jugs.Replay(func(jugs.Constants) *faultyKitchen { return &faultyKitchen{afterPour: afterPour} }, append(options, coverOf("Jugs"))...)
	return err
}

func TestTheShortestPathIsReported(t *testing.T) {
	err := replayJugs(func(k *faultyKitchen) {
		if k.water[jugs.JBig] == 4 {
			k.water[jugs.JBig] = 5
		}
	})
	// The puzzle's shortest solution takes 6 steps.
	if failure := mustFail(t, err, "jug.big: want 4, got 5", "shortest path"); failure.Step != 6 {
		t.Errorf("got %v", failure)
	}
}

func TestTheNearestEdgeOfAnActionIsReported(t *testing.T) {
	err := replayAlone(loft{afterPlace: func(_ *loft, box int) error {
		if box == 2 {
			return errFull
		}
		return nil
	}})
	if failure := mustFail(t, err); failure.Step != 1 || failure.Action != "Place(2)" {
		t.Errorf("got %v", failure)
	}
}

func TestAFailureThatNeedsHistoryIsShortened(t *testing.T) {
	err := replayJugs(func(k *faultyKitchen) {
		if k.pours == 12 {
			k.water[jugs.JSmall]++
		}
	})
	if failure := mustFail(t, err, "the code remembers something"); failure.Step != 12 {
		t.Errorf("twelve pours are enough, but got %v", failure)
	}
}

func TestChanceIsCalledNondeterministic(t *testing.T) {
	for seed := range uint64(20) {
		for _, odds := range []int{2, 10, 500} {
			random := rand.New(rand.NewPCG(seed, 0))
			mustFail(t, replayAlone(loft{afterPlace: func(*loft, int) error {
				if random.IntN(odds) == 0 {
					return errFull
				}
				return nil
			}}), "nondeterministic")
		}
	}
}

// remembersLastBox spoils box 0 once an earlier path has filled box 4.
var remembersLastBox = loft{
	afterReset: func(l *loft) {
		if l.memory == 1 {
			l.memory = 2
		}
	},
	afterPlace: func(l *loft, box int) error {
		if box == 4 && l.memory == 0 {
			l.memory = 1
		} else if box == 0 && l.memory == 2 {
			l.state.Count[0]++
		}
		return nil
	},
}

func TestResetIsBlamed(t *testing.T) {
	t.Run("for the path before", func(t *testing.T) {
		failure := mustFail(t, replayAlone(remembersLastBox), "Reset is to blame", "  1. Place(4)\n", "Then Reset")
		if failure.Step != 1 || failure.Action != "Place(0)" {
			t.Errorf("got %v", failure)
		}
	})
	t.Run("for a path long before", func(t *testing.T) {
		mustFail(t, replayAlone(loft{afterPlace: func(l *loft, box int) error {
			if box%3 == 0 && l.state.Count[box] == 6 {
				l.memory |= 1 << box
				if l.memory == 1|1<<3 {
					return errFull
				}
			}
			return nil
		}}), "Reset is to blame", "  6. Place(0)\n", "Then Reset", "  6. Place(3)\n")
	})
	t.Run("for a count", func(t *testing.T) {
		mustFail(t, replayAlone(loft{afterPlace: func(l *loft, _ int) error {
			l.memory++
			if l.memory == 1000 {
				return errFull
			}
			return nil
		}}), "Reset is to blame", "more paths come first")
	})
	t.Run("for a package variable", func(t *testing.T) {
		placed := 0
		mustFail(t, replayAlone(loft{
			afterReset: func(l *loft) { l.state.Placed = placed },
			afterPlace: func(*loft, int) error { placed++; return nil },
		}), "Reset is to blame", "package variable")
	})
}

// A forgetfulLoft needs to know that it has been reset, and its clones do not.
type forgetfulLoft struct{ loft }

func (l *forgetfulLoft) Clone() *forgetfulLoft {
	clone := *l
	clone.state.Count, clone.memory = slices.Clone(l.state.Count), 0
	return &clone
}

func TestCloneIsBlamed(t *testing.T) {
	driver := loft{afterReset: func(l *loft) { l.memory = 1 }, afterPlace: func(l *loft, box int) error {
		l.state.Placed += 1 - l.memory
		return nil
	}}
	_, err := pigeons.Replay(func(c pigeons.Constants) *forgetfulLoft { return &forgetfulLoft{*driver.make(c)} }, coverOf("Pigeons"))
	mustFail(t, err, "Clone is to blame")
}

func waitForTheEnd(t *testing.T) { <-t.Context().Done() }

func TestAHungStepNamesItself(t *testing.T) {
	limit := runner.StepTimeout(500 * time.Millisecond)
	failure := mustFail(t, replayJugs(func(k *faultyKitchen) {
		if k.water[jugs.JBig] == 4 {
			waitForTheEnd(t)
		}
	}, limit), ", Pour(", "the step hangs", "runner.StepTimeout", "waitForTheEnd", "shortest path")
	if failure.Step > 8 {
		t.Errorf("got %v", failure)
	}
	mustFail(t, replayAlone(loft{afterReset: func(*loft) { waitForTheEnd(t) }}, limit), "step 0, Reset: the step hangs")
}

func TestASlowPathIsNoHang(t *testing.T) {
	if err := replayJugs(func(*faultyKitchen) { time.Sleep(15 * time.Millisecond) }, runner.StepTimeout(500*time.Millisecond)); err != nil {
		t.Error(err)
	}
}

func TestAFailureSurvivesADriverThatCanBeMadeOnlyOnce(t *testing.T) {
	made := false
	_, err := pigeons.Replay(func(c pigeons.Constants) *loft {
		if made {
			panic("the port is taken")
		}
		made = true
		return dropsSecondBird.make(c)
	}, coverOf("Pigeons"), runner.Workers(1))
	mustFail(t, err, "count[3]: want 2, got 1", "could not be retried", "the port is taken")
}

// A countedLoft counts the drivers that are not torn down.
type countedLoft struct {
	cloningLoft
	live *atomic.Int64
}

func (l *countedLoft) Clone() *countedLoft {
	l.live.Add(1)
	return &countedLoft{*l.cloningLoft.Clone(), l.live}
}

func (l *countedLoft) TearDown() {
	if l.live.Add(-1) < 0 {
		panic("torn down twice")
	}
}

func TestEveryDriverIsTornDown(t *testing.T) {
	for i, driver := range []loft{{}, dropsSecondBird, {afterPlace: func(*loft, int) error { panic("no") }}} {
		var live atomic.Int64
		_, err := pigeons.Replay(func(c pigeons.Constants) *countedLoft {
			live.Add(1)
			return &countedLoft{cloningLoft{loft: *driver.make(c)}, &live}
		}, coverOf("Pigeons"))
		if live.Load() != 0 || (err == nil) != (i == 0) {
			t.Errorf("driver %d: %d are left after %v", i, live.Load(), err)
		}
	}
	_, err := pigeons.Replay(func(c pigeons.Constants) *countedLoft {
		return &countedLoft{cloningLoft{loft: *loft{}.make(c)}, &atomic.Int64{}}
	}, coverOf("Pigeons"), runner.WithoutCloning())
	if err == nil {
		t.Fatal("a panic in TearDown passed")
	}
	mustContain(t, err.Error(), "TearDown: panic: torn down twice")
}
