// Package load opens the cover or the trace that a test replays, and refuses one that is stale or does not fit the bindings.
package load

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"

	"github.com/tlacover/tlacover/go/internal/format/coverfile"
	"github.com/tlacover/tlacover/go/internal/format/inputs"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/replay/driver"
	"github.com/tlacover/tlacover/go/internal/replay/host"
)

const uncheckedNote = "the cover has no record of its inputs, so it may be older than its spec"

// A Cover is open, fits the bindings, and is not known to be stale.
type Cover struct {
	File *coverfile.File
	// Caveat is set if nothing tells whether it is stale.
	Caveat string
}

// OpenCover takes the path that the test's code gives, or "".
func OpenCover(b driver.Binding, named string) (Cover, error) {
	path, err := find(cmp.Or(named, os.Getenv(host.CoverVariable)), b.Module+".cover")
	if err != nil {
		return Cover{}, err
	}
	file, err := coverfile.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf("there is no cover at %s; run `go generate`, or `tlacover cover %s.tla -o %s`, "+
			"or run the test through tla_model_test", path, b.Module, path)
	}
	if err != nil {
		return Cover{}, err
	}
	c := Cover{File: file}
	if err = c.checkFresh(path, named != ""); err == nil {
		err = c.checkFits(b, path)
	}
	if err != nil {
		file.Close()
		return Cover{}, err
	}
	return c, nil
}

// find looks for a file in the test's testdata and then in its folder, unless the path is given.
func find(path, name string) (string, error) {
	if path == "" {
		path = name
		if _, err := os.Stat(filepath.Join("testdata", path)); !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, syscall.ENOTDIR) {
			path = filepath.Join("testdata", path)
		}
	}
	return path, host.Watch(path, inputs.PathOf(path))
}

func (c *Cover) checkFresh(path string, isNamedInCode bool) error {
	if c.File.Checks != nil && len(c.File.Checks.Untracked) > 0 {
		if err := host.ForbidCaching(); err != nil {
			return err
		}
	}
	err := checkRecord("cover", "cover", path, c.File.Checksum)
	if errors.Is(err, inputs.ErrNoRecord) {
		return c.checkWithoutRecord(path, isNamedInCode)
	}
	return err
}

// checkRecord is for a kind of file that a command makes.
func checkRecord(kind, command, path string, checksum uint32) error {
	record, err := inputs.Read(path, checksum)
	if errors.Is(err, inputs.ErrNoRecord) {
		return err
	}
	var files, sources []string
	if err == nil {
		files, err = record.CheckFiles(path)
	}
	if err != nil {
		return fmt.Errorf("the %s %s is stale: %w; run `go generate`, or `tlacover %s`", kind, path, err, command)
	}
	if sources, err = record.CheckDirectives(path); err != nil {
		return fmt.Errorf("the %s %s is stale: %w\nRun `go generate`", kind, path, err)
	}
	return host.Watch(append(files, sources...)...)
}

func (c *Cover) checkWithoutRecord(path string, isNamedInCode bool) error {
	isNamedByVariable := !isNamedInCode && os.Getenv(host.CoverVariable) != ""
	switch {
	case host.IsBazel() && (isNamedInCode || isNamedByVariable):
		return nil // Bazel tracks the inputs itself.
	case isNamedInCode, isNamedByVariable && c.File.Checks == nil: // A cover without checks may be older than records.
		c.Caveat = uncheckedNote
		return host.ForbidCaching()
	}
	return fmt.Errorf("there is no %s, so the cover may be older than its spec; run `go generate` or `tlacover cover`, "+
		"or name the cover in the test with runner.CoverFile to replay it as it is", inputs.PathOf(path))
}

func (c *Cover) checkFits(b driver.Binding, path string) error {
	switch {
	case b.Schema == "" && b.Module != c.File.Module:
		return fmt.Errorf("the cover %s is of %s, not of %s; correct the test's module or cover", path, c.File.Module, b.Module)
	case b.Schema != "" && schema.HashOf(b.Schema) != c.File.SchemaHash:
		bound, err := SchemaOf(b, "")
		if err != nil {
			return err
		}
		misfit, err := bound.Misfit(c.File.Schema, c.File.Graph)
		if err != nil {
			return err
		}
		if misfit != "" {
			return fmt.Errorf("the bindings (of %s) and the cover %s (of %s) have different variables, actions or types: %s; "+
				"run `go generate`, or `tlacover gen` on this cover", b.Module, path, c.File.Module, misfit)
		}
	}
	if c.File.Steps == 0 {
		return fmt.Errorf("the cover %s has no steps, and replaying nothing proves nothing; make it again", path)
	}
	return nil
}
