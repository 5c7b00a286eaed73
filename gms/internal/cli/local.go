package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"net"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tlacover/tlacover/gms/internal/storage"
	"github.com/tlacover/tlacover/gms/vr"
)

const localReplicas = 3

func localCommand() *cobra.Command {
	var port int
	command := &cobra.Command{
		Use:   "local DIR",
		Short: "Run three replicas on loopback until interrupted, creating them if DIR is empty",
		Args:  exactArgs("DIR"),
		RunE: func(command *cobra.Command, args []string) error {
			if highest := math.MaxUint16 - localReplicas + 1; port < 0 || port > highest {
				return usageErrorf("--port must be from 0 to %d, not %d", highest, port)
			}
			return runLocal(command, args[0], port)
		},
	}
	command.Flags().IntVar(&port, "port", defaultPort, "the first of three ports in a row, or 0 for any that are free")
	return command
}

func runLocal(command *cobra.Command, root string, port int) (err error) {
	config := defaultConfig()
	var listeners []net.Listener
	for range localReplicas {
		listener, err := net.Listen("tcp", fmt.Sprintf("127.0.0.1:%d", port))
		if err != nil {
			return fmt.Errorf("%w; choose another --port", err)
		}
		defer listener.Close()
		listeners, config.Peers = append(listeners, listener), append(config.Peers, listener.Addr().String())
		if port != 0 {
			port++
		}
	}
	if err := createCluster(command, root, localReplicas, vr.Snapshot{}); err != nil && !errors.Is(err, storage.ErrNotEmpty) {
		return err
	}
	replicas := make([]*replica, localReplicas)
	for id := range replicas {
		config.ID = id
		if replicas[id], err = openReplica(command, storage.ReplicaPath(root, id), config); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, replicas[id].close()) }()
		if replicas[id].Cluster() != replicas[0].Cluster() {
			return fmt.Errorf("%s: replicas 0 and %d belong to different clusters", root, id)
		}
	}
	fmt.Fprintf(command.OutOrStdout(), "listening on %s\n", strings.Join(config.Peers, ","))
	return serveAll(command.Context(), replicas, listeners)
}

// serveAll stops every replica when one halts.
func serveAll(ctx context.Context, replicas []*replica, listeners []net.Listener) (err error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	ended := make(chan error)
	for id, r := range replicas {
		go func() { ended <- r.serve(ctx, listeners[id]) }()
	}
	for range replicas {
		if err = errors.Join(err, <-ended); err != nil {
			stop()
		}
	}
	return err
}
