package options

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tlacover/tlacover/go/internal/testing/clitest"
	"github.com/tlacover/tlacover/go/internal/testing/options/desk"
	"github.com/tlacover/tlacover/go/runner"
)

var (
	storedPrepared = runner.PreparedFile(clitest.Path("testdata/v2/Desk.prepared"))
	seedInReport   = regexp.MustCompile(`-tlacover\.seed=(\d+)`)
)

// prepareDesk replaces some texts of the spec, and its config's constraint.
func prepareDesk(t *testing.T, moreConfig string, replacements ...string) runner.Option {
	path := filepath.Join(t.TempDir(), "Desk.prepared")
	clitest.MustRun(t, append([]string{"prepare", editedDesk(t, moreConfig, replacements...), "-o", path}, deskFlags...)...)
	return runner.PreparedFile(path)
}

func explore(t *testing.T, d driver, options ...runner.Option) (summary, report string) {
	t.Helper()
	return printedBy(t, func(t testing.TB) {
		desk.Explore(t, d.make, append([]runner.Option{storedPrepared, runner.Steps(30_000)}, options...)...)
	})
}

func TestExplorationIsSeededAndSaysWhatItDid(t *testing.T) {
	var w witness
	want, report := explore(t, w.driver(), refuses, runner.Workers(1))
	clitest.Contains(t, want+report, "a random sample, not every behaviour: 30000 steps and 49 distinct states", "steps by action: Acquire ",
		" refusals; results compared: reply", "within the constraints: Bounded", "one engine only: native")
	if len(w.calls) < 9*(refusedAcquires+refusedReleases)/10 {
		t.Errorf("the driver saw %d distinct refusals", len(w.calls))
	}
	if got, _ := explore(t, driver{}, refuses, runner.Workers(4)); got != want {
		t.Errorf("four workers gave\n%s\nand one\n%s", got, want)
	}
	if other, _ := explore(t, driver{}, refuses, runner.Seed(2)); strings.Split(other, "\n")[1] == strings.Split(want, "\n")[1] {
		t.Error("the seed changes nothing")
	}
	var shards string
	inShards(t, 3, func() {
		summary, _ := explore(t, driver{}, runner.Steps(50_000))
		shards += summary
	})
	clitest.Contains(t, shards, "1 of 3: explored a random sample, not every behaviour: 20000 steps", "3 of 3: explored a random sample, not every behaviour: 10000 steps")

	if result, err := desk.TryExplore(driver{}.make, storedPrepared, runner.Steps(1000), runner.Depth(3)); err != nil || result.Runs < 1000/3 {
		t.Errorf("got %v, %v", result, err)
	}
	setFlag(t, "tlacover.duration", "1ns")
	defer setFlag(t, "tlacover.duration", "0")
	summary, report := explore(t, driver{}, runner.Steps(1<<60))
	clitest.Contains(t, summary+report, "explored a random sample")
}

// mustFind checks all that a failure leads to. The good driver must pass the saved trace.
func mustFind(t *testing.T, b bug, good driver, options ...runner.Option) {
	t.Helper()
	fits := func(how string, d driver) string {
		t.Helper()
		_, report := explore(t, d, options...)
		if !strings.HasPrefix(arguments.ReplaceAllString(report, "(?)"), b.headline) {
			t.Fatalf("%s: want %q, got:\n%s", how, b.headline, report)
		}
		return report
	}
	report := fits("at first", b.driver)
	trace := traceInReport.FindStringSubmatch(report)[1]
	clitest.Contains(t, clitest.Read(t, strings.TrimSuffix(trace, ".itf.json")+".html"), b.onPage)
	clitest.Contains(t, report, "The code is at fault")

	setFlag(t, "tlacover.seed", seedInReport.FindStringSubmatch(report)[1])
	fits("with the seed", b.driver)
	setFlag(t, "tlacover.seed", "")
	setFlag(t, "tlacover.trace", trace)
	fits("with the trace", b.driver)
	summary, report := explore(t, good, options...)
	clitest.Contains(t, summary+report, "replayed one trace")
	setFlag(t, "tlacover.trace", "")
}

func TestExplorationFindsAndShrinks(t *testing.T) {
	unbounded := prepareDesk(t, "")
	wraps := driver{after: func(_ *driver, action string, _ int, reply *int) {
		if action == "Acquire" {
			*reply %= 8
		}
	}}
	mustPass(t, wraps.make)
	mustFind(t, bug{wraps, "step 15, Acquire(?): the result differs", "returns 8"}, driver{}, unbounded)
	mustFind(t, bug{spoiledByRefusal, "step 2, Release(?): the step was refused, but the state has changed", "is refused"}, driver{}, refuses)
	mustFind(t, bug{evictsBoth(evictsAtRandom()), "step 3, Put(?): the state differs", "held"}, driver{evict: evictsAtRandom()}, follows)
	leaks := driver{after: func(_ *driver, action string, _ int, _ *int) {
		if action == "Release" {
			go func() { <-make(chan int) }()
		}
	}}
	mustFind(t, bug{leaks, "after step 2, TearDown: a goroutine is left behind", "explore_test.go"}, driver{}, runner.Synctest())

	for _, options := range [][]runner.Option{{follows, runner.Omit(desk.VarHeld), refuses}, {follows, refuses, runner.ResetAfterRefusal(), runner.Synctest()}} {
		summary, report := explore(t, driver{evict: evictsAtRandom()}, append(options, runner.Steps(5000))...)
		clitest.Contains(t, summary+report, "the code made its own choices")
	}
}

