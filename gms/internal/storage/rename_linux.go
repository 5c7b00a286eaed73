package storage

import (
	"os"
	"syscall"
)

func (d *Directory) Rename(from, to string) error {
	dir := int(d.dir.Fd())
	return os.NewSyscallError("renameat", syscall.Renameat(dir, from, dir, to))
}
