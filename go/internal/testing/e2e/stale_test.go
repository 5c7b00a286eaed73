package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/testing/clitest"
	"github.com/tlacover/tlacover/go/runner"
)

// A counter implements the spec Count.
type counter struct{ N int }

func (c *counter) Init(map[string]any, []string) error { return nil }
func (c *counter) Reset(map[string]any) error          { c.N = 0; return nil }
func (c *counter) State() any                          { return c }
func (c *counter) PerformAction(int, []any) error      { c.N++; return nil }

func TestACoverIsRedoneOnlyWhenStale(t *testing.T) {
	dir := t.TempDir()
	t.Chdir(dir)
	write := func(name, content string) func() { return func() { clitest.Write(t, dir, name, content) } }
	remove := func(name string) func() { return func() { os.Remove(name) } }
	const bounds = "---- MODULE Bounds ----\nEXTENDS Integers\nCONSTANT Limit\n====\n"
	const count = "---- MODULE Count ----\nEXTENDS Bounds\nVARIABLE N\nInit == N = 0\nNext == N < Limit /\\ N' = N + 1\n====\n"
	const config = "INIT Init NEXT Next CHECK_DEADLOCK FALSE CONSTANT Limit = "
	write("spec/Count.tla", count)()
	write("spec/Count.cfg", config+"2")()
	write("lib/Bounds.tla", bounds)()
	isRedone := func(args ...string) bool {
		t.Helper()
		outcome := clitest.MustRun(t, append([]string{"cover", "spec/Count.tla", "--lib=lib", "-o", "Count.cover"}, args...)...)
		return !strings.Contains(outcome.Stdout, "is up to date")
	}
	replay := func(options ...runner.Option) error {
		_, err := runner.ReplayUntyped("Count", func() *counter { return &counter{} }, options...)
		return err
	}
	if !isRedone() || isRedone() || isRedone("--workers=1") {
		t.Fatal("want one run of TLC for three calls")
	}
	for _, c := range []struct {
		change func()
		want   string
	}{
		{write("spec/Count.cfg", config+"3"), "Count.cfg has changed"},
		{write("lib/Bounds.tla", bounds+"A note."), "Bounds.tla has changed"},
		{write("spec/Bounds.tla", bounds), filepath.Join("spec", "Bounds.tla") + " is new"},
		{remove("spec/Bounds.tla"), "Bounds.tla is gone"},
		{remove("Count.cover.inputs"), "may be older than its spec"},
		{write("Count.cover.inputs", "{"), "is damaged"},
		{write("Count.cover", clitest.Read(t, "Count.cover")), "belongs to another cover"},
	} {
		c.change()
		clitest.Contains(t, fmt.Sprint(replay()), c.want, "go generate")
		if !isRedone() || replay() != nil {
			t.Fatalf("after %q, the cover was not redone: %v", c.want, replay())
		}
	}
	if !isRedone("--force") || !isRedone("--reset-cost=0") || isRedone("--reset-cost=0") {
		t.Error("--force and a new flag must each redo the cover, once")
	}

	t.Chdir(filepath.Dir(dir))
	if err := os.Rename(dir, dir+"-moved"); err != nil {
		t.Fatal(err)
	}
	moved := runner.CoverFile(filepath.Join(dir+"-moved", "Count.cover"))
	if err := replay(moved); err != nil {
		t.Errorf("after moving the project: %v", err)
	}
	clitest.Write(t, dir+"-moved", "spec/Count.tla", count+"A note.")
	clitest.Contains(t, fmt.Sprint(replay(moved)), "is stale")
}
