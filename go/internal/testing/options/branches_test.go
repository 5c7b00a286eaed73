package options

import (
	"errors"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/testing/clitest"
	"github.com/tlacover/tlacover/go/internal/testing/options/desk"
	"github.com/tlacover/tlacover/go/runner"
)

// prepareGoals gives Release a branch that only leads out of the constraints, and Put one that no step takes.
func prepareGoals(t *testing.T, flags ...string) runner.Option {
	spec := editedDesk(t, "CONSTRAINT Few",
		"Bounded ==", "Few == grants <= 30\nIsLate == grants = 30 /\\ held = {2, 3}\nEvicts == held \\ held' = {3}\nIsPast == grants = 31\nBounded ==",
		"UNCHANGED <<grants, held>>", "UNCHANGED held /\\ (grants' = grants \\/ grants' = 31)",
		"ELSE held' ", "ELSE IF Size > 2 THEN held' = {} ELSE held' ")
	path := filepath.Join(t.TempDir(), "Desk.prepared")
	clitest.MustRun(t, slices.Concat([]string{"prepare", spec, "--engine", "native", "-o", path}, deskFlags, flags)...)
	return runner.PreparedFile(path)
}

func TestExplorationCountsBranchesAndReaches(t *testing.T) {
	goals := prepareGoals(t, "--reach", "IsLate", "--reach", "Evicts")
	summary, report := explore(t, driver{}, goals, runner.Steps(3000), runner.Strict())
	clitest.Contains(t, summary+report, " more steps on the spec alone", "branches: 10 of 12 taken; untaken: Desk.tla:17:", " (in Release), Desk.tla:21:",
		" (in Put); reached: IsLate, Evicts")

	// The search alone gets no further than the code may.
	_, err := desk.TryExplore(driver{}.make, goals, runner.Steps(3000), runner.Depth(50))
	if err == nil || errors.As(err, new(*runner.Failure)) || !strings.HasPrefix(err.Error(), "an exploration of 3000 steps never reaches IsLate\n") {
		t.Errorf("got %v", err)
	}
}

func TestTheFirstShardChecksWhatIsDemanded(t *testing.T) {
	goals := prepareGoals(t, "--reach", "IsPast", "--require-all-branches")
	var summaries, reports []string
	inShards(t, 2, func() {
		summary, report := explore(t, driver{}, goals, runner.Steps(1000))
		summaries, reports = append(summaries, summary), append(reports, report)
	})
	clitest.Contains(t, reports[0], "never reaches IsPast\n", "never takes these branches:\n  Desk.tla:17:")
	clitest.Contains(t, summaries[1], "shard 1 checks --reach and --require-all-branches")
}
