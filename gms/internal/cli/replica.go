package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log"
	"net"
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
	placeCheck         = 250 * time.Millisecond
	maxSnapshotBytes   = 1 << 30
)

var defaultAddresses = []string{"127.0.0.1:7101", "127.0.0.1:7102", "127.0.0.1:7103"}

func defaultConfig() server.Config {
	return server.Config{ViewTimeout: defaultViewTimeout, SnapshotBytes: node.DefaultSnapshotBytes}
}

// A replica is a server and the lock on its directory.
type replica struct {
	*server.Server
	dir    *storage.Directory
	isGone bool
}

func openReplica(command *cobra.Command, path string, config server.Config) (*replica, error) {
	config.Logger = log.New(command.ErrOrStderr(), "", log.LstdFlags|log.Lmicroseconds|log.Lmsgprefix)
	setPrefix := func(id int) { config.Logger.SetPrefix(fmt.Sprintf("replica %d: ", id)) }
	if config.ID != server.AnyID {
		setPrefix(config.ID)
	}
	dir, err := storage.Lock(path)
	if err != nil {
		return nil, explain(path, err)
	}
	s, err := server.Open(dir, config)
	if err != nil {
		dir.Close()
		return nil, explain(path, err)
	}
	setPrefix(s.ID())
	return &replica{Server: s, dir: dir}, nil
}

func (r *replica) close() error {
	err := r.Close()
	if errors.Is(err, storage.ErrGone) && r.isGone {
		err = nil // serve has said so
	}
	return errors.Join(err, r.dir.Close())
}

const cannotRejoin = "A replica that has lost data cannot rejoin, not even from a copy: it could undo acknowledged writes.\n" +
	"The others go on serving while they are a majority. 'gms replace' puts a new replica in its place."

func explain(path string, err error) error {
	switch {
	case errors.Is(err, storage.ErrNoLog):
		return fmt.Errorf("%s: %w\nCheck the path, or make a new cluster with 'gms init'.\n%s", path, err, cannotRejoin)
	case errors.Is(err, storage.ErrDamaged) || errors.Is(err, storage.ErrOldCopy):
		return fmt.Errorf("%s: %w\nNothing on disk was changed. Leave this replica down.\n%s", path, err, cannotRejoin)
	}
	return fmt.Errorf("%s: %w", path, err)
}

// serve also looks for the directory now and then, since reads never touch it.
func (r *replica) serve(ctx context.Context, listener net.Listener) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	misplaced := make(chan error, 1)
	go func() {
		defer stop()
		var err error
		for ; err == nil && ctx.Err() == nil; err = r.dir.CheckPlace() {
			select {
			case <-ctx.Done():
			case <-time.After(placeCheck):
			}
		}
		misplaced <- err
	}()
	err := r.Serve(ctx, listener)
	stop()
	err = cmp.Or(err, <-misplaced)
	r.isGone = errors.Is(err, storage.ErrGone)
	switch {
	case err == nil:
		return nil
	case errors.Is(err, storage.ErrOldCopy):
		return fmt.Errorf("replica %d halted: %w\n%s", r.ID(), err, cannotRejoin)
	}
	return fmt.Errorf("replica %d halted: %w\nIt can be started again once the cause is gone", r.ID(), err)
}
