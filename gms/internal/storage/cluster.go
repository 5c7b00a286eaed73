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
)

// ErrNotEmpty means that a cluster cannot be created where something else is.
var ErrNotEmpty = errors.New("the directory is not empty")

// ReplicaPath returns where CreateCluster puts a replica's directory.
func ReplicaPath(root string, id int) string { return filepath.Join(root, strconv.Itoa(id)) }

// CreateCluster makes the directories of all replicas in root, which must be
// empty or absent, and returns their random cluster id. Nothing else makes a
// directory of that cluster, so a replica that has lost its state cannot come
// back as if it had promised nothing.
func CreateCluster(root string, replicas int) (cluster uint64, err error) {
	if err := makeDirectory(root); err != nil {
		return 0, err
	}
	if entries, err := os.ReadDir(root); err != nil {
		return 0, err
	} else if len(entries) > 0 {
		return 0, ErrNotEmpty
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
		if err := createIn(path, &pb.Identity{Cluster: cluster, Replica: uint32(id), Replicas: uint32(replicas)}); err != nil {
			return 0, fmt.Errorf("replica %d: %w", id, err)
		}
	}
	return cluster, syncDirectory(root)
}

func createIn(path string, identity *pb.Identity) error {
	dir, err := Lock(path)
	if err != nil {
		return err
	}
	defer dir.Close()
	return Create(dir, identity)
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
