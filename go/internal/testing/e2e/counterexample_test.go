package e2e

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/format/coverfile"
	"github.com/tlacover/tlacover/go/internal/format/itf"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/testing/clitest"
)

// mustBeAWalk checks that a spec's counterexample, read for replay, takes edges of a cover. It returns its steps.
func mustBeAWalk(t *testing.T, cover, spec string, args ...string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "found.itf.json")
	clitest.Contains(t, clitest.MustRun(t, append([]string{"counterexample", spec, "-o", path}, args...)...).Stdout, "0. (initial state)")
	file, err := coverfile.Open(cover)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	g, err := file.Graph()
	if err != nil {
		t.Fatal(err)
	}
	read, err := itf.Open(path, file.Schema, func() (*graph.Graph, []string, error) { return nil, nil, errors.New("it must need none") })
	if err != nil {
		t.Fatal(err)
	}
	if got, want := fmt.Sprint(read.Values.Values(read.Constants)), fmt.Sprint(g.Values.Values(g.Constants)); got != want {
		t.Errorf("the constants are %s, want %s", got, want)
	}
	edges := map[string]bool{}
	for state := range uint32(g.NumStates()) {
		for edge := g.FirstEdge[state]; edge < g.FirstEdge[state+1]; edge++ {
			edges[trace.Printer{Meta: file.Meta(g)}.Format(trace.Trace{{State: g.State(state)}, trace.StepOf(g, state, edge)}, 1)] = true
		}
	}
	steps := read.Traces[0]
	for i := range steps.Len() {
		if step := (trace.Printer{Meta: read.Meta}).Format(steps[i:i+2], 1); !edges[step] {
			t.Errorf("the cover has no such edge:\n%s", step)
		}
	}
	return trace.Printer{Meta: read.Meta}.Format(steps, steps.Len())
}

// violating returns a spec that extends one of testdata/specs, and flags that check an invariant on it.
func violating(t *testing.T, module, invariant string) (spec string, args []string) {
	dir, base := t.TempDir(), clitest.Spec(module)
	clitest.Write(t, dir, "Wrong.cfg", clitest.Read(t, strings.TrimSuffix(base, ".tla")+".cfg")+"\nINVARIANT Claim")
	return clitest.Write(t, dir, "Wrong.tla", "---- MODULE Wrong ----\nEXTENDS "+module+"\nClaim == "+invariant+"\n====\n"),
		[]string{"--lib", filepath.Dir(base)}
}

func TestCounterexamplesCanBeReplayed(t *testing.T) {
	t.Run("picks", func(t *testing.T) {
		t.Parallel()
		cover := clitest.Cover(t, clitest.Spec("Labels"))
		for x, want := range map[int]string{8: "Branching(-)", 10: "Repeating(<<10, 10>>)", 11: "Pairs(11, TRUE)", 12: "Lazy("} {
			spec, args := violating(t, "Labels", fmt.Sprint("x # ", x))
			clitest.Contains(t, mustBeAWalk(t, cover, spec, args...), "1. "+want)
		}
	})
	t.Run("types", func(t *testing.T) {
		t.Parallel()
		spec, args := violating(t, "Types", "~flag")
		clitest.Contains(t, mustBeAWalk(t, clitest.Path("testdata/v1/Types.cover"), spec, args...), "owner = None", "1. Change(a, ")
	})
	t.Run("a loop is closed", func(t *testing.T) {
		t.Parallel()
		dir := t.TempDir()
		spec := clitest.Write(t, dir, "Ring.tla", `---- MODULE Ring ----
EXTENDS Integers
VARIABLE x
Turn == x' = (x + 1) % 3
Spec == x = 0 /\ [][Turn]_x /\ WF_x(Turn)
Rests == <>[](x = 0)
====`)
		clitest.Write(t, dir, "Ring.cfg", "SPECIFICATION Spec")
		config := clitest.Write(t, dir, "Rests.cfg", "SPECIFICATION Spec PROPERTY Rests")
		clitest.Contains(t, mustBeAWalk(t, clitest.Cover(t, spec), spec, "--config", config), "3. Turn x = 0")
	})
}

func TestACounterexampleIsWrittenByItsTypes(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "found.itf.json")
	spec, args := violating(t, "Types", "~flag")
	clitest.MustRun(t, append([]string{"counterexample", spec, "-o", path}, args...)...)
	clitest.Contains(t, clitest.Read(t, path), `"tlacover":"2","counterexample":"true"`, `"pair":{"#tup":["red",`,
		`"byNode":{"#map":[["a",`, `"message":{"kind":"data","points":[]}`, `"action":"Change","parameters":"[\"a\",`)
}

// Under a VIEW, TLC closes a loop with a step that no successor equals, so its label is not known.
func TestAStepWithoutALabelIsFoundInTheCover(t *testing.T) {
	t.Parallel()
	dir, base := t.TempDir(), clitest.Case("Viewed")
	spec := clitest.Write(t, dir, "Rest.tla", `---- MODULE Rest ----
EXTENDS Viewed
Spec == Init /\ [][Next]_<<x, ticks>> /\ WF_x(Next)
Rests == <>[](x = 0)
====`)
	clitest.Write(t, dir, "Rest.cfg", "SPECIFICATION Spec PROPERTY Rests VIEW Visible")
	path := filepath.Join(dir, "found.itf.json")
	printed := clitest.MustRun(t, "counterexample", spec, "-o", path, "--lib", filepath.Dir(base)).Stdout
	clitest.Contains(t, printed, "2. Turn x = 2 ticks = 2 It goes back to state 0")
	clitest.Contains(t, clitest.Read(t, path), `{"#meta":{"index":3},`, `"loop":0`)

	file, err := coverfile.Open(clitest.Path("testdata/v1/Viewed.cover"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	trace, err := itf.Open(path, file.Schema, func() (*graph.Graph, []string, error) {
		g, err := file.Graph()
		return g, file.Hidden, err
	})
	if err != nil || trace.Traces[0].Len() != 3 {
		t.Errorf("got %+v, %v", trace, err)
	}
}

func TestNoCounterexample(t *testing.T) {
	for want, config := range map[string]string{"the model passes": "NEXT Next", `\div is 0`: "NEXT Divide"} {
		path := filepath.Join(t.TempDir(), "none.itf.json")
		outcome := clitest.Run(t, append([]string{"counterexample", clitest.Spec("Steps"), "-o", path}, steps(t, stepsConfig+config)...)...)
		clitest.Contains(t, outcome.Stderr, want)
		if _, err := os.Stat(path); outcome.Status != 1 || err == nil {
			t.Errorf("%s: got status %d; the file: %v", config, outcome.Status, err)
		}
	}
}
