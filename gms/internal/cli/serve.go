package cli

import (
	"errors"
	"fmt"
	"net"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tlacover/tlacover/gms/internal/server"
	"github.com/tlacover/tlacover/gms/internal/storage"
	"github.com/tlacover/tlacover/gms/internal/wire"
)

const maxReplicas = 9

func initCommand() *cobra.Command {
	var replicas int
	command := &cobra.Command{
		Use:   "init DIR",
		Short: "Create the data directories of a new cluster: DIR/0, DIR/1 and so on",
		Args:  takes("DIR"),
		RunE: func(command *cobra.Command, args []string) error {
			if replicas < 1 || replicas > maxReplicas {
				return wrongCallf("--replicas must be from 1 to %d, not %d", maxReplicas, replicas)
			}
			return createCluster(command, args[0], replicas)
		},
	}
	command.Flags().IntVar(&replicas, "replicas", 3, "how many replicas the cluster has, for good")
	return command
}

func createCluster(command *cobra.Command, root string, replicas int) error {
	if root == "" {
		return wrongCallf("DIR is empty")
	}
	cluster, err := storage.CreateCluster(root, replicas)
	if err != nil {
		return fmt.Errorf("cannot create a cluster in %s: %w", root, err)
	}
	fmt.Fprintf(command.OutOrStdout(), "created cluster %016x in %s\n", cluster, root)
	return nil
}

func serveCommand() *cobra.Command {
	config := defaultConfig()
	var listen string
	command := &cobra.Command{
		Use:   "serve DIR --id N",
		Short: "Run one replica from a directory that init has made",
		Args:  takes("DIR"),
		RunE: func(command *cobra.Command, args []string) (err error) {
			if !command.Flags().Changed("id") {
				return wrongCallf("--id is required")
			}
			if err := checkConfig(config); err != nil {
				return err
			}
			address, err := listenAddress(listen, config.Peers[config.ID])
			if err != nil {
				return err
			}
			r, err := openReplica(command, args[0], config)
			if err != nil {
				return err
			}
			defer func() { err = errors.Join(err, r.close()) }()
			listener, err := net.Listen("tcp", address)
			if err != nil {
				return err
			}
			fmt.Fprintf(command.OutOrStdout(), "listening on %s\n", listener.Addr())
			return halted(config.ID, r.Serve(command.Context(), listener))
		},
	}
	flags := command.Flags()
	flags.IntVar(&config.ID, "id", 0, "which replica this is, counting from 0")
	flags.StringSliceVar(&config.Peers, "peers", defaultAddresses, "the addresses of all replicas, this one too, by id")
	flags.StringVar(&listen, "listen", "", "the address to listen on, with no authentication (default: this replica's, if that is loopback)")
	flags.DurationVar(&config.ViewTimeout, "view-timeout", config.ViewTimeout, "how long a leader may be silent before it is replaced")
	flags.IntVar(&config.SnapshotBytes, "snapshot-bytes", config.SnapshotBytes, "how large the log grows, at least, before a snapshot replaces it")
	return command
}

func checkConfig(config server.Config) error {
	for id, address := range config.Peers {
		if err := wire.CheckAddress(address); err != nil {
			return wrongCallf("--peers: %v", err)
		}
		if slices.Index(config.Peers, address) != id {
			return wrongCallf("--peers names %s twice", address)
		}
	}
	switch {
	case config.ID < 0 || config.ID >= len(config.Peers):
		return wrongCallf("--id %d has no address among the %d of --peers", config.ID, len(config.Peers))
	case config.ViewTimeout < minViewTimeout:
		return wrongCallf("--view-timeout must be at least %v", minViewTimeout)
	case config.SnapshotBytes < 1 || config.SnapshotBytes > maxSnapshotBytes:
		return wrongCallf("--snapshot-bytes must be from 1 to %d", maxSnapshotBytes)
	}
	return nil
}

// listenAddress leaves loopback only when --listen says so.
func listenAddress(listen, own string) (string, error) {
	if listen != "" {
		return listen, nil
	}
	if host, _, _ := net.SplitHostPort(own); host != "localhost" && !net.ParseIP(host).IsLoopback() {
		return "", wrongCallf("%s is not loopback, and GMS has no authentication; to listen there all the same, pass --listen %[1]s", own)
	}
	return own, nil
}
