package runner_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/tlacover/tlacover/go/runner"
	"github.com/tlacover/tlacover/go/runner/internal/jugs"
	"github.com/tlacover/tlacover/go/runner/internal/names"
	"github.com/tlacover/tlacover/go/runner/internal/pigeons"
	"github.com/tlacover/tlacover/go/runner/internal/symmetric"
	"github.com/tlacover/tlacover/go/runner/internal/viewed"
)

func TestACorrectDriverTakesEveryStep(t *testing.T) {
	for _, workers := range []int{1, 3, 1000} {
		var steps atomic.Int64
		result, err := pigeons.Replay(loft{steps: &steps}.make, coverOf("Pigeons"), runner.Workers(workers))
		if want := "replayed 1260 of 1260 edges in 630 paths and 3780 steps"; err != nil || result.String() != want || steps.Load() != 3780 {
			t.Errorf("%d workers: %v, %v; the driver took %d steps", workers, result, err, steps.Load())
		}
	}
}

func TestClonesSpareSharedPrefixes(t *testing.T) {
	var steps atomic.Int64
	driver := cloningLoft{loft: loft{steps: &steps}}
	result, err := pigeons.Replay(driver.make, coverOf("Pigeons"))
	if err != nil || result.Edges != 1260 || steps.Load() != result.Steps-result.SharedSteps || steps.Load() > 1260*5/4 {
		t.Errorf("got %v, %v; the driver took %d steps", result, err, steps.Load())
	}
	if result, err := pigeons.Replay(driver.make, coverOf("Pigeons"), runner.WithoutCloning()); err != nil || result.SharedSteps != 0 {
		t.Errorf("without cloning, got %v, %v", result, err)
	}
	driver.shallow = true
	if _, err := pigeons.Replay(driver.make, coverOf("Pigeons")); err == nil || !strings.Contains(err.Error(), "Clone must copy") {
		t.Errorf("a shallow clone gave %v", err)
	}
}

func TestClonesTakeEveryEdge(t *testing.T) {
	taken := map[string]bool{}
	driver := cloningLoft{loft: loft{afterPlace: func(l *loft, box int) error {
		taken[fmt.Sprint(l.state, box)] = true
		return nil
	}}}
	if _, err := pigeons.Replay(driver.make, coverOf("Pigeons"), runner.Workers(1)); err != nil || len(taken) != 1260 {
		t.Errorf("got %v after %d distinct edges", err, len(taken))
	}
}

var errFull = errors.New("the box is full")

func TestBugsAreCaughtAndDescribed(t *testing.T) {
	inLastBox := func(bug func(*loft) error) loft {
		return loft{afterPlace: func(l *loft, box int) error {
			if box == l.Boxes-1 && l.state.Count[box] == l.Birds {
				return bug(l)
			}
			return nil
		}}
	}
	for name, c := range map[string]struct {
		driver loft
		want   string
	}{
		"after Reset":        {loft{afterReset: func(l *loft) { l.state.Placed = 1 }}, "step 0, Reset: the state differs from the spec's\n  placed: want 0, got 1\n"},
		"on one last step":   {inLastBox(func(l *loft) error { l.state.Count[4]--; return nil }), "step 6, Place(4): the state differs from the spec's\n  count[4]: want 6, got 5\n"},
		"a longer slice":     {inLastBox(func(l *loft) error { l.state.Count = append(l.state.Count, 0); return nil }), "count: want (0 :> 0"},
		"an error":           {inLastBox(func(*loft) error { return errFull }), "step 6, Place(4): the box is full"},
		"a panic":            {inLastBox(func(*loft) error { panic("too many") }), "step 6, Place(4): panic: too many"},
		"an ended goroutine": {inLastBox(func(*loft) error { runtime.Goexit(); return nil }), "step 6, Place(4): the driver ended its goroutine"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := pigeons.Replay(c.driver.make, coverOf("Pigeons"), runner.Workers(4))
			var failure *runner.Failure
			if !errors.As(err, &failure) || !strings.Contains(err.Error(), c.want) {
				t.Fatalf("got %v, want a failure with %q", err, c.want)
			}
			if errors.Is(err, errFull) != (name == "an error") {
				t.Errorf("the failure wraps %v", failure.Unwrap())
			}
			var alone *runner.Failure
			if _, err := pigeons.Replay(c.driver.make, coverOf("Pigeons"), runner.Workers(1)); !errors.As(err, &alone) || alone.Path != failure.Path {
				t.Errorf("four workers report path %d, and one reports %v", failure.Path, err)
			}
		})
	}
}

func TestEveryStepOfALongPathIsCompared(t *testing.T) {
	for step := range 193 {
		_, err := jugs.Replay(func(jugs.Constants) *kitchen { return &kitchen{spillsAt: step} }, coverOf("Jugs"))
		var failure *runner.Failure
		if step == 0 && err != nil || step > 0 && (!errors.As(err, &failure) || failure.Step != step) {
			t.Fatalf("a spill at step %d gave %v", step, err)
		}
	}
}

