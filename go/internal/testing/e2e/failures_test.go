package e2e

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/tlacover/tlacover/go/internal/testing/clitest"
)

var leakedInternals = regexp.MustCompile(`expression at \.|Java method|Exception|\bat tlc2\.|goroutine |@!@!@|tlacover-\d`)

// mustFail checks that making a cover fails plainly, and leaves the old one whole.
func mustFail(t *testing.T, spec string, args []string, want ...string) (dir string) {
	t.Helper()
	dir = t.TempDir()
	output := clitest.Write(t, dir, "old.cover", "old")
	outcome := clitest.Run(t, append([]string{"cover", spec, "-o", output}, args...)...)
	if outcome.Status != 1 || outcome.Stdout != "" || leakedInternals.MatchString(outcome.Stderr) {
		t.Errorf("want status 1 and a plain message, got %+v", outcome)
	}
	clitest.Contains(t, outcome.Stderr, want...)
	if clitest.Read(t, output) != "old" {
		t.Error("the old cover was replaced")
	}
	return dir
}

func TestFailedModels(t *testing.T) {
	spec := clitest.Spec("Steps")
	for name, c := range map[string]struct {
		spec       string
		args, want []string
	}{
		"initial state": {clitest.Case("BadInit"), nil, []string{"TypeOK is violated", "x = 0"}},
		"one worker":    {clitest.Case("Relight"), []string{"--workers=1"}, []string{"temporal property is violated"}},
		"two workers":   {clitest.Case("Relight"), []string{"--workers=2"}, []string{"temporal property is violated", "3. Toggle"}},
		"empty Next":    {clitest.Case("NoWork"), nil, []string{"no transitions"}},
		"disabled Next": {spec, steps(t, "CONSTANT Limit = 1 INIT Init NEXT Large CHECK_DEADLOCK FALSE"), []string{"no transitions"}},
		"state limit":   {clitest.Case("Endless"), []string{"--max-states=1000"}, []string{"1000 states", "--max-states", "variable x keeps growing"}},
		"time limit":    {clitest.Case("Endless"), []string{"--timeout=2s"}, []string{"2s", "--timeout"}},
		"deadlock":      {spec, steps(t, "CONSTANT Limit = 1 SPECIFICATION Spec"), []string{"Deadlock", "CHECK_DEADLOCK FALSE", "1. Add(1)"}},
		"assumption":    {spec, steps(t, "CONSTANT Limit = 0 SPECIFICATION Spec"), []string{"Assumption " + spec + ":6:8 is false"}},
		"action property": {spec, steps(t, "CONSTANT Limit = 3 SPECIFICATION Spec PROPERTY OnlyByOne", "--workers=1"),
			[]string{"OnlyByOne is violated", "1. Add(2)"}},
		"error in an invariant": {spec, steps(t, stepsConfig+"NEXT Next INVARIANT Broken"), []string{"empty sequence", spec + ":18:20"}},
		"error in a step":       {spec, steps(t, stepsConfig+"NEXT Divide"), []string{`\div is 0`, spec + ":19:16"}},
		"unassigned variable":   {spec, steps(t, stepsConfig+"NEXT Forgetful"), []string{"not assigned: log"}},
		"out of memory":         {spec, steps(t, stepsConfig+"NEXT Hoard", "--heap=48m"), []string{"out of memory", "--heap"}},
		"view that merges":      {spec, steps(t, stepsConfig+"NEXT Next VIEW Parity"), []string{"Parity is not a tuple of variables"}},
		"bad config":            {spec, steps(t, stepsConfig+"\nBANANA"), []string{"Steps.cfg:5", "expecting a keyword"}},
		"unknown name":          {spec, steps(t, stepsConfig+"NEXT Next\nINVARIANT Nope"), []string{"Steps.cfg:5", "Nope"}},
		"bad Java option":       {spec, []string{"--java-option=-XX:+Nope"}, []string{"cannot start Java", "--java-option"}},
		"empty config":          {spec, steps(t, `\* nothing`), []string{"Steps.cfg is empty"}},
		"missing config":        {spec, []string{"--config=none.cfg"}, []string{"none.cfg", "--config"}},
		"missing constant":      {spec, steps(t, "SPECIFICATION Spec"), []string{"Steps.cfg", "Limit is not assigned"}},
		"newer config":          {spec, steps(t, stepsConfig+"NEXT Next POSTCONDITION BelowTwo"), []string{"Steps.cfg:4: POSTCONDITION", "--tlc"}},
		"unknown action":        {spec, []string{"--action=Huge"}, []string{"Huge", "Correct the list"}},
		"unknown invariant":     {spec, []string{"--type-invariant=Shape"}, []string{"Shape is not defined"}},
		"missing library":       {spec, []string{"--lib=nowhere"}, []string{"nowhere", "--lib"}},
		"not a jar":             {spec, []string{"--tlc", spec}, []string{"1.7", "1.8"}},
		"missing spec":          {"None.tla", nil, []string{"cannot read None.tla"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			mustFail(t, c.spec, c.args, c.want...)
		})
	}
}

