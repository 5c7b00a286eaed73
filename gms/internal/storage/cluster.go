package storage

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"

	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/vr"
)

// ErrNotEmpty means that a cluster cannot be created where something else is.
var ErrNotEmpty = errors.New("the directory is not empty")

// ReplicaPath returns where CreateCluster puts a replica's directory.
func ReplicaPath(root string, id int) string { return filepath.Join(root, strconv.Itoa(id)) }

// CreateCluster makes the directories of all replicas in root, which must be
// empty or absent, and returns their random cluster id. Nothing else makes a
// directory for one of their ids, so a replica that has lost its state cannot come
// back as if it had promised nothing. Each replica starts from the same snapshot.
func CreateCluster(root string, replicas int, start vr.Snapshot) (cluster uint64, err error) {
	if err := MakeEmpty(root); err != nil {
		return 0, err
	}
	cluster = 1 + rand.Uint64N(math.MaxUint64)
	for id := range replicas {
		path := ReplicaPath(root, id)
		if err := os.Mkdir(path, 0o700); err != nil {
			return 0, err
		}
		defer func() {
			if err != nil {
				os.RemoveAll(path)
			}
		}()
		if err := CreateIn(path, &pb.Identity{Cluster: cluster, Replica: uint32(id), Replicas: uint32(replicas)}, start); err != nil {
			return 0, fmt.Errorf("replica %d: %w", id, err)
		}
	}
	return cluster, syncDirectory(root)
}

// MakeEmpty makes a directory, or accepts one that is as a new file system has it.
func MakeEmpty(path string) error {
	if err := makeDirectory(path); err != nil {
		return err
	}
	entries, err := os.ReadDir(path)
	for _, entry := range entries {
		if entry.Name() != "lost+found" || !entry.IsDir() {
			return fmt.Errorf("%w: it holds %q", ErrNotEmpty, entry.Name())
		}
	}
	return err
}

// CreateIn writes the log of a new replica into a directory that has none.
func CreateIn(path string, identity *pb.Identity, start vr.Snapshot) error {
	dir, err := Lock(path)
	if err != nil {
		return err
	}
	defer dir.Close()
	return create(dir, identity, start)
}

// makeDirectory is os.MkdirAll, made to last through a loss of power.
func makeDirectory(path string) error {
	parent := filepath.Dir(filepath.Clean(path))
	if _, err := os.Stat(path); !errors.Is(err, fs.ErrNotExist) || parent == path {
		return err
	}
	if err := makeDirectory(parent); err != nil {
		return err
	}
	if err := os.Mkdir(path, 0o700); err != nil {
		return err
	}
	return syncDirectory(parent)
}

func syncDirectory(path string) error {
	dir, err := os.Open(path)
	if err != nil {
		return err
	}
	defer dir.Close()
	return dir.Sync()
}
