package runner_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/tlacover/tlacover/go/runner"
	"github.com/tlacover/tlacover/go/runner/internal/pigeons"
)

// A recorder notes how a test ended, without ending the real one.
type recorder struct {
	testing.TB
	ending string
}

func (r *recorder) Fatal(args ...any) {
	r.ending = fmt.Sprint(args...)
	runtime.Goexit()
}

func (r *recorder) Skip(args ...any) { r.Fatal(append([]any{"skipped: "}, args...)...) }

// runPigeons returns the report of Run, or "" if it passes.
func runPigeons(t *testing.T, driver loft, options ...runner.Option) string {
	r, done := &recorder{TB: t}, make(chan struct{})
	go func() {
		defer close(done)
		pigeons.Run(r, driver.make, append([]runner.Option{coverOf("Pigeons")}, options...)...)
	}()
	<-done
	return r.ending
}

func setFlag(t *testing.T, name, value string) {
	flag.Set(name, value)
	t.Cleanup(func() { flag.Set(name, "") })
}

func mustContain(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Fatalf("no %q in:\n%s", part, text)
		}
	}
}

var (
	stepsInReport = regexp.MustCompile(`-tlacover\.steps=(\S+)`)
	traceInReport = regexp.MustCompile(`(?m)^  (.*\.itf\.json)$`)
)

var dropsSecondBird = loft{afterPlace: func(l *loft, box int) error {
	if box == 3 && l.state.Count[box] == 2 {
		l.state.Count[box]--
	}
	return nil
}}

func TestAReportLeadsBackToTheFailure(t *testing.T) {
	t.Setenv("TEST_TARGET", "")
	for name, c := range map[string]struct {
		driver   loft
		headline string
	}{
		"one walk":  {dropsSecondBird, ", Place(3): the state differs"},
		"two walks": {remembersLastBox, "step 1, Place(0): the state differs"},
	} {
		t.Run(name, func(t *testing.T) {
			setFlag(t, "tlacover.output", t.TempDir())
			report := runPigeons(t, c.driver, runner.Workers(1))
			headline, _, _ := strings.Cut(report, "\n")
			mustContain(t, report, c.headline, "go test -C ", "-run '^TestAReportLeadsBackToTheFailure$/^"+filepath.Base(t.Name())+"$'")
			trace := traceInReport.FindStringSubmatch(report)[1]
			if _, err := os.Stat(strings.TrimSuffix(trace, ".itf.json") + ".html"); err != nil {
				t.Error(err)
			}
			for name, value := range map[string]string{"tlacover.steps": stepsInReport.FindStringSubmatch(report)[1], "tlacover.trace": trace} {
				setFlag(t, name, value)
				mustContain(t, runPigeons(t, c.driver), headline, "-"+name+"="+value)
				var steps atomic.Int64
				if report := runPigeons(t, loft{steps: &steps}); report != "" || steps.Load() == 0 || steps.Load() > 6 {
					t.Errorf("-%s: the fixed driver took %d steps: %s", name, steps.Load(), report)
				}
				setFlag(t, name, "")
			}
		})
	}
}

func TestUnderBazel(t *testing.T) {
	outputs := t.TempDir()
	t.Setenv("TEST_TARGET", "//birds:model_test")
	t.Setenv("TEST_UNDECLARED_OUTPUTS_DIR", outputs)
	t.Run("a,b'c", func(t *testing.T) {
		mustContain(t, runPigeons(t, dropsSecondBird),
			`bazel test //birds:model_test --test_output=errors --test_filter='^TestUnderBazel$/^a\x2cb'\''c$' --test_arg=-tlacover.steps=`,
			"bazel-testlogs/birds/model_test/test.outputs")
	})
	if saved, _ := filepath.Glob(filepath.Join(outputs, "TestUnderBazel_a_b_c*")); len(saved) != 2 {
		t.Errorf("the test's outputs are %q", saved)
	}
	setFlag(t, "tlacover.steps", "any")
	mustContain(t, runShard(t, 1, 2, loft{}), "skipped")
}

func TestBadStepsAreRefused(t *testing.T) {
	setFlag(t, "tlacover.output", t.TempDir())
	checksum, _, _ := strings.Cut(stepsInReport.FindStringSubmatch(runPigeons(t, dropsSecondBird))[1], ":")
	for _, steps := range []string{"", ":", ":1", ":0.5", ":0.-1", ":0..1", ":0.0.0.0.0.0.0.0", ":0.4294967296"} {
		setFlag(t, "tlacover.steps", checksum+steps)
		mustContain(t, runPigeons(t, loft{}), "names no steps")
	}
	setFlag(t, "tlacover.steps", "00000000:0.1")
	mustContain(t, runPigeons(t, loft{}), "another cover")
}

func TestAFailureIsReportedEvenIfItCannotBeSaved(t *testing.T) {
	setFlag(t, "tlacover.output", filepath.Join(os.DevNull, "folder"))
	mustContain(t, runPigeons(t, dropsSecondBird), "count[3]: want 2, got 1", "could not be saved", "-tlacover.output")
}

func TestATraceIsNoReplayOfTheCover(t *testing.T) {
	receipt := filepath.Join(t.TempDir(), "receipt")
	t.Setenv("TLACOVER_RECEIPT", receipt)
	result, err := pigeons.Replay(loft{}.make, runner.Trace("../../testdata/v1/Pigeons.itf.json"), coverOf("None"))
	if _, signed := os.Stat(receipt); err != nil || signed == nil || result.String() != "replayed one trace of 6 steps, not the cover" {
		t.Errorf("got %v, %v; the receipt: %v", result, err, signed)
	}
}