func TestBadModules(t *testing.T) {
	for name, c := range map[string]struct{ body, want string }{
		"syntax":           {"VARIABLE x\nInit == x =\nNext == (", "Bad.tla:3:9"},
		"unknown operator": {"VARIABLE x\nInit == y = 0", "Bad.tla:3:9 Unknown operator"},
		"open comment":     {"VARIABLE x\n(* open", "Bad.tla:3"},
		"Unicode":          {"VARIABLE x\nInit == x ∈ {1}", "Bad.tla:3: a Unicode symbol needs TLC 1.8"},
		"TLCExt":           {"EXTENDS TLCExt", "TLCExt; it comes with TLC 1.8"},
		"TLAPS":            {"EXTENDS TLAPS", "TLAPS: give that library's folder with --lib"},
		"SequencesExt":     {"EXTENDS SequencesExt", ".tla files. Either works on the default TLC"},
		"IOUtils":          {"EXTENDS IOUtils", "its operators are Java overrides"},
		"infinite value":   {"EXTENDS Naturals\nVARIABLE x\nInit == x = 0\nNext == x' = Nat", "contains Nat"},
		"composition":      {"VARIABLE x\nInit == x = 0\nNext == (x' = 1) \\cdot (x' = 2)", "--java-option=-Dtlc2.tool.impl.Tool.cdot=true"},
		"own module":       {"EXTENDS Mine", "put Mine.tla beside the spec"},
		"legacy string":    {"\nS == \"gr\xfcn\"", "Bad.tla:3: a character outside a comment is not UTF-8"},
		"confused strings": {`S == {"一", "开"}`, `cannot tell the strings "一" and "开" apart`},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			clitest.Write(t, dir, "Bad.cfg", "INIT Init NEXT Next")
			mustFail(t, clitest.Write(t, dir, "Bad.tla", "---- MODULE Bad ----\n"+c.body+"\n====\n"), nil, c.want)
		})
	}
}

func TestViolatedInvariantSavesItsTrace(t *testing.T) {
	dir := mustFail(t, clitest.Spec("Steps"), steps(t, stepsConfig+"NEXT Next INVARIANT BelowTwo", "--workers=1"),
		"Invariant BelowTwo is violated", `1. Add(2) x = 2 log = <<"up">>`, "old.itf.json")
	itf := clitest.Read(t, filepath.Join(dir, "old.itf.json"))
	if !json.Valid([]byte(itf)) {
		t.Errorf("not JSON: %s", itf)
	}
	clitest.Contains(t, itf, `{"#meta":{"index":1,"action":"Add","parameters":"[{\"#bigint\":\"2\"}]"},"x":{"#bigint":"2"},"log":["up"]}`)
}

func TestEndlessRecursion(t *testing.T) {
	spec := writeModel(t, "Deep", "VARIABLE x\nRECURSIVE F(_)\nF(n) == F(n + 1)\nInit == x = 0\nNext == x' = F(x)", "INIT Init NEXT Next")
	mustFail(t, spec, []string{"--java-option=-Xss512k"}, "stack overflowed", "recursive definition")
}

func TestAnErrorWithoutAMessageHasACause(t *testing.T) {
	spec := writeModel(t, "Mute", "EXTENDS Odd\nVARIABLE x\nInit == x = 0\nNext == x' = 1 /\\ x \\in Broken(x)", "INIT Init NEXT Next")
	writeOverride(t, filepath.Dir(spec), "Odd", "Broken(n) == {}", `import tlc2.value.impl.*;

public class Odd extends UserObj {
  public static Value Broken(Value n) { return new UserValue(new Odd()); }
  public boolean member(Value element) { throw new IllegalStateException(); }
  public int compareTo(Value other) { return 0; }
  public boolean isFinite() { return false; }
  public StringBuffer toString(StringBuffer text, int offset, boolean swallow) { return text; }
}`)
	onEachTLC(t, func(t *testing.T, flags ...string) {
		outcome, _ := runCover(t, spec, flags...)
		clitest.Contains(t, outcome.Stderr, "IllegalState, in the Java method Odd.member")
	})
}

func TestNoJava(t *testing.T) {
	for _, name := range []string{"TLACOVER_JAVA", "JAVA_HOME", "PATH"} {
		t.Setenv(name, "")
	}
	mustFail(t, clitest.Spec("Steps"), nil, "install a JDK")
}

func TestOutputsThatWouldLoseData(t *testing.T) {
	dir := t.TempDir()
	spec := clitest.Write(t, dir, "Jugs.tla", clitest.Read(t, clitest.Case("Jugs")))
	own := clitest.Write(t, dir, "bindings.go", "package mine")
	for want, args := range map[string][]string{
		"would replace an input":      {"cover", spec, "-o", spec},
		"not a regular file":          {"cover", spec, "-o", os.DevNull},
		"its folder exists":           {"cover", spec, "-o", filepath.Join(dir, "none", "a.cover")},
		"was not written by tlacover": {"gen", spec, "--package", "model", "-o", dir},
		"is not a cover file":         {"stats", own},
	} {
		outcome := clitest.Run(t, args...)
		clitest.Contains(t, outcome.Stderr, want)
		if outcome.Status != 1 {
			t.Errorf("%v: status %d", args, outcome.Status)
		}
	}
}

func TestWrongCalls(t *testing.T) {
	for _, args := range [][]string{
		{}, {"frobnicate"}, {"cover"}, {"cover", "A.tla"}, {"cover", "A.tla", "-o", "a", "--workers=0"},
		{"cover", "A.tla", "-o", "a", "--heap=lots"}, {"cover", "A.tla", "-o", "a", "--reset-cost=-1"},
		{"cover", "A.tla", "-o", "a", "--java-option=-cp"}, {"gen", "A.tla", "-o", "a", "--package=func"}, {"stats", "a", "b"}, {"export", "a", "--format=xml"},
	} {
		if outcome := clitest.Run(t, args...); outcome.Status != 2 || outcome.Stderr == "" || outcome.Stdout != "" {
			t.Errorf("%q: got %+v, want status 2 and a message", args, outcome)
		}
	}
}
