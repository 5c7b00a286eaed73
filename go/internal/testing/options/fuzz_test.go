package options

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/testing/clitest"
	"github.com/tlacover/tlacover/go/internal/testing/options/desk"
	"github.com/tlacover/tlacover/go/runner"
)

const preparedOfChild = "PREPARED_OF_CHILD"

// FuzzChild prints its calls, for the test below.
func FuzzChild(f *testing.F) {
	path := os.Getenv(preparedOfChild)
	if path == "" {
		path = clitest.Path("testdata/v2/Desk.prepared")
	}
	desk.Explore(f, driver{before: func(_ *driver, action string, _ int) error {
		if os.Getenv(preparedOfChild) != "" {
			fmt.Print(action, " ")
		}
		return nil
	}}.make, runner.PreparedFile(path))
}

func TestAFuzzTestHeedsItsFlagsAndNeedsAStep(t *testing.T) {
	stored := clitest.Path("testdata/v2/Desk.prepared")
	child := func(prepared string, flags ...string) string {
		command := exec.Command(os.Args[0], append(flags, "-test.run=FuzzChild")...)
		command.Env = append(os.Environ(), preparedOfChild+"="+prepared, "TEST_TARGET=", "XML_OUTPUT_FILE=", "GO_TEST_WRAP=0", "TEST_PREMATURE_EXIT_FILE=")
		output, err := command.CombinedOutput()
		return fmt.Sprint(string(output), err)
	}
	first := child(stored)
	if clitest.Contains(t, first, "Acquire", "PASS", "may be stale"); first != child(stored, "-tlacover.seed=1") || first == child(stored, "-tlacover.seed=2") {
		t.Error("the seed does not fix the inputs")
	}
	clitest.Contains(t, child(stored, "-tlacover.seed=x"), "must be a number", "FAIL")
	clitest.Contains(t, child(stored, "-tlacover.steps=1"), "names steps of a cover", "FAIL")
	clitest.Contains(t, child(stored, "-tlacover.trace=no.such"), "cannot read the trace", "FAIL")
	clitest.Contains(t, child(stored, "-tlacover.trace="+clitest.Path("testdata/v2/Desk.itf.json"), "-test.v"), "replayed in place of fuzzing")
	fuzzes := []string{"-test.fuzz=FuzzChild", "-test.fuzztime=1x", "-test.fuzzcachedir=" + t.TempDir()}
	clitest.Contains(t, child(stored, append(fuzzes, "-tlacover.duration=1s")...), "give -fuzz and -fuzztime", "FAIL")

	stuck := filepath.Join(t.TempDir(), "Desk.prepared")
	spec := editedDesk(t, "CHECK_DEADLOCK FALSE", "Next == (", "Next == grants < 0 /\\ ((", "Put(key))\n", "Put(key)))\n")
	clitest.MustRun(t, append([]string{"prepare", spec, "-o", stuck}, deskFlags...)...)
	if output := child(stuck, fuzzes...); !strings.Contains(output, "the model has no step") || !strings.Contains(output, "FAIL") {
		t.Error(output)
	}
}
