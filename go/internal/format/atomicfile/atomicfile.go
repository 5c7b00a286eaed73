// Package atomicfile replaces a file whole or not at all.
package atomicfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write gives path the content that fill writes. After an error, the old file is as it was.
func Write(path string, fill func(io.Writer) error) error {
	temporary, err := create(path)
	if err != nil {
		return err
	}
	defer os.Remove(temporary.Name())
	defer temporary.Close()

	buffered := bufio.NewWriterSize(temporary, 1<<16)
	steps := []func() error{
		func() error { return fill(buffered) },
		buffered.Flush,
		func() error { return temporary.Chmod(0o644) },
		temporary.Sync,
		temporary.Close,
		func() error { return os.Rename(temporary.Name(), path) },
	}
	for _, step := range steps {
		if err := step(); err != nil {
			return explain(path, err)
		}
	}
	return nil
}

// WriteBytes gives path the content.
func WriteBytes(path string, content []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

// Update is WriteBytes, but leaves a file that has the content alone, and with it the caches that watch it.
func Update(path string, content []byte) error {
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && info.Size() == int64(len(content)) {
		if old, err := os.ReadFile(path); err == nil && bytes.Equal(old, content) {
			return nil
		}
	}
	return WriteBytes(path, content)
}

// Create is WriteBytes for a path that nothing has yet. It makes the folder.
func Create(path string, content []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return explain(path, err)
	}
	claim, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s exists, and would be overwritten; move it", path)
	}
	if err != nil {
		return explain(path, err)
	}
	if err := errors.Join(claim.Close(), WriteBytes(path, content)); err != nil {
		os.Remove(path)
		return err
	}
	return nil
}

// Probe checks that path could be written, so that a long job fails at its start.
func Probe(path string) error {
	temporary, err := create(path)
	if err != nil {
		return err
	}
	return errors.Join(temporary.Close(), os.Remove(temporary.Name()))
}

func create(path string) (*os.File, error) {
	// A rename would replace a device such as /dev/null.
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("cannot write %s: it is not a regular file; give a file's name", path)
	}
	temporary, err := os.CreateTemp(filepath.Dir(path), ".tlacover-*")
	if err != nil {
		return nil, explain(path, err)
	}
	return temporary, nil
}

// explain keeps the temporary file's name out of an error.
func explain(path string, err error) error {
	var pathError *fs.PathError
	if errors.As(err, &pathError) {
		return fmt.Errorf("cannot write %s: %w; check that its folder exists, is writable and has room", path, pathError.Err)
	}
	return err
}
