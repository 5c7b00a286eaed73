// Package scaffold sets a Go package up for a model test without Bazel.
package scaffold

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"go/version"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strings"
)

// runnerFolder is where a module gets its copy of the runner.
const runnerFolder = "third_party/tlacover"

// A Module is the user's Go module.
type Module struct {
	Root, Path string
	// NeedsRunner is set if the module cannot import the runner yet.
	NeedsRunner bool
}

// FindModule returns the module that a folder is in, or would be in if it existed.
func FindModule(ctx context.Context, folder string) (*Module, error) {
	m := &Module{Root: folder}
	for ; !Exists(filepath.Join(m.Root, "go.mod")); m.Root = filepath.Dir(m.Root) {
		if m.Root == filepath.Dir(m.Root) {
			return nil, fmt.Errorf("%s is in no Go module; run `go mod init NAME` first", folder)
		}
	}
	text, err := m.goCommand(ctx, "mod", "edit", "-json")
	if err != nil {
		return nil, err
	}
	var file struct {
		Module struct{ Path string }
		Go     string
	}
	if err := json.Unmarshal(text, &file); err != nil {
		return nil, fmt.Errorf("reading go.mod: %w", err)
	}
	if version.Compare("go"+file.Go, "go"+goVersion) < 0 {
		return nil, fmt.Errorf("the runner needs Go %[1]s, and %[2]s names an older one; run `go mod edit -go=%[1]s.0`",
			goVersion, filepath.Join(m.Root, "go.mod"))
	}
	m.Path = file.Module.Path
	// Without a requirement this fails at once, and asks no server.
	if _, err := m.goCommand(ctx, "list", modulePath+"/go/runner"); err != nil {
		m.NeedsRunner = true
		if strings.Contains(string(text), `"`+modulePath+`"`) && !isRunnerCopy(m.RunnerCopy()) {
			return nil, fmt.Errorf("go.mod names %s, but it cannot be loaded; correct or remove those lines: %w", modulePath, err)
		}
		return m, checkRunnerFolder(m.RunnerCopy())
	}
	return m, nil
}

// Exists reports whether anything is at a path, even a broken link.
func Exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

func (m *Module) goCommand(ctx context.Context, args ...string) ([]byte, error) {
	command := exec.CommandContext(ctx, "go", args...)
	command.Dir = m.Root
	var stderr strings.Builder
	command.Stderr = &stderr
	output, err := command.Output()
	if errors.Is(err, exec.ErrNotFound) {
		return nil, errors.New("cannot find the go command; put it on the PATH")
	}
	if err != nil {
		return nil, fmt.Errorf("go %s: %s", strings.Join(args, " "), cmp.Or(strings.TrimSpace(stderr.String()), err.Error()))
	}
	return output, nil
}

// ImportPath returns the import path of a folder within the module.
func (m *Module) ImportPath(folder string) string {
	return path.Join(m.Path, Relative(m.Root, folder))
}

// RunnerCopy returns the folder for the module's copy of the runner.
func (m *Module) RunnerCopy() string { return filepath.Join(m.Root, filepath.FromSlash(runnerFolder)) }

// UsesRunnerCopy reports whether the module has such a copy, or is to get one.
func (m *Module) UsesRunnerCopy() bool { return m.NeedsRunner || isRunnerCopy(m.RunnerCopy()) }

// AddRunner copies the runner into the module, and points go.mod at it.
func (m *Module) AddRunner(ctx context.Context) error {
	if err := CopyRunner(m.RunnerCopy()); err != nil {
		return err
	}
	_, err := m.goCommand(ctx, "mod", "edit", "-require="+modulePath+"@v0.0.0", "-replace="+modulePath+"=./"+runnerFolder)
	return err
}

// Relative returns the way from an absolute folder to a path, with slashes.
func Relative(folder, path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if relative, err := filepath.Rel(folder, path); err == nil {
		path = relative
	}
	return filepath.ToSlash(path)
}
