package stranger

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/tlacover/tlacover/go/internal/testing/clitest"
)

// sharedRunner is a copy of the runner for modules that need none of their own, so that it is compiled once.
var sharedRunner string

func TestMain(m *testing.M) {
	home, err := os.MkdirTemp("", "stranger-")
	if err == nil {
		err = install(home)
	}
	status := 1
	if err == nil {
		status = m.Run()
	} else {
		fmt.Fprintln(os.Stderr, err)
	}
	os.RemoveAll(home)
	os.Exit(status)
}

// install runs the tutorial's first command in a copy of the repository, and deletes that.
func install(home string) error {
	clone, bin := filepath.Join(home, "clone"), filepath.Join(home, "bin")
	if err := copyRepository(clone); err != nil {
		return err
	}
	os.Setenv("GOBIN", bin)
	os.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	os.Setenv("TLACOVER_CACHE", filepath.Join(home, "cache"))
	blocks, err := readTutorial()
	if err != nil {
		return err
	}
	if output, err := runScript(clone, blocks[0].text); err != nil {
		return fmt.Errorf("%s: %w\n%s", blocks[0].text, err, output)
	}
	sharedRunner = filepath.Join(home, "runner")
	if output, err := runScript(home, "tlacover runner -o runner"); err != nil {
		return fmt.Errorf("copying the runner: %w\n%s", err, output)
	}
	return os.RemoveAll(clone)
}

func copyRepository(clone string) error {
	root := os.DirFS(clitest.Path("."))
	for _, folder := range []string{"go", "tlc-plugin"} {
		if err := os.CopyFS(filepath.Join(clone, folder), os.DirFS(clitest.Path(folder))); err != nil {
			return err
		}
	}
	for _, name := range []string{"go.mod", "go.sum"} {
		content, err := fs.ReadFile(root, name)
		if err == nil {
			err = os.WriteFile(filepath.Join(clone, name), content, 0o644)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func runScript(dir, script string) (string, error) {
	command := exec.Command("sh", "-ec", script)
	command.Dir = dir
	output, err := command.CombinedOutput()
	return string(output), err
}

func mustPass(t *testing.T, dir, script string, want ...string) string {
	t.Helper()
	output, err := runScript(dir, script)
	if err != nil {
		t.Fatalf("%s: %v\n%s", script, err, output)
	}
	clitest.Contains(t, output, want...)
	return output
}

func mustFail(t *testing.T, dir, script string, want ...string) string {
	t.Helper()
	output, err := runScript(dir, script)
	if err == nil {
		t.Fatalf("%s passed:\n%s", script, output)
	}
	clitest.Contains(t, output, want...)
	return output
}