func TestNothingPassesUnchecked(t *testing.T) {
	whole, err := os.ReadFile("../../testdata/v1/Pigeons.cover")
	if err != nil {
		t.Fatal(err)
	}
	truncated := filepath.Join(t.TempDir(), "a.cover")
	if err := os.WriteFile(truncated, whole[:len(whole)-1], 0o644); err != nil {
		t.Fatal(err)
	}
	for want, option := range map[string]runner.Option{
		"there is no cover at":                       coverOf("None"),
		"or types: only one has the variable placed": coverOf("Viewed"),
		"truncated or corrupted":                     runner.CoverFile(truncated),
		"would replay nothing":                       runner.Workers(0),
		"would compare nothing":                      runner.Omit(pigeons.VarPlaced, pigeons.VarCount),
		"is negative":                                runner.StepTimeout(-1),
		"cannot read the trace":                      runner.Trace("none.itf.json"),
		"not a variable":                             runner.Omit("birds"),
	} {
		var steps atomic.Int64
		_, err := pigeons.Replay(loft{steps: &steps}.make, coverOf("Pigeons"), option)
		if err == nil || !strings.Contains(err.Error(), want) || steps.Load() > 0 {
			t.Errorf("got %v after %d steps, want %q", err, steps.Load(), want)
		}
	}
	_, err = pigeons.Replay(func(pigeons.Constants) *loft { panic("no loft") }, coverOf("Pigeons"))
	if err == nil || !strings.Contains(err.Error(), "making a driver: panic: no loft") {
		t.Errorf("got %v", err)
	}
}

func TestOmittedVariablesAreListed(t *testing.T) {
	uncounted := loft{afterPlace: func(l *loft, _ int) error { l.state.Placed = 0; return nil }}
	result, err := pigeons.Replay(uncounted.make, coverOf("Pigeons"), runner.Omit(pigeons.VarPlaced))
	if err != nil || !strings.HasSuffix(result.String(), "not compared: placed") {
		t.Errorf("got %v, %v", result, err)
	}
	if _, err := pigeons.Replay(uncounted.make, coverOf("Pigeons"), runner.Omit(pigeons.VarCount)); err == nil {
		t.Error("omitting count hid a wrong placed")
	}
}

func TestAViewHidesOnlyWhatItLeavesOut(t *testing.T) {
	result, err := viewed.Replay(func(viewed.Constants) *dial { return &dial{positions: 3} }, coverOf("Viewed"))
	if err != nil || !slices.Equal(result.Omitted, []runner.Variable{viewed.VarTicks}) {
		t.Errorf("got %v, %v", result, err)
	}
	if _, err := viewed.Replay(func(viewed.Constants) *dial { return &dial{positions: 4} }, coverOf("Viewed")); err == nil {
		t.Error("a dial of four positions passed")
	}
}

func TestSymmetryHidesNoNode(t *testing.T) {
	for _, dead := range []symmetric.Node{"", "a", "b", "c"} {
		_, err := symmetric.Replay(func(symmetric.Constants) *rack { return &rack{dead: dead} }, coverOf("Symmetric"))
		var failure *runner.Failure
		if dead == "" && err != nil || dead != "" && !errors.As(err, &failure) {
			t.Errorf("with the dead node %q, got %v", dead, err)
		}
	}
}

func TestOnlyAmbiguousStepsAreSteered(t *testing.T) {
	driver := &steeredMover{}
	if _, err := names.Replay(func(names.Constants) *steeredMover { return driver }, coverOf("Names"), runner.Workers(1)); err != nil || driver.steered != 3 {
		t.Errorf("got %v after steering %d steps", err, driver.steered)
	}
	_, err := names.Replay(func(names.Constants) *mover { return &mover{choice: names.FuncGoTo} }, coverOf("Names"))
	if err == nil || !strings.Contains(err.Error(), "Steer") {
		t.Errorf("got %v, want a failure that suggests Steer", err)
	}
}

func runShard(t *testing.T, index, count int, driver loft) (failure string) {
	becomeShard(t, index, count)
	setFlag(t, "tlacover.output", t.TempDir())
	return runPigeons(t, driver)
}

func TestShardsShareOutEveryStep(t *testing.T) {
	status := filepath.Join(t.TempDir(), "status")
	t.Setenv("TEST_SHARD_STATUS_FILE", status)
	const shards = 4
	var total int64
	for index := range shards {
		var steps atomic.Int64
		if failure := runShard(t, index, shards, loft{steps: &steps}); failure != "" || steps.Load() < 3780/shards*8/10 {
			t.Errorf("shard %d took %d steps: %s", index, steps.Load(), failure)
		}
		total += steps.Load()
	}
	if _, err := os.Stat(status); err != nil || total != 3780 {
		t.Errorf("the shards took %d steps; the status file: %v", total, err)
	}
	broken := loft{afterPlace: func(*loft, int) error { return errFull }}
	if runShard(t, 9999, 10000, broken) == "" {
		t.Error("a surplus shard passed without replaying")
	}
	if !strings.Contains(runShard(t, 2, 2, loft{}), "TEST_SHARD_INDEX") {
		t.Error("a shard out of range passed")
	}
}

func TestStepsDoNotAllocate(t *testing.T) {
	allocations := testing.AllocsPerRun(3, func() {
		pigeons.Replay(loft{}.make, coverOf("Pigeons"), runner.Workers(1))
	})
	// Loading takes some, but fewer than there are paths.
	if allocations >= 630 {
		t.Errorf("%v allocations for 3780 steps", allocations)
	}
}
