package e2e

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/testing/clitest"
)

// writeModule writes a module's body, and returns its path.
func writeModule(t *testing.T, dir, name, body string) string {
	if !strings.HasPrefix(body, "EXTENDS") {
		body = "EXTENDS Integers\n" + body
	}
	return clitest.Write(t, dir, name+".tla", "---- MODULE "+name+" ----\n"+body+"\n====\n")
}

// writeModel writes a module and its config in a new folder, and returns the module's path.
func writeModel(t *testing.T, name, body, config string) string {
	dir := t.TempDir()
	clitest.Write(t, dir, name+".cfg", config)
	return writeModule(t, dir, name, body)
}

// onEachTLC runs a test with the flags for the default TLC and, if it is given, for the other.
func onEachTLC(t *testing.T, test func(t *testing.T, flags ...string)) {
	t.Run("default", func(t *testing.T) { test(t) })
	t.Run("other", func(t *testing.T) { test(t, "--tlc", fromEnvironment(t, "TLACOVER_OTHER_TLC")) })
}

func runCover(t *testing.T, spec string, args ...string) (clitest.Exit, string) {
	cover := filepath.Join(t.TempDir(), "model.cover")
	return clitest.Run(t, append([]string{"cover", spec, "-o", cover}, args...)...), cover
}

func TestFaults(t *testing.T) {
	folder := clitest.Path("testdata/faults")
	rows := strings.Split(strings.TrimSpace(clitest.Read(t, filepath.Join(folder, "expected.tsv"))), "\n")[1:]
	onEachTLC(t, func(t *testing.T, flags ...string) {
		for _, line := range rows {
			row := strings.Split(line, "\t")
			spec, config, isTLCs, states, edges, state, refusal := row[0], row[1], row[2] == "tlc", row[3], row[4], row[5], row[6]
			for _, engine := range []string{"both", "native"} {
				outcome, cover := runCover(t, filepath.Join(folder, spec), append(flags, "--engine", engine, "--config", filepath.Join(folder, config))...)
				switch {
				case outcome.Status == 1 && isTLCs && engine == "both" && strings.Contains(outcome.Stderr, "--engine native"):
				case outcome.Status == 1 && refusal != "-" && regexp.MustCompile(refusal).MatchString(outcome.Stderr):
				case outcome.Status != 0:
					t.Errorf("%s, %s: got %+v, want the refusal %s", config, engine, outcome, refusal)
				default:
					if got := figures(t, cover); string(got["states"]) != states || string(got["edges"]) != edges {
						t.Errorf("%s, %s: got %s states and %s edges, want %s and %s", config, engine, got["states"], got["edges"], states, edges)
					}
					if state != "-" {
						clitest.Contains(t, clitest.MustRun(t, "export", cover).Stdout, state)
					}
				}
			}
		}
	})
}

func TestNoRouteHidesALabel(t *testing.T) {
	want := []string{
		"Applied(1)", "Applied(2)", "Blocked(1)", "Blocked(2)", "Changed(1)", "Changed(2)",
		"Each(<<1, 2>>)", "Each(<<1, 3>>)", "Each(<<3, 2>>)", "Each(<<3, 3>>)", "Guarded(-)", "Next", "Plain(1)", "Plain(2)",
		`Read("case", 1)`, `Read("case", 2)`, `Read("function", 1)`, `Read("function", 2)`, `Read("if", 1)`, `Read("if", 2)`,
		`Read("implies", 1)`, `Read("in", 1)`, `Read("in", 2)`, `Read("let", 1)`, `Read("let", 2)`,
		`Read("parameter", 1)`, `Read("parameter", 2)`, "Recursive(<<1, 2>>)",
		"Twice(1, FALSE)", "Twice(1, TRUE)", "Twice(2, FALSE)", "Twice(2, TRUE)",
	}
	onEachTLC(t, func(t *testing.T, flags ...string) {
		outcome, cover := runCover(t, clitest.Spec("Routes"), flags...)
		clitest.Contains(t, outcome.Stdout, "2 states, 54 edges", "never fire: Unchanged")
		clitest.Contains(t, outcome.Stderr, "Negated names no edge at "+clitest.Spec("Routes")+":", "Head to the empty sequence")
		if got := labels(t, cover); !slices.Equal(got, want) {
			t.Errorf("got the labels %q, want %q", got, want)
		}
	})
}

func TestAnErrorAfterTheLastAssignmentIsReported(t *testing.T) {
	spec := writeModel(t, "Late", `EXTENDS Sequences
VARIABLE x
Init == x = <<>>
Read == x' = x /\ ((\E k \in {Head(x)} : x' = x) \/ x' = x)
Next == Read`, "INIT Init NEXT Next")
	mustFail(t, spec, nil, "Head to the empty sequence", "Late.tla:5:")
}

func TestPicksWithinAComposition(t *testing.T) {
	spec := writeModel(t, "Both", `VARIABLE x
Init == x = 0
Add(n) == x' = x + n
Both == (\E a \in 1 .. 2 : Add(a)) \cdot (\E b \in 1 .. 2 : Add(b) /\ x' = 3)
Next == Both \/ (Add(0) \cdot Add(0))`, "INIT Init NEXT Next")
	cover := clitest.Cover(t, spec, "--tlc", fromEnvironment(t, "TLACOVER_OTHER_TLC"), "--java-option=-Dtlc2.tool.impl.Tool.cdot=true")
	if got, want := labels(t, cover), []string{"Both(1, 2)", "Both(2, 1)", "Next"}; !slices.Equal(got, want) {
		t.Errorf("got the labels %q, want %q", got, want)
	}
}

