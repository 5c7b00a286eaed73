// Package clitest runs the tlacover command, with real TLC, inside tests.
package clitest

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/cli"
	"github.com/tlacover/tlacover/go/internal/spec/tlc"
)

// An Exit is how a command ended.
type Exit struct {
	Status         int
	Stdout, Stderr string
}

// root is the repository's root, or its image among Bazel's runfiles.
var root = findRoot()

func findRoot() string {
	dir, _ := os.Getwd()
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "testdata", "cases")); err == nil {
			break
		}
	}
	// Bazel gives the toolchain's paths from the root, but runs a test in its package.
	for _, name := range []string{"TLACOVER_PLUGIN", "TLACOVER_TLC"} {
		paths := strings.Fields(os.Getenv("RUNFILE_" + name))
		for i, path := range paths {
			paths[i] = filepath.Join(dir, path)
		}
		if len(paths) > 0 {
			os.Setenv(name, strings.Join(paths, string(os.PathListSeparator)))
		}
	}
	return dir
}

// Path returns the absolute form of a path from the repository's root.
func Path(path string) string { return filepath.Join(root, path) }

// Case returns the spec of one of testdata/cases.
func Case(name string) string { return Path("testdata/cases/" + name + "/" + name + ".tla") }

// Spec returns one of testdata/specs.
func Spec(name string) string { return Path("testdata/specs/" + name + ".tla") }

// Run runs the command.
func Run(t testing.TB, args ...string) Exit {
	if len(args) > 1 && (args[0] == "cover" || args[0] == "counterexample") {
		// On small models, Java's optimising compiler only adds a third to the processor time.
		args = slices.Insert(slices.Clone(args), 1, "--java-option=-XX:TieredStopAtLevel=1")
	}
	var stdout, stderr bytes.Buffer
	status := cli.Main(t.Context(), args, &stdout, &stderr)
	return Exit{status, stdout.String(), stderr.String()}
}

// MustRun runs the command, and ends the test unless it succeeds.
func MustRun(t testing.TB, args ...string) Exit {
	t.Helper()
	outcome := Run(t, args...)
	if outcome.Status != 0 {
		t.Fatalf("tlacover %s: status %d\n%s", strings.Join(args, " "), outcome.Status, outcome.Stderr)
	}
	return outcome
}

// Cover makes the cover of a spec and returns its path.
func Cover(t testing.TB, spec string, args ...string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "model.cover")
	MustRun(t, append([]string{"cover", spec, "-o", path}, args...)...)
	return path
}

// Read returns a file's content.
func Read(t testing.TB, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// Write makes a file and its folder, and returns its path.
func Write(t testing.TB, dir, name, content string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

// Contains fails the test unless text has every part. Runs of white space count as one space.
func Contains(t testing.TB, text string, parts ...string) {
	t.Helper()
	squeeze := func(s string) string { return strings.Join(strings.Fields(s), " ") }
	for _, part := range parts {
		if !strings.Contains(squeeze(text), squeeze(part)) {
			t.Errorf("no %q in:\n%s", part, text)
		}
	}
}

// DefaultTLC returns the jar that the command uses.
func DefaultTLC(t testing.TB) string {
	t.Helper()
	jar, err := tlc.DefaultJar(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return jar
}
