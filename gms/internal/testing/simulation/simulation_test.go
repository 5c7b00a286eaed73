package simulation

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"runtime/debug"
	"testing"
	"time"
)

// hangLimit is about a thousand times what a run takes.
const hangLimit = 40 * time.Second

var (
	firstSeed = flag.Uint64("gms.seed", 1, "the first seed")
	seedCount = flag.Uint64("gms.seeds", DefaultSeeds, "how many seeds to run")
	trace     = flag.Bool("gms.trace", false, "print every event")
)

func TestMain(m *testing.M) {
	// A run keeps little and drops much, so the default would collect all the time.
	debug.SetGCPercent(1000)
	m.Run()
}

func repeatSeed(seed uint64) string {
	return fmt.Sprintf("To repeat it and see each event:\n  go test -v ./gms/internal/testing/simulation -run TestSeeds -gms.seed=%d -gms.seeds=1 -gms.trace", seed)
}

// execute panics with the advice if the run hangs, since nothing can stop it.
func execute(run Run, advice string) (Report, error) {
	if *trace {
		run.Trace = os.Stdout
	} else {
		defer time.AfterFunc(hangLimit, func() {
			debug.SetTraceback("all")
			panic(fmt.Sprintf("seed %d has run for %v, so some event never ends\n\n%s", run.Seed, hangLimit, advice))
		}).Stop()
	}
	report, err := run.Execute()
	if err != nil {
		err = fmt.Errorf("%w\n\n%s", err, advice)
	}
	return report, err
}

func TestSeeds(t *testing.T) {
	if *seedCount == 0 {
		t.Fatal("-gms.seeds must be at least 1")
	}
	sizes := map[int]*totals{3: {}, 5: {}}
	for i := range *seedCount {
		seed := *firstSeed + i
		report, err := execute(Run{Seed: seed}, repeatSeed(seed))
		if err != nil {
			t.Fatalf("a failure after %d events in all: %v", sizes[3].events+sizes[5].events+report.Events, err)
		}
		sizes[report.Replicas].add(report)
	}
	for _, replicas := range []int{3, 5} {
		sum := sizes[replicas]
		t.Logf("%d replicas: %v", replicas, sum)
		if *seedCount < DefaultSeeds {
			continue
		}
		if sum.mostViews < 10 || sum.longestLog < 200 {
			t.Errorf("with %d replicas, no run went far past the models' bounds", replicas)
		}
		for situation, runs := range sum.runsReaching {
			if runs == 0 {
				t.Errorf("with %d replicas, there was no run in which %v", replicas, Situation(situation))
			}
		}
	}
}

type totals struct {
	runs, events, committed, views     int
	mostViews, longestLog, longestWait int
	runsReaching                       Tally
}

func (t *totals) add(r Report) {
	t.runs++
	t.events += r.Events
	t.committed += r.Committed
	t.views += r.Views
	t.mostViews, t.longestLog, t.longestWait = max(t.mostViews, r.Views), max(t.longestLog, r.Committed), max(t.longestWait, r.Recovery)
	for situation, count := range r.Reached {
		t.runsReaching[situation] += min(count, 1)
	}
}

func (t *totals) String() string {
	text := fmt.Sprintf("%d runs, %d events, %d entries (at most %d), %d views (at most %d); the longest wait took %d of %d ticks",
		t.runs, t.events, t.committed, t.longestLog, t.views, t.mostViews, t.longestWait, waitLimit/tick)
	for situation, runs := range t.runsReaching {
		text += fmt.Sprintf("\n%6d runs in which %v", runs, Situation(situation))
	}
	return text
}

func TestOneSeedGivesOneRun(t *testing.T) {
	seen := map[uint32]uint64{}
	for seed := range uint64(6) {
		var first, second bytes.Buffer
		want := mustExecute(t, Run{Seed: seed})
		for _, trace := range []*bytes.Buffer{&first, &second} {
			if got := mustExecute(t, Run{Seed: seed, Trace: trace}); got != want {
				t.Errorf("seed %d gave %+v, and then %+v", seed, want, got)
			}
		}
		if first.Len() == 0 || !bytes.Equal(first.Bytes(), second.Bytes()) {
			t.Errorf("seed %d gave an empty trace, or two different ones", seed)
		}
		if other, found := seen[want.Digest]; found {
			t.Errorf("seeds %d and %d gave the same run", other, seed)
		}
		seen[want.Digest] = seed
	}
}

func TestScriptSteersTheRun(t *testing.T) {
	for choice, want := range []int{3, 5} {
		if got := mustExecute(t, Run{Script: []byte{byte(choice)}}).Replicas; got != want {
			t.Errorf("a first byte of %d gave %d replicas, want %d", choice, got, want)
		}
	}
	script := make([]byte, 60) // past the settings, and into the faults
	before := mustExecute(t, Run{Script: script})
	copy(script[50:], bytes.Repeat([]byte{5}, 10))
	if mustExecute(t, Run{Script: script}) == before {
		t.Error("other faults gave the same run")
	}
}

func mustExecute(t *testing.T, run Run) Report {
	t.Helper()
	report, err := run.Execute()
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func FuzzSimulation(f *testing.F) {
	for seed := range uint64(4) {
		script := make([]byte, 128)
		for i := range script {
			script[i] = byte(seed * uint64(i+1) * uint64(i+7) / 2)
		}
		f.Add(seed, script)
	}
	f.Fuzz(func(t *testing.T, seed uint64, script []byte) {
		if _, err := execute(Run{Seed: seed, Script: script}, "To see each event, repeat it with -v -gms.trace."); err != nil {
			t.Fatal(err)
		}
	})
}
