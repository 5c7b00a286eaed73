package internalsteps

import (
	"os"
	"testing"

	"github.com/tlacover/tlacover/go/internal/testing/internalsteps/journal"
	"github.com/tlacover/tlacover/go/runner"
)

func TestTheMacrosAttributes(t *testing.T) {
	if os.Getenv("TLACOVER_COVER") == "" {
		t.Skip("the target macro_test runs this")
	}
	eager := follower{flushes: func(*follower) bool { return true }, pingsOnTerm: 1}
	journal.Run(t, eager.make, runner.Omit(journal.VarInbox))
	journal.Explore(t, eager.make, runner.Omit(journal.VarInbox), runner.Steps(2000))
}
