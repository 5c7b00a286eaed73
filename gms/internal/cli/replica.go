package cli

import (
	"errors"
	"fmt"
	"log"
	"time"

	"github.com/spf13/cobra"

	"github.com/tlacover/tlacover/gms/internal/node"
	"github.com/tlacover/tlacover/gms/internal/server"
	"github.com/tlacover/tlacover/gms/internal/storage"
)

const (
	defaultPort        = 7101
	defaultViewTimeout = time.Second
	minViewTimeout     = 10 * time.Millisecond
	maxSnapshotBytes   = 1 << 30
)

var defaultAddresses = []string{"127.0.0.1:7101", "127.0.0.1:7102", "127.0.0.1:7103"}

func defaultConfig() server.Config {
	return server.Config{ViewTimeout: defaultViewTimeout, SnapshotBytes: node.DefaultSnapshotBytes}
}

// A replica is a server and the lock on its directory.
type replica struct {
	*server.Server
	dir *storage.Directory
}

func openReplica(command *cobra.Command, path string, config server.Config) (*replica, error) {
	config.Logger = log.New(command.ErrOrStderr(), fmt.Sprintf("replica %d: ", config.ID), log.LstdFlags|log.Lmicroseconds|log.Lmsgprefix)
	dir, err := storage.Lock(path)
	if err != nil {
		return nil, explain(path, err)
	}
	s, err := server.Open(dir, config)
	if err != nil {
		dir.Close()
		return nil, explain(path, err)
	}
	return &replica{s, dir}, nil
}

func (r *replica) close() error { return errors.Join(r.Close(), r.dir.Close()) }

const cannotRejoin = "A replica that has lost data cannot rejoin, not even from a copy: it could undo acknowledged writes.\n" +
	"The others go on serving while they are a majority."

func explain(path string, err error) error {
	switch {
	case errors.Is(err, storage.ErrNoLog):
		return fmt.Errorf("%s: %w\nCheck the path, or make a new cluster with 'gms init'.\n%s", path, err, cannotRejoin)
	case errors.Is(err, storage.ErrDamaged):
		return fmt.Errorf("%s: %w\nNothing on disk was changed. Leave this replica down.\n%s", path, err, cannotRejoin)
	}
	return fmt.Errorf("%s: %w", path, err)
}

func halted(id int, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("replica %d halted: %w\nIt can be started again once the cause is gone", id, err)
}
