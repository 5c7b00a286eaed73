package runner

import (
	"encoding/binary"
	"flag"
	"fmt"
	"math/rand/v2"
	"strconv"
	"testing"
	"time"

	"github.com/tlacover/tlacover/go/internal/eval/steps"
	"github.com/tlacover/tlacover/go/internal/replay"
	"github.com/tlacover/tlacover/go/internal/replay/driver"
	"github.com/tlacover/tlacover/go/internal/replay/host"
	"github.com/tlacover/tlacover/go/internal/replay/report"
	"github.com/tlacover/tlacover/go/runner/bind"
)

// ErrSpec is what a [Failure] or a [Rejection] wraps if the spec itself is at fault, as when it violates an invariant.
var ErrSpec = steps.ErrSpec

// PreparedFile names the spec to explore or to validate against, which `tlacover prepare` has written.
// By default it is the one that $TLACOVER_PREPARED names, or else Module.prepared in the test's folder or in its testdata.
func PreparedFile(path string) Option { return func(s *settings) { s.Prepared = path } }

// Seed fixes the choices of an exploration. The default is 1.
func Seed(seed uint64) Option { return func(s *settings) { s.Budget.Seed = seed } }

// Steps sets how many an exploration takes, in all shards together. The default is a million, or 100,000 with internal steps.
func Steps(count int64) Option {
	return func(s *settings) { s.Budget.Steps, s.Budget.IsDefault = count, false }
}

// Depth sets the most steps that an exploration takes from one Reset. The default is 1,000.
func Depth(steps int) Option { return func(s *settings) { s.Budget.Depth = steps } }

// An Exploration tells what was explored without a failure. It is a sample.
type Exploration struct {
	// States counts distinct ones. Each of the Runs begins with Reset.
	Steps, States, Runs int64
	// Refusals are those of the Steps that [Refuses] added.
	Refusals int64

	summary string
}

// String sums the exploration up, with the steps of each action.
func (e Exploration) String() string { return e.summary }

// Explore takes the driver along random behaviours of a prepared spec, and fails the test if the code or the spec goes wrong.
// Given a *testing.F, it lets the fuzzer make the choices.
func Explore(t testing.TB, model bind.Model, options ...Option) {
	t.Helper()
	s, b := newSettings(options), driver.Typed(model)
	var err error
	s.Budget.Duration = *durationFlag
	if *seedFlag != "" {
		s.Budget.Seed, err = strconv.ParseUint(*seedFlag, 10, 64)
		if err != nil {
			t.Fatalf("-tlacover.seed=%.100q must be a number of 64 bits, without a sign", *seedFlag)
		}
	}
	s.applyFlags()
	f, isFuzz := t.(*testing.F)
	if isFuzz && s.Trace == "" {
		fuzz(f, b, s)
		return
	}
	s.Shard, err = host.CurrentShard()
	if err != nil {
		t.Fatal(err)
	}
	tally, err := replay.Explore(b, s.Request)
	failIf(t, err)
	fmt.Printf("tlacover: %s%s: %s\n", t.Name(), s.Shard, tally.Text)
	if isFuzz {
		f.Skip("the trace was replayed in place of fuzzing")
	}
}

// TryExplore is Explore without a test, and without shards. If the code or the spec goes wrong, the error is a *Failure.
func TryExplore(model bind.Model, options ...Option) (Exploration, error) {
	tally, err := replay.Explore(driver.Typed(model), newSettings(options).Request)
	if failure, ok := err.(*report.Report); ok {
		return Exploration{}, failureOf(failure)
	}
	return Exploration{tally.Steps, tally.States, tally.Runs, tally.Refusals, tally.Text}, err
}

func fuzz(f *testing.F, b driver.Binding, s settings) {
	f.Helper()
	if s.Budget.Duration != 0 {
		const advice = "-tlacover.duration does not bound a fuzz test; give -fuzz and -fuzztime"
		if flag.Lookup("test.fuzz").Value.String() != "" {
			f.Fatal(advice)
		}
		fmt.Printf("tlacover: %s: %s\n", f.Name(), advice)
	}
	run, caveat, err := replay.NewFuzzer(b, s.Request)
	failIf(f, err)
	if caveat != "" {
		fmt.Printf("tlacover: %s: %s\n", f.Name(), caveat)
	}
	const seeds, seedBytes = 8, 256
	var key [32]byte
	binary.LittleEndian.PutUint64(key[:], s.Budget.Seed)
	dice := rand.NewChaCha8(key)
	for range seeds {
		input := make([]byte, seedBytes)
		dice.Read(input) // It never fails.
		f.Add(input)
	}
	// The fuzzer's own processes meet a failure again and again while they minimise its input.
	isWorker := flag.Lookup("test.fuzzworker").Value.String() == "true"
	f.Fuzz(func(t *testing.T, input []byte) {
		t.Helper()
		if !isWorker {
			failIf(t, run(input, 10*time.Second))
		} else if err := run(input, 100*time.Millisecond); err != nil {
			t.Fatalf("%v\nRunning this input again shrinks the trace further, and saves it with its page.", err)
		}
	})
}