func TestARandomArgumentIsWhatTheStepUsed(t *testing.T) {
	dice := clitest.Path("testdata/faults/Dice/Dice.tla")
	variant := func(t *testing.T, next string) string {
		return writeModel(t, "Rolls", "EXTENDS Dice, Randomization\nRoll == RandomElement(n + 1 .. 100)\nVia(v) == n >= 0 /\\ Put(v)\nRolls == "+next,
			"INIT Init NEXT Rolls CHECK_DEADLOCK FALSE")
	}
	onEachTLC(t, func(t *testing.T, flags ...string) {
		flags = append(flags, "--lib", filepath.Dir(dice), "--action=Put")
		for _, next := range []string{
			"Next", "Put(RandomElement(1 .. 100))", "Via(Roll)", "LET r == Roll IN Put(r)", `Put(CHOOSE v \in RandomSubset(1, n + 1 .. 100) : TRUE)`,
		} {
			outcome, cover := runCover(t, variant(t, next), flags...)
			clitest.Contains(t, outcome.Stdout, "only a sample, because of: Random")
			var exported struct {
				States     []struct{ X int }
				Executions [][]json.RawMessage
			}
			if err := json.Unmarshal([]byte(clitest.MustRun(t, "export", cover).Stdout), &exported); err != nil || len(exported.States) != 5 {
				t.Fatalf("%s: %v, %+v", next, err, exported.States)
			}
			for step := 1; step < len(exported.States); step++ {
				var label [2]int
				if err := json.Unmarshal(exported.Executions[0][2*step-1], &label); err != nil || label[1] != exported.States[step].X {
					t.Errorf("%s: Put(%d) leads to x = %d (%v)", next, label[1], exported.States[step].X, err)
				}
			}
		}
		mustFail(t, variant(t, "n' = n + 1 /\\ Put(RandomElement({n', 100}))"), flags, "RandomElement and the next state", "Rolls.tla:5:")
	})
}

func TestAnOverrideIsAppliedOrRefused(t *testing.T) {
	dial := clitest.Path("testdata/faults/Override")
	const named = "D == INSTANCE Dial\nInit == D!Init\nNext == D!Next"
	for name, c := range map[string]struct{ body, override, stdout, stderr string }{
		"in its module":        {"INSTANCE Dial", "Stops <- [Dial] More", "4 states, 16 edges", ""},
		"a value":              {"INSTANCE Dial", "Stops = {0, 1, 2}", "", "write Stops = [Dial] {0,1,2}"},
		"a named instance":     {named, "D!Stops <- More", "", "write Stops <- [Dial] More"},
		"without the instance": {named, "Stops = {0}", "", "which is defined in Dial"},
		"the old one by name":  {"INSTANCE Dial\nOld == INSTANCE Dial\nNew == Old!Next /\\ position' = 1", "Next <- New", "2 states, 2 edges", ""},
		"named by the config":  {named + "\nSafe == position >= 0\nNever == position < 0", "Safe <- [Root] Never INVARIANT Safe", "", "Leave out [Root]"},
		"no such module":       {"INSTANCE Dial", "Limit = [Dail] 3", "", "no module Dail"},
		"a variable":           {"INSTANCE Dial", "position = 1", "", "which is a variable"},
		"misspelt":             {"INSTANCE Dial", "Stosp = {0}", "", "Write Stops"},
		"left over":            {"INSTANCE Dial", "a = a Servers = {a}", "2 states", "notice: Servers is neither a constant nor a definition"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			spec := writeModel(t, "Root", "VARIABLE position\nMore == 0 .. 3\n"+c.body, "INIT Init NEXT Next\nCONSTANT "+c.override)
			onEachTLC(t, func(t *testing.T, flags ...string) {
				if flags = append(flags, "--lib", dial); c.stdout == "" {
					mustFail(t, spec, flags, "Root.cfg:2: TLC would ignore this override", c.stderr)
					return
				}
				outcome, _ := runCover(t, spec, flags...)
				clitest.Contains(t, outcome.Stdout, c.stdout)
				clitest.Contains(t, outcome.Stderr, c.stderr)
			})
		})
	}
}

func TestTheSummarySaysWhatWasChecked(t *testing.T) {
	spec := writeModel(t, "Lamp", `VARIABLE x
Init == x = 0
Raise == x' = x + 1
Lower == x > 5 /\ x' = 0
Next == Raise \/ Lower
Safe == x >= 0
Bound == x < 2
Rises == [][x' > x]_x
IsOff == x = 0`, "INIT Init NEXT Next INVARIANT Safe PROPERTIES Rises IsOff CONSTRAINT Bound CHECK_DEADLOCK FALSE")
	const checks = "invariants: Safe; properties: Rises; in initial states only: IsOff; deadlock: not checked; " +
		"within the constraints: Bound; never fire: Lower"
	outcome, cover := runCover(t, spec)
	clitest.Contains(t, outcome.Stdout, "2 states, 1 edge, 1 path, 1 step; "+checks)
	clitest.Contains(t, clitest.MustRun(t, "cover", spec, "-o", cover).Stdout, "is up to date", checks)

	before := clitest.Read(t, cover)
	strict := clitest.Run(t, "cover", spec, "-o", cover, "--require-all-actions")
	if clitest.Contains(t, strict.Stderr, "never fire, so no test would call them: Lower"); strict.Status != 1 || clitest.Read(t, cover) != before {
		t.Errorf("got %+v", strict)
	}
	if _, err := os.Stat(clitest.Cover(t, clitest.Case("Jugs"), "--require-all-actions")); err != nil {
		t.Error(err)
	}
}
