package storage_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/gms/internal/storage"
	"github.com/tlacover/tlacover/gms/vr"
)

func TestADirectoryHasOneUser(t *testing.T) {
	path := t.TempDir()
	first, err := storage.Lock(path)
	must(t, err)
	if _, err := storage.Lock(path); err == nil || !strings.Contains(err.Error(), "another process") {
		t.Fatalf("a second lock: %v", err)
	}
	must(t, first.Close())
	second, err := storage.Lock(path)
	must(t, err)
	must(t, second.Close())
}

func TestAReplacedDirectoryIsLeftAlone(t *testing.T) {
	for name, write := range map[string]*vr.Write{"a snapshot": {Snapshot: &vr.Snapshot{}}, "a record": {Header: vr.Header{View: 1}}} {
		for harm, do := range map[string]func(string) error{
			"removed": os.RemoveAll,
			"moved":   func(path string) error { return os.Rename(path, path+".old") },
		} {
			path := filepath.Join(t.TempDir(), "replica")
			makeReplica := func() {
				must(t, errors.Join(storage.MakeEmpty(path), storage.CreateIn(path, identity, vr.Snapshot{})))
			}
			makeReplica()
			dir, err := storage.Lock(path)
			must(t, err)
			defer dir.Close()
			log, _, _, err := open(dir)
			must(t, errors.Join(err, do(path)))
			makeReplica()
			before, err := os.Stat(filepath.Join(path, storage.FileName))
			must(t, err)
			if log.Store(write) == nil || !errors.Is(dir.CheckPlace(), storage.ErrGone) {
				t.Errorf("%s was stored in a directory that was %s", name, harm)
			}
			if after, err := os.Stat(filepath.Join(path, storage.FileName)); err != nil || !os.SameFile(before, after) || after.Size() != before.Size() {
				t.Errorf("%s changed the log that took the place of one that was %s: %v", name, harm, err)
			}
		}
	}
}
