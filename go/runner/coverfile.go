package runner

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/tlacover/tlacover/go/internal/coverfile"
	"github.com/tlacover/tlacover/go/internal/inputs"
	"github.com/tlacover/tlacover/go/internal/schema"
)

const coverVariable = "TLACOVER_COVER"

// A checkedCover is open, fits the bindings, and is not known to be stale.
type checkedCover struct {
	file *coverfile.File
	// unchecked is its path, if nothing tells whether it is stale.
	unchecked string
}

func openCover(b binding, named string) (checkedCover, error) {
	path := named
	if path == "" {
		path = b.module + ".cover"
		if _, err := os.Stat(filepath.Join("testdata", path)); err == nil {
			path = filepath.Join("testdata", path)
		}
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
	if err := c.check(b, path, named != ""); err != nil {
		file.Close()
		return checkedCover{}, err
	}
	return c, nil
}

func (c *checkedCover) check(b binding, path string, isNamed bool) error {
	switch err := checkInputs(path, c.file.Checksum); {
	case errors.Is(err, inputs.ErrNoRecord) && !isNamed:
		return fmt.Errorf("there is no %s, so the cover may be older than its spec; run `go generate` or `tlacover cover`, "+
			"or name the cover with runner.CoverFile to replay it as it is", inputs.PathOf(path))
	case errors.Is(err, inputs.ErrNoRecord):
		if !isUnderBazel() {
			c.unchecked = path
		}
	case err != nil:
		return fmt.Errorf("the cover %s is stale: %w; run `go generate`, or `tlacover cover`", path, err)
	}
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

func checkInputs(cover string, checksum uint32) error {
	record, err := inputs.Read(cover, checksum)
	if err != nil {
		return err
	}
	paths, err := record.Check(cover)
	if err != nil {
		return err
	}
	// Go's test cache watches only the files in the test's module, under the name by which
	// the go command knows it. It would repeat a pass after an edit to any other.
	root, realRoot := moduleRoot()
	for _, path := range paths {
		if inside, ok := within(realRoot, path); ok {
			os.Stat(filepath.Join(root, inside))
		} else {
			// It keeps no result that rests on a file from the future. The record is tlacover's own.
			os.Chtimes(inputs.PathOf(cover), time.Time{}, time.Now().Add(24*time.Hour))
			break
		}
	}
	return nil
}

// moduleRoot returns the folder with the test's go.mod, and the same without links, or "".
func moduleRoot() (root, real string) {
	for root = testFolder; root != filepath.Dir(root); root = filepath.Dir(root) {
		if _, err := os.Stat(filepath.Join(root, "go.mod")); err == nil {
			real, _ = filepath.EvalSymlinks(root)
			return root, real
		}
	}
	return "", ""
}

func within(root, path string) (string, bool) {
	relative, err := filepath.Rel(root, path)
	return relative, err == nil && filepath.IsLocal(relative)
}
