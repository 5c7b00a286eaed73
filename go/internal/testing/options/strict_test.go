package options

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/testing/clitest"
	"github.com/tlacover/tlacover/go/internal/testing/options/desk"
	"github.com/tlacover/tlacover/go/runner"
)

var strict = runner.Strict()

const notStrict = "a strict pass may have no limit that was not asked for"

// editedDesk replaces some texts of the spec, and adds to its config.
func editedDesk(t *testing.T, moreConfig string, replacements ...string) string {
	dir := t.TempDir()
	clitest.Write(t, dir, "Desk.cfg", "INIT Init NEXT Next INVARIANT TypeOK "+moreConfig)
	return clitest.Write(t, dir, "Desk.tla", strings.NewReplacer(replacements...).Replace(clitest.Read(t, clitest.Spec("Desk"))))
}

// mustLimit checks that a test passes, fails if it is strict, and passes again with the options that ask for its limits.
func mustLimit(t *testing.T, test func(...runner.Option) (summary, report string), want []string, asking ...runner.Option) {
	t.Helper()
	if _, report := test(); report != "" {
		t.Errorf("without Strict: %s", report)
	}
	_, report := test(strict)
	clitest.Contains(t, report, append(want, notStrict)...)
	if asking == nil {
		return
	}
	if _, report := test(append(asking, strict)...); report != "" {
		t.Errorf("with the limits asked for: %s", report)
	}
}

func replayOf(t *testing.T, d driver, options ...runner.Option) func(...runner.Option) (string, string) {
	return func(more ...runner.Option) (string, string) { return run(t, d.make, append(more, options...)...) }
}

func TestWhatWasAskedForIsNoLimit(t *testing.T) {
	mustPass(t, driver{evict: evictsLowest}.make, strict, follows, refuses, runner.ResetAfterRefusal(), runner.Omit(desk.VarGrants))
	inShards(t, 40, func() { mustPass(t, driver{}.make, strict, refuses) })
	mustLimit(t, replayOf(t, driver{}, runner.Refuses(desk.ActionHas)), []string{"no refusal to try: Has", `runner.Allow("Has")`}, runner.Allow(desk.ActionHas))
}

func TestAStrictCoverHasNoLimits(t *testing.T) {
	spec := editedDesk(t, "CONSTRAINT Bounded PROPERTY Free", "holder = client /\\", "holder = client + 2 * Cardinality(Keys) /\\",
		"Bounded ==", "Free == holder = 0\nBounded ==", "grants' = grants + 1", "grants' = grants + RandomElement({1})")
	path := filepath.Join(t.TempDir(), "Desk.cover")
	command := append([]string{"cover", spec, "-o", path}, deskFlags...)
	want := []string{"never fire: Release", "in initial states only: Free", "only a sample, because of: RandomElement", "one engine only: tlc", "--engine tlc"}
	refused := func() {
		outcome := clitest.Run(t, append(command, "--strict")...)
		if clitest.Contains(t, outcome.Stderr, append(want, notStrict, `--allow "Release"`)...); outcome.Status == 0 {
			t.Error("the command passed")
		}
	}
	refused()
	if _, err := os.Stat(path); err == nil {
		t.Error("a cover was written")
	}
	clitest.MustRun(t, command...)
	refused() // Now the cover is up to date.
	strictly := func(options ...runner.Option) string {
		_, report := printedBy(t, func(t testing.TB) {
			runner.RunUntyped(t, "Desk", newUntypedDesk, append(options, strict, runner.CoverFile(path))...)
		})
		return report
	}
	clitest.Contains(t, strictly(), want...)

	clitest.MustRun(t, append(command, "--strict", "--engine", "tlc", "--allow", "Release", "--allow", "Free", "--allow", "RandomElement")...)
	if report := strictly(runner.Allow("Release", "Free", "RandomElement")); report != "" {
		t.Error(report)
	}
}

// An untypedDesk fits a cover in which an action never fires, and so has other types than the bindings.
type untypedDesk struct {
	driver
	actions []string
	result  any
}

func newUntypedDesk() *untypedDesk { return &untypedDesk{} }

func (d *untypedDesk) Init(_ map[string]any, actions []string) error {
	d.actions = actions
	return nil
}

