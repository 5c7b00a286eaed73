//go:build !linux

package storage

import (
	"os"
	"path/filepath"
)

// Rename has to go by the path, since package syscall has no renameat here.
func (d *Directory) Rename(from, to string) error {
	if err := d.CheckPlace(); err != nil {
		return err
	}
	return os.Rename(filepath.Join(d.root.Name(), from), filepath.Join(d.root.Name(), to))
}
