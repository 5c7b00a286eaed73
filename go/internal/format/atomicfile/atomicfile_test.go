package atomicfile

import (
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestAFullDiskLeavesTheOldFile(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "a.cover")
	if err := WriteBytes(path, []byte("old")); err != nil {
		t.Fatal(err)
	}
	err := Write(path, func(w io.Writer) error {
		w.Write(make([]byte, 1<<20))
		return &fs.PathError{Op: "write", Path: ".tlacover-1", Err: syscall.ENOSPC}
	})
	if err == nil || !strings.Contains(err.Error(), path+": no space left") {
		t.Errorf("got the error %v", err)
	}
	content, _ := os.ReadFile(path)
	if entries, _ := os.ReadDir(dir); string(content) != "old" || len(entries) != 1 {
		t.Errorf("the file holds %d bytes, and the folder %v", len(content), entries)
	}
}
