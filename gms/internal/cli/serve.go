package cli

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tlacover/tlacover/gms/internal/kv"
	"github.com/tlacover/tlacover/gms/internal/server"
	"github.com/tlacover/tlacover/gms/internal/storage"
	"github.com/tlacover/tlacover/gms/internal/wire"
	"github.com/tlacover/tlacover/gms/vr"
)

const maxReplicas = kv.MaxMembers

func initCommand() *cobra.Command {
	var replicas int
	var from string
	command := &cobra.Command{
		Use:   "init DIR",
		Short: "Create the data directories of a new cluster: DIR/0, DIR/1 and so on",
		Args:  exactArgs("DIR"),
		RunE: func(command *cobra.Command, args []string) error {
			if replicas < 1 || replicas > maxReplicas {
				return usageErrorf("--replicas must be from 1 to %d, not %d", maxReplicas, replicas)
			}
			if !command.Flags().Changed("from") {
				return createCluster(command, args[0], replicas, vr.Snapshot{})
			}
			start, err := readBackup(from)
			if err != nil {
				return err
			}
			return createCluster(command, args[0], replicas, start)
		},
	}
	command.Flags().IntVar(&replicas, "replicas", 3, "how many replicas the cluster begins with")
	command.Flags().StringVar(&from, "from", "", "a backup whose keys and values it begins with")
	return command
}

func createCluster(command *cobra.Command, root string, replicas int, start vr.Snapshot) error {
	if root == "" {
		return usageErrorf("DIR is empty")
	}
	cluster, err := storage.CreateCluster(root, replicas, start)
	if err != nil {
		return fmt.Errorf("cannot create a cluster in %s: %w", root, err)
	}
	fmt.Fprintf(command.OutOrStdout(), "created cluster %016x in %s\n", cluster, root)
	return nil
}

func serveCommand() *cobra.Command {
	config := defaultConfig()
	var listenAt string
	command := &cobra.Command{
		Use:   "serve DIR --id N",
		Short: "Run one replica from its directory; one that add or replace has made needs no --id or --peers",
		Args:  exactArgs("DIR"),
		RunE: func(command *cobra.Command, args []string) (err error) {
			if !command.Flags().Changed("id") {
				config.ID = server.AnyID
			} else if config.ID < 0 {
				return usageErrorf("--id is negative: %d", config.ID)
			}
			if err := checkConfig(config); err != nil {
				return err
			}
			r, err := openReplica(command, args[0], config)
			if err != nil {
				return explainByFlags(err, config, listenAt)
			}
			defer func() { err = errors.Join(err, r.close()) }()
			address, err := listenAddress(listenAt, r.Address())
			if err != nil {
				return err
			}
			listener, err := listen(command, address, fmt.Sprintf("replica %d has the address %s; is it running already, or is --peers not in the order of the ids?", r.ID(), r.Address()))
			if err != nil {
				return err
			}
			return r.serve(command.Context(), listener)
		},
	}
	command.Flags().IntVar(&config.ID, "id", 0, "which replica this is, counting from 0")
	command.Flags().StringSliceVar(&config.Peers, "peers", defaultAddresses, "the addresses of the replicas that init made, this one too, by id")
	addServingFlags(command, &listenAt, &config)
	return command
}

func addServingFlags(command *cobra.Command, listenAt *string, config *server.Config) {
	flags := command.Flags()
	flags.StringVar(listenAt, "listen", "", "the address to listen on, with no authentication (default: this replica's, if that is loopback)")
	flags.DurationVar(&config.ViewTimeout, "view-timeout", config.ViewTimeout, "how long a leader may be silent before it is replaced")
	flags.IntVar(&config.SnapshotBytes, "snapshot-bytes", config.SnapshotBytes, "how large the log grows, at least, before a snapshot replaces it")
}

// explainByFlags adds advice to the error of opening a directory. Only an added replica can do
// without --id and --peers, so a missing or wrong flag may be the real cause.
func explainByFlags(err error, config server.Config, listenAt string) error {
	switch {
	case config.ID == server.AnyID && errors.Is(err, server.ErrNeedsID):
		return usageError{server.ErrNeedsID}
	case config.ID == server.AnyID && errors.Is(err, storage.ErrNoLog):
		return usageErrorf("%v, unless add or replace has made the directory; %w", server.ErrNeedsID, err)
	case config.ID == server.AnyID:
		return err
	case config.ID >= len(config.Peers):
		return usageErrorf("--id %d has no address among the %d of --peers, and %w", config.ID, len(config.Peers), err)
	}
	_, wrong := listenAddress(listenAt, config.Peers[config.ID])
	return cmp.Or(wrong, err)
}

func listen(command *cobra.Command, address, advice string) (net.Listener, error) {
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("%w; %s", err, advice)
	}
	fmt.Fprintf(command.OutOrStdout(), "listening on %s\n", listener.Addr())
	return listener, nil
}

func checkConfig(config server.Config) error {
	for id, address := range config.Peers {
		if err := wire.CheckAddress(address); err != nil {
			return usageErrorf("--peers: %v", err)
		}
		if slices.Index(config.Peers, address) != id {
			return usageErrorf("--peers names %s twice", address)
		}
	}
	return checkTuning(config)
}

func checkTuning(config server.Config) error {
	switch {
	case config.ViewTimeout < minViewTimeout:
		return usageErrorf("--view-timeout must be at least %v", minViewTimeout)
	case config.SnapshotBytes < 1 || config.SnapshotBytes > maxSnapshotBytes:
		return usageErrorf("--snapshot-bytes must be from 1 to %d", maxSnapshotBytes)
	}
	return nil
}

// listenAddress leaves loopback only when --listen says so.
func listenAddress(listen, own string) (string, error) {
	if listen != "" {
		return listen, nil
	}
	if host, _, _ := net.SplitHostPort(own); host != "localhost" && !net.ParseIP(host).IsLoopback() {
		return "", usageErrorf("%s is not loopback, and GMS has no authentication; to listen there all the same, pass --listen %[1]s", own)
	}
	return own, nil
}
