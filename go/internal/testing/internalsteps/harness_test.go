package internalsteps

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/testing/clitest"
	"github.com/tlacover/tlacover/go/internal/testing/internalsteps/journal"
	"github.com/tlacover/tlacover/go/runner"
)

var (
	flags = strings.Fields("--result reply --internal Unfinished --internal Flush --internal Ping --environment Sends")
	// The stored files were made with those flags, so most tests need no Java.
	storedCover    = runner.CoverFile(clitest.Path("testdata/v3/Journal.cover"))
	storedPrepared = runner.PreparedFile(clitest.Path("testdata/v3/Journal.prepared"))
)

func TestMain(m *testing.M) {
	// Reports then give a plain go test command, under Bazel too.
	os.Unsetenv("TEST_TARGET")
	m.Run()
}

// A mode covers or explores, and returns the summary.
type mode func(f follower, options ...runner.Option) (string, error)

func covering(f follower, options ...runner.Option) (string, error) {
	result, err := journal.Replay(f.make, append([]runner.Option{storedCover, runner.Omit(journal.VarInbox)}, options...)...)
	return result.String(), err
}

func exploring(f follower, options ...runner.Option) (string, error) {
	result, err := journal.TryExplore(f.make, append([]runner.Option{storedPrepared, runner.Omit(journal.VarInbox), runner.Steps(1500)}, options...)...)
	return result.String(), err
}

func inBothModes(t *testing.T, test func(t *testing.T, run mode)) {
	t.Run("cover", func(t *testing.T) { test(t, covering) })
	t.Run("exploration", func(t *testing.T) { test(t, exploring) })
}

func mustPass(t *testing.T, run mode, f follower, options ...runner.Option) string {
	t.Helper()
	summary, err := run(f, options...)
	if err != nil {
		t.Fatal(err)
	}
	return summary
}

func mustFail(t *testing.T, run mode, f follower, options ...runner.Option) *runner.Failure {
	t.Helper()
	summary, err := run(f, options...)
	var failure *runner.Failure
	if !errors.As(err, &failure) {
		t.Fatalf("no failure, but %q and %v", summary, err)
	}
	return failure
}

// made runs cover or prepare with another config.
func made(t *testing.T, command, config string, flags ...string) (string, clitest.Exit) {
	dir := t.TempDir()
	path := filepath.Join(dir, "Journal."+map[string]string{"cover": "cover", "prepare": "prepared"}[command])
	config = clitest.Write(t, dir, "Journal.cfg", "INIT Init NEXT Next CONSTANTS MaxTerm = 2 MaxPings = 2 "+config)
	return path, clitest.Run(t, slices.Concat([]string{command, clitest.Spec("Journal"), "--config", config, "-o", path}, flags)...)
}
