package options

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/testing/clitest"
	"github.com/tlacover/tlacover/go/internal/testing/options/desk"
	"github.com/tlacover/tlacover/go/runner"
)

// These are counted from the spec: 7 sets of keys, and 7 pairs of a holder and a number of grants.
const (
	edges                            = 371
	refusedAcquires, refusedReleases = 7 * 4 * 2, 7 * (3*2 + 4)
	// In each of 3 * 7 states with a full cache, one key has two outcomes.
	evictions = 3 * 7
)

var (
	deskFlags = []string{"--result", "reply", "--observe", "Size"}
	refuses   = runner.Refuses(desk.ActionAcquire, desk.ActionRelease)
	covers    = map[string]string{}
	scratch   string
)

func TestMain(m *testing.M) {
	var err error
	if scratch, err = os.MkdirTemp("", "options"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(scratch)
	m.Run()
}

// coverOfDesk runs TLC once for each list of flags.
func coverOfDesk(t *testing.T, flags ...string) string {
	key := strings.Join(flags, "")
	if covers[key] == "" {
		path := filepath.Join(scratch, key+"Desk.cover")
		clitest.MustRun(t, append(append([]string{"cover", clitest.Spec("Desk"), "-o", path}, deskFlags...), flags...)...)
		covers[key] = path
	}
	return covers[key]
}

// A recorder notes how a test ended, without ending the real one.
type recorder struct {
	testing.TB
	report string
}

func (r *recorder) Fatal(args ...any) {
	r.report = fmt.Sprint(args...)
	runtime.Goexit()
}

// run returns what a model test prints: its summary, or else its report.
func run[D desk.Driver](t *testing.T, newDriver func(desk.Constants) D, options ...runner.Option) (summary, report string) {
	t.Helper()
	options = append([]runner.Option{runner.CoverFile(coverOfDesk(t))}, options...)
	return printedBy(t, func(t testing.TB) { desk.Run(t, newDriver, options...) })
}

func printedBy(t *testing.T, test func(testing.TB)) (summary, report string) {
	t.Helper()
	setFlag(t, "tlacover.output", t.TempDir())
	t.Setenv("TEST_TARGET", "")
	printed, err := os.Create(filepath.Join(t.TempDir(), "printed"))
	if err != nil {
		t.Fatal(err)
	}
	defer printed.Close()
	defer func(original *os.File) { os.Stdout = original }(os.Stdout)
	os.Stdout = printed
	r, done := &recorder{TB: t}, make(chan struct{})
	go func() {
		defer close(done)
		test(r)
	}()
	<-done
	return clitest.Read(t, printed.Name()), r.report
}

func mustPass[D desk.Driver](t *testing.T, newDriver func(desk.Constants) D, options ...runner.Option) (summary string) {
	t.Helper()
	summary, report := run(t, newDriver, options...)
	if report != "" {
		t.Fatal(report)
	}
	return summary
}

func setFlag(t *testing.T, name, value string) {
	if err := flag.Set(name, value); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { flag.Set(name, "") })
}

// inShards runs a job as each of some shards.
func inShards(t *testing.T, count int, job func()) {
	for index := range count {
		t.Setenv("TEST_SHARD_INDEX", strconv.Itoa(index))
		t.Setenv("TEST_TOTAL_SHARDS", strconv.Itoa(count))
		job()
	}
	t.Setenv("TEST_SHARD_INDEX", "0")
	t.Setenv("TEST_TOTAL_SHARDS", "1")
}

var (
	stepsInReport = regexp.MustCompile(`-tlacover\.steps=(\S+)`)
	traceInReport = regexp.MustCompile(`(?m)^  (.*\.itf\.json)$`)
	arguments     = regexp.MustCompile(`\(\d\)`)
)

// A bug is caught in so many steps at the least. In its headline, (?) stands for any argument.
type bug struct {
	driver   driver
	headline string
	// onPage is a text that the failure's page must have.
	onPage string
}

// mustCatch checks all that a failure leads to, for every way to run a driver. The good driver must pass the same steps.
func mustCatch(t *testing.T, b bug, good driver, options ...runner.Option) {
	t.Helper()
	fits := func(how, report string) {
		t.Helper()
		if strings.HasPrefix(b.headline, "step ?") {
			report = regexp.MustCompile(`^step \d+`).ReplaceAllString(report, "step ?")
		}
		if !strings.HasPrefix(arguments.ReplaceAllString(report, "(?)"), b.headline) {
			t.Fatalf("%s: want %q, got:\n%s", how, b.headline, report)
		}
	}
	_, report := run(t, cloner{b.driver}.make, append(options, runner.Workers(4))...)
	fits("with clones", report)
	report = ""
	inShards(t, 3, func() {
		if report == "" {
			_, report = run(t, b.driver.make, options...)
		}
	})
	fits("in shards", report)
	_, report = run(t, b.driver.make, append(options, runner.Workers(1))...)
	fits("with one worker", report)

	steps, trace := stepsInReport.FindStringSubmatch(report), traceInReport.FindStringSubmatch(report)
	if steps == nil || trace == nil {
		t.Fatalf("no steps or no trace in:\n%s", report)
	}
	clitest.Contains(t, clitest.Read(t, strings.TrimSuffix(trace[1], ".itf.json")+".html"), b.onPage)
	for name, value := range map[string]string{"tlacover.steps": steps[1], "tlacover.trace": trace[1]} {
		setFlag(t, name, value)
		_, again := run(t, b.driver.make, options...)
		fits("with -"+name, again)
		clitest.Contains(t, mustPass(t, good.make, options...), "replayed one trace")
		setFlag(t, name, "")
	}
}

// mustRefuse expects an error that is no failure of the driver.
func mustRefuse(t *testing.T, want string, options ...runner.Option) {
	t.Helper()
	_, err := desk.Replay(driver{}.make, append([]runner.Option{runner.CoverFile(coverOfDesk(t))}, options...)...)
	if failure := (*runner.Failure)(nil); err == nil || errors.As(err, &failure) || !strings.Contains(err.Error(), want) {
		t.Errorf("want %q, got %v", want, err)
	}
}
