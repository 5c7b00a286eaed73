// Package memdisk is a disk in memory that can fail and lose power, for tests.
// It is deterministic, and not safe for concurrent use.
package memdisk

import (
	"bytes"
	"errors"
	"io/fs"
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/tlacover/tlacover/gms/internal/storage"
)

const sectorSize = 512

// ErrFailed is the error of every change to a disk that has failed.
var ErrFailed = errors.New("memdisk: the disk has failed")

// A Disk is a [storage.Disk].
type Disk struct {
	// names holds the directory as last synced, and then after each change.
	names []map[string]*file
	// changesLeft counts down to the failure, and is negative if none is planned.
	changesLeft int
}

// New returns an empty disk.
func New() *Disk { return &Disk{names: []map[string]*file{{}}, changesLeft: -1} }

// FailAfter lets n more calls change or sync the disk, and fails the rest. A
// negative n mends the disk and keeps what is not synced, as when only the
// process dies.
func (d *Disk) FailAfter(n int) { d.changesLeft = n }

// Crash loses power and mends the disk. Of what was not synced, it keeps some
// first changes to the directory, any sectors, and any length of each file. A
// lost sector past a file's synced end holds zeros or noise. Files that were
// open must not be used again.
func (d *Disk) Crash(random *rand.Rand) {
	survivors := d.names[random.IntN(len(d.names))]
	d.names, d.changesLeft = []map[string]*file{survivors}, -1
	for _, name := range slices.Sorted(maps.Keys(survivors)) {
		survivors[name].tear(random)
	}
}

// Files returns a copy of every file as it reads now.
func (d *Disk) Files() map[string][]byte {
	files := map[string][]byte{}
	for name, f := range d.current() {
		files[name] = slices.Clone(f.data)
	}
	return files
}

// SetFile replaces a file durably, as damage does.
func (d *Disk) SetFile(name string, data []byte) {
	f := &file{disk: d, data: slices.Clone(data), synced: slices.Clone(data)}
	for _, names := range d.names {
		names[name] = f
	}
}

func (d *Disk) current() map[string]*file { return d.names[len(d.names)-1] }

func (d *Disk) change(do func()) error {
	if d.changesLeft == 0 {
		return ErrFailed
	}
	d.changesLeft--
	do()
	return nil
}

func (d *Disk) changeNames(do func(names map[string]*file)) error {
	return d.change(func() {
		d.names = append(d.names, maps.Clone(d.current()))
		do(d.current())
	})
}

func (d *Disk) Open(name string) (storage.File, error) {
	if f := d.current()[name]; f != nil {
		return f, nil
	}
	return nil, fs.ErrNotExist
}

func (d *Disk) Create(name string) (storage.File, error) {
	if f := d.current()[name]; f != nil {
		return f, f.Truncate(0)
	}
	f := &file{disk: d}
	return f, d.changeNames(func(names map[string]*file) { names[name] = f })
}

func (d *Disk) Rename(from, to string) error {
	if d.current()[from] == nil {
		return fs.ErrNotExist
	}
	return d.changeNames(func(names map[string]*file) {
		names[to] = names[from]
		delete(names, from)
	})
}

func (d *Disk) Remove(name string) error {
	return d.changeNames(func(names map[string]*file) { delete(names, name) })
}

func (d *Disk) Sync() error {
	return d.change(func() { d.names = d.names[len(d.names)-1:] })
}

type file struct {
	disk         *Disk
	data, synced []byte
}

func (f *file) Close() error         { return nil }
func (f *file) Size() (int64, error) { return int64(len(f.data)), nil }

func (f *file) ReadAt(p []byte, offset int64) (int, error) {
	return bytes.NewReader(f.data).ReadAt(p, offset)
}

func (f *file) WriteAt(p []byte, offset int64) (n int, err error) {
	err = f.disk.change(func() {
		f.data = resize(f.data, max(len(f.data), int(offset)+len(p)))
		n = copy(f.data[offset:], p)
	})
	return n, err
}

func (f *file) Truncate(size int64) error {
	return f.disk.change(func() { f.data = resize(f.data, int(size)) })
}

func (f *file) Sync() error {
	return f.disk.change(func() { f.synced = append(f.synced[:0], f.data...) })
}

func (f *file) tear(random *rand.Rand) {
	shorter, longer := min(len(f.data), len(f.synced)), max(len(f.data), len(f.synced))
	length := [...]int{shorter, longer, shorter + random.IntN(longer-shorter+1)}[random.IntN(3)]
	torn := resize(slices.Clone(f.synced), length)
	if random.IntN(2) == 0 {
		for i := len(f.synced); i < length; i++ {
			torn[i] = byte(random.Uint32())
		}
	}
	for start := 0; start < min(length, len(f.data)); start += sectorSize {
		if random.IntN(3) > 0 {
			copy(torn[start:], f.data[start:min(start+sectorSize, len(f.data))])
		}
	}
	f.data, f.synced = torn, slices.Clone(torn)
}

func resize(b []byte, length int) []byte {
	if length <= len(b) {
		return b[:length]
	}
	return append(b, make([]byte, length-len(b))...)
}
