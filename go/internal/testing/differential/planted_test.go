package differential

import (
	"encoding/json"
	"flag"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/testing/clitest"
)

var plants = flag.Bool("plant", false, "build the command with each of some faults, which takes minutes")

const (
	machine  = "go/internal/eval/machine/"
	heap     = "go/internal/eval/heap/"
	labeller = "tlc-plugin/src/main/java/tlacover/label/"
)

var faults = map[string]struct {
	isInSteps          bool
	file, right, wrong string
}{
	"division rounds to zero":     {false, machine + "arithmetic.go", "result--", "result -= 0"},
	"@@ prefers its right side":   {false, machine + "functions.go", "m.merge(n, args[0].get(), args[1].get())", "m.merge(n, args[1].get(), args[0].get())"},
	"a memo ignores a key":        {false, machine + "memo.go", "values[i] = key.get()", "values[i] = key.get() * V(min(i, 1))"},
	"results outlive their state": {false, machine + "machine.go", "*result = heap.None", "_ = result"},
	"a choice misses an element":  {true, machine + "steps.go", "goesOn && i < len(elements)", "goesOn && i < min(len(elements), 3)"},
	"ENABLED is always true":      {true, machine + "enabled.go", "heap.Bool(!search())", "heap.True"},
	"zero is not in Nat":          {false, heap + "sets.go", "n >= 0", "n > 0"},
	"long sets come first":        {false, heap + "order.go", "cmp.Compare(len(a), len(b))", "cmp.Compare(len(b), len(a))"},
	"a pick is lost":              {true, labeller + "Trail.java", "new Picked(formula, context, picked)", "new Picked(formula, context, null)"},
	"a label is kept too long":    {true, labeller + "Trail.java", "call.isConstant && picked == null", "picked == null"},
	"an inner action is missed":   {true, labeller + "Trail.java", "rule.within(phase, application, named)", "Phase.SETTLED"},
}

// TestPlantedFaultsShow proves that the random specs, the comparison and the audit can fail.
func TestPlantedFaultsShow(t *testing.T) {
	if !*plants {
		t.Skip("-plant is not given")
	}
	expressions, actions := write(t, t.TempDir(), Expressions(1, expressionsOfSpec)), write(t, t.TempDir(), Actions(1, actionsOfSpec))
	for name, fault := range faults {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			command, spec := buildWith(t, clitest.Path(fault.file), fault.right, fault.wrong), expressions
			if fault.isInSteps {
				spec = actions
			}
			jobs := [][]string{{"cover", "--engine=both"}}
			// An audit's result is the evaluator's, which a fault in the plugin leaves right.
			if !strings.HasPrefix(fault.file, labeller) {
				jobs = append(jobs, []string{"cover", "--engine=audit"}, []string{"prepare"})
			}
			for _, job := range jobs {
				if output, passed := run(t, command, append(job, spec, "-o", filepath.Join(t.TempDir(), "made"))...); passed || !strings.Contains(output, "disagree") {
					t.Errorf("%s does not notice it: %.1000s", job, output)
				}
			}
		})
	}
}

func buildWith(t *testing.T, path, right, wrong string) (command string) {
	dir, text := t.TempDir(), clitest.Read(t, path)
	if !strings.Contains(text, right) {
		t.Fatalf("%s no longer has %q", path, right)
	}
	changed := clitest.Write(t, dir, filepath.Base(path), strings.Replace(text, right, wrong, 1))
	overlay, err := json.Marshal(map[string]map[string]string{"Replace": {path: changed}})
	if err != nil {
		t.Fatal(err)
	}
	command = filepath.Join(dir, "tlacover")
	build := exec.Command("go", "build", "-overlay", clitest.Write(t, dir, "overlay.json", string(overlay)), "-o", command, clitest.Path("go/cmd/tlacover"))
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return command
}
