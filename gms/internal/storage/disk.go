package storage

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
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
// It never goes by its path, where another directory may have taken its place.
type Directory struct {
	root *os.Root
	dir  *os.File
}

// ErrGone means that a directory or file in use was removed, moved or replaced.
var ErrGone = errors.New("was removed, moved or replaced while in use")

// Lock opens a directory until Close or the end of the process. The lock is on
// the directory itself, so taking it writes nothing.
func Lock(path string) (*Directory, error) {
	root, err := os.OpenRoot(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, ErrNoLog
	} else if err != nil {
		return nil, err
	}
	dir, err := root.Open(".")
	if err != nil {
		root.Close()
		return nil, err
	}
	d := &Directory{root, dir}
	if err := syscall.Flock(int(dir.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); err != nil {
		d.Close()
		if errors.Is(err, syscall.EWOULDBLOCK) {
			return nil, errors.New("another process is using this directory; stop it first")
		}
		return nil, fmt.Errorf("cannot lock the directory: %w", err)
	}
	return d, nil
}

// CheckPlace fails if the directory is no longer where it was opened.
func (d *Directory) CheckPlace() error { return checkSame(d.dir, d.root.Name(), os.Stat) }

func checkSame(file *os.File, name string, stat func(string) (fs.FileInfo, error)) error {
	held, err := file.Stat()
	if err != nil {
		return err
	}
	named, err := stat(name)
	if errors.Is(err, fs.ErrNotExist) || err == nil && !os.SameFile(held, named) {
		return fmt.Errorf("%s %w", name, ErrGone)
	}
	return err
}

func (d *Directory) open(name string, flags int) (File, error) {
	file, err := d.root.OpenFile(name, os.O_RDWR|flags, 0o600)
	if err != nil {
		return nil, err
	}
	return osFile{file, d, name}, nil
}

func (d *Directory) Open(name string) (File, error)   { return d.open(name, 0) }
func (d *Directory) Create(name string) (File, error) { return d.open(name, os.O_CREATE|os.O_TRUNC) }
func (d *Directory) Sync() error                      { return d.dir.Sync() }
func (d *Directory) Close() error                     { return errors.Join(d.dir.Close(), d.root.Close()) }

func (d *Directory) Remove(name string) error {
	if err := d.root.Remove(name); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

type osFile struct {
	*os.File
	dir  *Directory
	name string
}

// Sync also fails if the file has been removed or replaced. The system would still sync it,
// but a restart would not find the data.
func (f osFile) Sync() error {
	if err := f.File.Sync(); err != nil {
		return err
	}
	return cmp.Or(f.dir.CheckPlace(), checkSame(f.File, f.name, f.dir.root.Stat))
}

func (f osFile) Size() (int64, error) {
	info, err := f.Stat()
	if err != nil {
		return 0, err
	}
	return info.Size(), nil
}
