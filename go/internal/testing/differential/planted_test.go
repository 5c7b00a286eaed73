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

var faults = map[string]struct{ file, right, wrong string }{
	"division rounds to zero":     {machine + "arithmetic.go", "result--", "result -= 0"},
	"@@ prefers its right side":   {machine + "functions.go", "m.merge(n, args[0].get(), args[1].get())", "m.merge(n, args[1].get(), args[0].get())"},
	"a memo ignores a key":        {machine + "memo.go", "values[i] = key.get()", "values[i] = key.get() * V(min(i, 1))"},
	"results outlive their state": {machine + "machine.go", "*result = heap.None", "_ = result"},
	"a choice misses an element":  {machine + "steps.go", "goesOn && i < len(elements)", "goesOn && i < min(len(elements), 3)"},
	"ENABLED is always true":      {machine + "enabled.go", "heap.Bool(!search())", "heap.True"},
	"zero is not in Nat":          {heap + "sets.go", "n >= 0", "n > 0"},
	"long sets come first":        {heap + "order.go", "cmp.Compare(len(a), len(b))", "cmp.Compare(len(b), len(a))"},
	"a pick is lost":              {labeller + "Trail.java", "new Picked(formula, context, picked)", "new Picked(formula, context, null)"},
	"a label is kept too long":    {labeller + "Trail.java", "call.isConstant && picked == null", "picked == null"},
	"an inner action is missed":   {labeller + "Trail.java", "rule.within(phase, application, named)", "Phase.SETTLED"},
}

// TestPlantedFaultsShow proves that the random specs and the comparison can fail.
func TestPlantedFaultsShow(t *testing.T) {
	if !*plants {
		t.Skip("-plant is not given")
	}
	specs := []string{write(t, Expressions(1, expressionsOfSpec)), write(t, Actions(1, actionsOfSpec)), write(t, Actions(2, actionsOfSpec))}
	for name, fault := range faults {
		t.Run(name, func(t *testing.T) {
			command := buildWith(t, clitest.Path(fault.file), fault.right, fault.wrong)
			for _, spec := range specs {
				output, err := exec.Command(command, "cover", spec, "--force", "-o", filepath.Join(t.TempDir(), "a.cover")).CombinedOutput()
				if err != nil {
					clitest.Contains(t, string(output), "disagree")
					return
				}
			}
			t.Error("the fault went unnoticed")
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
