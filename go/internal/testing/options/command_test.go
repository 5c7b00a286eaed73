package options

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/testing/clitest"
	"github.com/tlacover/tlacover/go/runner"
)

//go:generate go run ../../../cmd/tlacover gen ../../../../testdata/v2/Desk.cover --package desk -o desk

// The stored cover has results, an observed definition, dropped steps and pairs.
var storedDesk = clitest.Path("testdata/v2/Desk.cover")

func TestTheStoredCoverOpensWhole(t *testing.T) {
	clitest.MustRun(t, "verify", storedDesk)
	clitest.Contains(t, mustPass(t, driver{}.make, refuses, runner.CoverFile(storedDesk)), allRefusals, "results compared: reply", "pairs of")
}

func TestTheStoredTraceOpensWhole(t *testing.T) {
	trace := runner.Trace(clitest.Path("testdata/v2/Desk.itf.json"))
	mustPass(t, driver{}.make, trace)
	_, report := run(t, onStrangersRelease(func(*driver) error { return errSkip }).make, trace)
	clitest.Contains(t, report, "step 2, Release(", "the spec forbids", "returns 1")
}

func TestEachEngineGivesTheSameModel(t *testing.T) {
	want := clitest.MustRun(t, "export", coverOfDesk(t)).Stdout
	for _, engine := range []string{"tlc", "native"} {
		path := coverOfDesk(t, "--engine", engine)
		if got := clitest.MustRun(t, "export", path).Stdout; got != want {
			t.Errorf("%s gives another model", engine)
		}
		var w witness
		clitest.Contains(t, mustPass(t, w.driver().make, refuses, runner.CoverFile(path)), allRefusals)
	}
}

// variantOfDesk makes a cover of the spec with one text replaced.
func variantOfDesk(t *testing.T, old, replacement, moreConfig string, flags ...string) clitest.Exit {
	dir, spec := t.TempDir(), clitest.Read(t, clitest.Spec("Desk"))
	if !strings.Contains(spec, old) {
		t.Fatalf("the spec has no %q", old)
	}
	clitest.Write(t, dir, "Desk.cfg", clitest.Read(t, strings.TrimSuffix(clitest.Spec("Desk"), "tla")+"cfg")+moreConfig)
	path := clitest.Write(t, dir, "Desk.tla", strings.Replace(spec, old, replacement, 1))
	return clitest.Run(t, append([]string{"cover", path, "-o", filepath.Join(dir, "Desk.cover")}, flags...)...)
}

func TestBadRolesAreRefused(t *testing.T) {
	const release, bounded = "holder' = 0 /\\ reply' = 0", "Bounded =="
	for _, c := range []struct{ old, replacement, config, flags, want string }{
		{release, "holder' = 0 /\\ reply' = reply", "", "--result reply", "Desk.tla:17:"},
		{release, "holder' = 0 /\\ UNCHANGED reply", "", "--result reply --engine tlc", "a step reads reply"},
		{bounded, bounded, "", "--result answer", "names no variable of Desk; give one of holder, grants, held, reply"},
		{bounded, bounded, "", "--result reply --result held", "give it only once"},
		{bounded, bounded, "", "--observe Put", "--observe Put names no state function"},
		{bounded, bounded, "", "--observe Size --observe Size", "names a definition twice"},
		{bounded, "Last == reply\n" + bounded, "", "--result reply --observe Last", "--observe Last uses reply"},
		{bounded, "Some == CHOOSE k \\in held : TRUE\n" + bounded, "", "--observe Some --engine tlc", "observed definition Some has no finite value"},
		{bounded, "Some == CHOOSE k \\in held : TRUE\n" + bounded, "", "--observe Some --engine native", "Desk.tla:"},
		{bounded, "Seen == <<holder, grants, held>>\n" + bounded, "VIEW Seen", "--result reply", "the VIEW hides reply"},
	} {
		t.Run(c.want, func(t *testing.T) {
			t.Parallel()
			outcome := variantOfDesk(t, c.old, c.replacement, c.config, strings.Fields(c.flags)...)
			if clitest.Contains(t, outcome.Stderr, c.want); outcome.Status == 0 {
				t.Error("it passed")
			}
		})
	}
}

// A state is first reached with one result. The step with another must still be checked.
func TestAnInvariantOnTheResultHoldsOnEveryEdge(t *testing.T) {
	for _, engine := range []string{"tlc", "native"} {
		outcome := variantOfDesk(t, "Bounded ==", "NeverFound == ToString(reply) # \"TRUE\"\nBounded ==", "INVARIANT NeverFound", "--result", "reply", "--engine", engine, "--workers", "1")
		// Only one worker is sure to find the shortest trace.
		clitest.Contains(t, outcome.Stderr, "NeverFound is violated", "2. Has(")
	}
}