func TestExplorationBlamesResetAndTellsOfHangs(t *testing.T) {
	keepsGrants := driver{onReset: func(d *driver) { d.state.Grants = len(d.target) }}
	_, report := explore(t, keepsGrants, runner.Workers(1))
	clitest.Contains(t, report, "step 0, Reset: the state differs", "passes on a new driver")

	hangs := driver{before: func(d *driver, _ string, _ int) error {
		if d.state.Grants == 2 {
			select {}
		}
		return nil
	}}
	_, report = explore(t, hangs, runner.StepTimeout(200*time.Millisecond))
	clitest.Contains(t, report, "the step hangs", "explore_test.go")
}

func TestExplorationSaysWhenTheSpecIsAtFault(t *testing.T) {
	for want, prepared := range map[string]runner.Option{
		"step 9, Acquire(?): the spec is at fault: the invariant Few is violated":        prepareDesk(t, "Few", "Bounded ==", "Few == grants < 5\nBounded =="),
		"step 2, Release(?): the spec is at fault: the action property Kept is violated": prepareDesk(t, "PROPERTY Kept", "Bounded ==", "Kept == [][holder' >= holder]_holder\nBounded =="),
		"step 5, Acquire(?): the spec is at fault: no step is possible here":             prepareDesk(t, "", "Next == (", "Next == grants < 3 /\\ ((", "Put(key))\n", "Put(key)))\n"),
		"step 5, Acquire(?): the spec is at fault: it cannot be evaluated":               prepareDesk(t, "", "Has(key) == ", "Has(key) == 1 \\div (3 - grants) < 5 /\\ "),
	} {
		_, err := desk.TryExplore(driver{}.make, prepared)
		if !errors.Is(err, runner.ErrSpec) || !strings.HasPrefix(arguments.ReplaceAllString(err.Error(), "(?)"), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestExplorationRefusesWhatItCannotCheck(t *testing.T) {
	stale := filepath.Join(t.TempDir(), "Desk.prepared")
	config := clitest.Write(t, t.TempDir(), "Desk.cfg", "INIT Init NEXT Next")
	clitest.MustRun(t, "prepare", clitest.Spec("Desk"), "--config", config, "-o", stale)
	for want, option := range map[string]runner.Option{
		"have the variables":                   runner.PreparedFile(stale),
		"their type for held cannot hold":      prepareDesk(t, "", "held = {}", `held = {"x"}`),
		"does not support TLC!RandomElement":   prepareDesk(t, "", "Has(key) == ", "Has(key) == RandomElement(Keys) > 0 /\\ "),
		"the model has no step":                prepareDesk(t, "CHECK_DEADLOCK FALSE", "Next == (", "Next == grants < 0 /\\ ((", "Put(key))\n", "Put(key)))\n"),
		"there is no prepared spec at no.such": runner.PreparedFile("no.such"),
		"must be positive":                     runner.Steps(0),
	} {
		if _, err := desk.TryExplore(driver{}.make, storedPrepared, option); err == nil || errors.As(err, new(*runner.Failure)) || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
	clitest.Write(t, filepath.Dir(config), "Desk.cfg", "INIT Init NEXT Next INVARIANT TypeOK")
	if _, err := desk.TryExplore(driver{}.make, runner.PreparedFile(stale)); err == nil || !strings.Contains(err.Error(), "is stale") {
		t.Errorf("got %v", err)
	}
}

func FuzzDesk(f *testing.F) { desk.Explore(f, driver{}.make, storedPrepared, refuses) }

func TestTheRecorderWritesWhatValidateReads(t *testing.T) {
	record := func(grantsEach int) string {
		file, err := os.Create(filepath.Join(t.TempDir(), "desk.ndjson"))
		if err != nil {
			t.Fatal(err)
		}
		recorder, grants := desk.NewRecorder(file), 0
		recorder.Start().Put(3).Abandon()
		var lock sync.Mutex
		var clients sync.WaitGroup
		for client := 1; client <= 2; client++ {
			clients.Add(1)
			go func() {
				defer clients.Done()
				for range 500 {
					event := recorder.Start()
					lock.Lock()
					grants += grantsEach
					event.AcquireReturns(client, grants).WithHolder(client).End()
					event = recorder.Start()
					lock.Unlock()
					event.Release(client).End()
				}
			}()
		}
		clients.Wait()
		recorder.Start().HasReturns(3, true).WithHeld([]int{3}).WithSize(1).End()
		if err := errors.Join(recorder.Flush(), file.Close()); err != nil {
			t.Fatal(err)
		}
		return file.Name()
	}
	summary, report := printedBy(t, func(test testing.TB) { desk.Validate(test, record(1), storedPrepared) })
	clitest.Contains(t, summary+report, "explains 2002 events")
	_, report = printedBy(t, func(test testing.TB) { desk.Validate(test, record(2), storedPrepared) })
	clitest.Contains(t, report, "desk.ndjson:2: no behaviour of Desk explains Acquire(", ".html")

	if _, err := desk.TryValidate(record(1), storedPrepared, runner.MaxStates(1)); !errors.Is(err, runner.ErrUndecided) {
		t.Errorf("got %v", err)
	}
	closed, err := os.Create(filepath.Join(t.TempDir(), "closed"))
	if err = errors.Join(err, closed.Close()); err != nil {
		t.Fatal(err)
	}
	recorder := desk.NewRecorder(closed)
	if recorder.Start().Put(1).End(); recorder.Flush() == nil {
		t.Error("an event was lost in silence")
	}
}

func BenchmarkRecorder(b *testing.B) {
	recorder := desk.NewRecorder(io.Discard)
	for b.Loop() {
		recorder.Start().AcquireReturns(1, 2).End()
	}
}
