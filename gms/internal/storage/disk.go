package storage

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
)

// A Disk is one directory. A crash may undo what has not been synced, but it
// leaves each rename, and each sector of 512 bytes, either old or new.
type Disk interface {
	// Open returns an error that wraps fs.ErrNotExist if there is no such file.
	Open(name string) (File, error)
	// Create makes an empty file, or empties an existing one.
	Create(name string) (File, error)
	Rename(from, to string) error
	// Remove does nothing if there is no such file.
	Remove(name string) error
	// Sync makes the names of the files durable, but not their contents.
	Sync() error
}

// A File is open for reading and writing.
type File interface {
	io.ReaderAt
	io.WriterAt
	io.Closer
	Size() (int64, error)
	Truncate(size int64) error
	Sync() error
}

// A Directory is a Disk of the operating system that no other process has locked.
type Directory struct{ dir *os.File }

// Lock opens a directory until Close or the end of the process. The lock is on
// the directory itself, so taking it writes nothing.
func Lock(path string) (*Directory, error) {
	dir, err := os.OpenFile(path, os.O_RDONLY|syscall.O_DIRECTORY, 0)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, ErrNoLog
	} else if err != nil {
		return nil, err
	}
	if err := syscall.Flock(int(dir.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); err != nil {
		dir.Close()
		if errors.Is(err, syscall.EWOULDBLOCK) {
			return nil, errors.New("another process is using this directory; stop it first")
		}
		return nil, fmt.Errorf("cannot lock the directory: %w", err)
	}
	return &Directory{dir}, nil
}

func (d *Directory) path(name string) string { return filepath.Join(d.dir.Name(), name) }

func (d *Directory) open(name string, flags int) (File, error) {
	file, err := os.OpenFile(d.path(name), os.O_RDWR|flags, 0o600)
	if err != nil {
		return nil, err
	}
	return osFile{file}, nil
}

func (d *Directory) Open(name string) (File, error)   { return d.open(name, 0) }
func (d *Directory) Create(name string) (File, error) { return d.open(name, os.O_CREATE|os.O_TRUNC) }
func (d *Directory) Rename(from, to string) error     { return os.Rename(d.path(from), d.path(to)) }
func (d *Directory) Sync() error                      { return d.dir.Sync() }
func (d *Directory) Close() error                     { return d.dir.Close() }

func (d *Directory) Remove(name string) error {
	if err := os.Remove(d.path(name)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

type osFile struct{ *os.File }

func (f osFile) Size() (int64, error) {
	info, err := f.Stat()
	if err != nil {
		return 0, err
	}
	return info.Size(), nil
}
