package runner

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
)

const coverVariable = "TLACOVER_COVER"

const uncheckedNote = "the cover has no record of its inputs, so it may be older than its spec"

// A checkedCover is open, fits the bindings, and is not known to be stale.
type checkedCover struct {
	file *coverfile.File
	// isUnchecked is set if nothing tells whether it is stale.
	isUnchecked bool
}

// openCover takes the path that the test's code gives, or "".
func openCover(b binding, named string) (checkedCover, error) {
	path := cmp.Or(named, os.Getenv(coverVariable))
	if path == "" {
		path = b.module + ".cover"
		if _, err := os.Stat(filepath.Join("testdata", path)); !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, syscall.ENOTDIR) {
			path = filepath.Join("testdata", path)
		}
	}
	if err := watch(path, inputs.PathOf(path)); err != nil {
		return checkedCover{}, err
	}
	file, err := coverfile.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf("there is no cover at %s; run `go generate`, or `tlacover cover %s.tla -o %s`, "+
			"or run the test through tla_model_test", path, b.module, path)
	}
	if err != nil {
		return checkedCover{}, err
	}
	c := checkedCover{file: file}
	if err = c.checkFresh(path, named != ""); err == nil {
		err = c.checkFits(b, path)
	}
	if err != nil {
		file.Close()
		return checkedCover{}, err
	}
	return c, nil
}

func (c *checkedCover) checkFresh(path string, isNamedInCode bool) error {
	if c.file.Checks != nil && len(c.file.Checks.Untracked) > 0 {
		if err := forbidCaching(); err != nil {
			return err
		}
	}
	record, err := inputs.Read(path, c.file.Checksum)
	if errors.Is(err, inputs.ErrNoRecord) {
		return c.checkWithoutRecord(path, isNamedInCode)
	}
	var files, sources []string
	if err == nil {
		files, err = record.CheckFiles(path)
	}
	if err != nil {
		return fmt.Errorf("the cover %s is stale: %w; run `go generate`, or `tlacover cover`", path, err)
	}
	if sources, err = record.CheckDirectives(path); err != nil {
		return fmt.Errorf("the cover %s is stale: %w\nRun `go generate`", path, err)
	}
	return watch(append(files, sources...)...)
}

func (c *checkedCover) checkWithoutRecord(path string, isNamedInCode bool) error {
	isNamedByVariable := !isNamedInCode && os.Getenv(coverVariable) != ""
	switch {
	case isUnderBazel() && (isNamedInCode || isNamedByVariable):
		return nil // Bazel tracks the inputs itself.
	case isNamedInCode, isNamedByVariable && c.file.Checks == nil: // The first release let the variable do so.
		c.isUnchecked = true
		return forbidCaching()
	}
	return fmt.Errorf("there is no %s, so the cover may be older than its spec; run `go generate` or `tlacover cover`, "+
		"or name the cover in the test with runner.CoverFile to replay it as it is", inputs.PathOf(path))
}

func (c *checkedCover) checkFits(b binding, path string) error {
	switch {
	case b.schema == "" && b.module != c.file.Module:
		return fmt.Errorf("the cover %s is of %s, not of %s; correct the test's module or cover", path, c.file.Module, b.module)
	case b.schema != "" && schema.HashOf(b.schema) != c.file.SchemaHash:
		bound, err := schemaOf(b, settings{})
		if err != nil {
			return err
		}
		return fmt.Errorf("the bindings (of %s) and the cover %s (of %s) have different variables, actions or types: %s; "+
			"run `go generate`, or `tlacover gen` on this cover", b.module, path, c.file.Module, bound.FirstDifference(c.file.Schema))
	case c.file.Steps == 0:
		return fmt.Errorf("the cover %s has no steps, and replaying nothing proves nothing; make it again", path)
	}
	return nil
}
