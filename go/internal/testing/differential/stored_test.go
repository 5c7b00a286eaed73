package differential

import (
	"flag"
	"testing"

	"github.com/tlacover/tlacover/go/internal/testing/clitest"
)

var stores = flag.Bool("store", false, "write testdata/trees again, for the evaluator's tests that need no Java")

func TestStoreTrees(t *testing.T) {
	if !*stores {
		t.Skip("-store is not given")
	}
	// The files then name their sources by paths that hold on any machine.
	t.Chdir(clitest.Path("testdata"))
	for name, spec := range map[string]string{
		"Expressions": write(t, t.TempDir(), Expressions(1, 250)), "Actions": write(t, t.TempDir(), Actions(1, 20)), "Routes": "specs/Routes.tla",
	} {
		clitest.MustRun(t, "cover", spec, "-o", "trees/"+name+".cover", "--record=false")
	}
	for _, name := range []string{"Errors", "Laws", "Verdicts"} {
		clitest.MustRun(t, "prepare", "specs/"+name+".tla", "-o", "trees/"+name+".prepared", "--record=false", "--engine=native")
	}
}