func (d *untypedDesk) Reset(map[string]any) error { return d.driver.Reset(desk.State{}) }
func (d *untypedDesk) Result() any                { return d.result }

func (d *untypedDesk) Steer(target map[string]any) {
	d.target = nil
	for _, key := range target["held"].([]any) {
		d.target = append(d.target, key.(int))
	}
}

func (d *untypedDesk) State() any {
	s := d.driver.State()
	return map[string]any{"holder": s.Holder, "grants": s.Grants, "held": append([]int{}, s.Held...), "Size": s.Size}
}

func (d *untypedDesk) PerformAction(id int, args []any) (err error) {
	switch argument := args[0].(int); d.actions[id] {
	case "Acquire":
		d.result, err = d.Acquire(argument)
	case "Has":
		d.result, err = d.Has(argument)
	case "Put":
		d.result, err = d.Put(argument)
	}
	return err
}

func TestAStrictTestForgivesNoMismatchAtAConstraint(t *testing.T) {
	spec := editedDesk(t, "CONSTRAINT Bounded", "grants' = grants + 1", "grants' \\in {grants + 1, grants + 2}")
	wrongAtTheBound := driver{evict: evictsLowest, after: func(d *driver, action string, _ int, _ *int) {
		if action == "Acquire" && d.state.Grants == 2 {
			d.state.Grants = -1
		}
	}}
	mustLimit(t, replayOf(t, wrongAtTheBound, follows, runner.CoverFile(clitest.Cover(t, spec, deskFlags...))),
		[]string{"steps may have left the constraints: Bounded"}, runner.Allow("Bounded"))
}

func TestAStrictExplorationTakesEveryAction(t *testing.T) {
	test := func(options ...runner.Option) (string, string) {
		return explore(t, driver{}, append(options, runner.Steps(1000), runner.Depth(1))...)
	}
	mustLimit(t, test, []string{"never taken: Release"}, runner.Allow(desk.ActionRelease))
}

func TestAStrictTestNamesWhatAViewHides(t *testing.T) {
	viewed := prepareDesk(t, "CONSTRAINT Bounded VIEW View", "Bounded ==", "View == <<holder, held, reply>>\nBounded ==")
	test := func(options ...runner.Option) (string, string) {
		return explore(t, driver{}, append(options, viewed, runner.Steps(1000))...)
	}
	mustLimit(t, test, []string{"not compared: grants", `runner.Omit("grants")`}, runner.Omit(desk.VarGrants))
}

func TestAStrictTestNeedsAPassForBazel(t *testing.T) {
	receipt := filepath.Join(t.TempDir(), "receipt")
	t.Setenv("TLACOVER_RECEIPT", receipt)
	t.Setenv("TLACOVER_STRICT", "1")
	count := func() int {
		files, _ := filepath.Glob(receipt + "*")
		return len(files)
	}
	for _, c := range []struct {
		driver   driver
		receipts int
	}{{driver{evict: evictsLowest}, 0}, {driver{}, 2}} {
		run(t, c.driver.make)
		explore(t, c.driver)
		if count() != c.receipts {
			t.Errorf("got %d receipts, want %d", count(), c.receipts)
		}
	}
}

func TestAStrictTestCutsNoPathUnasked(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	const period = 50
	// With a full cache and a counter that wraps, one path takes every edge.
	spec := editedDesk(t, "", "held = {}", "held = {1, 2}", "grants' = grants + 1", fmt.Sprint("grants' = (grants + 1) % ", period))
	long := runner.CoverFile(clitest.Cover(t, spec, deskFlags...))
	countsOn := driver{onReset: func(d *driver) { d.state.Size = 0 }}
	wraps := driver{onReset: countsOn.onReset, after: func(d *driver, action string, _ int, reply *int) {
		if action == "Acquire" {
			d.state.Grants %= period
			*reply = d.state.Grants
		}
	}}
	isCut := func(options ...runner.Option) bool {
		return strings.Contains(mustPass(t, wraps.make, append(options, long)...), "long paths were cut")
	}
	if !isCut() || isCut(strict) || !isCut(strict, runner.Workers(4)) {
		t.Error("only a strict test without runner.Workers must keep its paths whole")
	}
	_, report := run(t, countsOn.make, long, runner.Workers(4))
	clitest.Contains(t, report, fmt.Sprintf("step %d, Acquire(", 2*period-1))
}
