package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/tlacover/tlacover/gms/client"
	"github.com/tlacover/tlacover/gms/internal/pb"
	"github.com/tlacover/tlacover/gms/internal/server"
	"github.com/tlacover/tlacover/gms/internal/storage"
	"github.com/tlacover/tlacover/gms/internal/wire"
	"github.com/tlacover/tlacover/gms/vr"
)

// A joiner is a replica that is to become a member.
type joiner struct {
	address, listen string
	config          server.Config
}

func addCommand() *cobra.Command {
	return joinCommand("add DIR", "Make a replica in an empty DIR, add it to the cluster, and run it")
}

func replaceCommand() *cobra.Command {
	return joinCommand("replace ID DIR", "Make a replica in an empty DIR, put it in the place of replica ID, and run it")
}

func joinCommand(use, short string) *cobra.Command {
	j := &joiner{config: defaultConfig()}
	command := patientCommand(use, short, changeTimeout, j.run)
	command.Flags().StringVar(&j.address, "address", "", "where peers and clients reach the new replica (required)")
	addServingFlags(command, &j.listen, &j.config)
	return command
}

func (j *joiner) run(ctx context.Context, in invocation) (err error) {
	dir, replaced := in.args[len(in.args)-1], -1
	if len(in.args) == 2 {
		if replaced, err = parseID(in.args[0]); err != nil {
			return err
		}
	}
	if err := wire.CheckAddress(j.address); err != nil {
		return usageErrorf("--address: %v", err)
	} else if err := checkTuning(j.config); err != nil {
		return err
	}
	j.listen, err = listenAddress(j.listen, j.address)
	if err != nil {
		return err
	}
	now, err := in.client.Members(ctx)
	staying := now.Replicas
	if err == nil && replaced >= 0 {
		staying, err = without(now, replaced)
	}
	if err != nil {
		return err
	}
	cluster, err := clusterOf(ctx, in.client, append(slices.Clone(in.servers), addresses(now)...))
	if err != nil {
		return err
	}
	added := client.Member{ID: now.NextID, Address: j.address, Token: 1 + rand.Uint64N(math.MaxUint64)}
	identity := &pb.Identity{Cluster: cluster, Replica: uint32(added.ID), Token: added.Token, Since: now.Epoch + 1, Address: j.address}
	if err := storage.MakeEmpty(dir); err != nil {
		return fmt.Errorf("cannot make a replica in %s: %w; to start one that has been added, use 'gms serve'", dir, err)
	} else if err := storage.CreateIn(dir, identity, vr.Snapshot{}); err != nil {
		return fmt.Errorf("cannot make a replica in %s: %w", dir, err)
	}
	j.config.ID = added.ID
	isMember, err := j.serve(in, dir, func() error {
		return change(ctx, in.client, now, append(staying, added), func(after client.Members) bool { return slices.Contains(after.Replicas, added) })
	})
	if !isMember {
		err = errors.Join(err, os.Remove(filepath.Join(dir, storage.FileName)))
	}
	return err
}

// serve runs the replica while it asks to join, since the leader must hear from it.
// It reports false if the replica is sure never to be a member.
func (j *joiner) serve(in invocation, dir string, join func() error) (mayBeMember bool, err error) {
	r, err := openReplica(in.command, dir, j.config)
	if err != nil {
		return false, err
	}
	defer func() { err = errors.Join(err, r.close()) }()
	listener, err := listen(in.command, j.listen, "choose another --address")
	if err != nil {
		return false, err
	}
	ctx, stop := context.WithCancel(in.command.Context())
	defer stop()
	ended := make(chan error, 1)
	go func() { ended <- r.serve(ctx, listener) }()
	switch err := join(); {
	case err == nil:
		fmt.Fprintf(in.stdout, "added replica %d; to start it again, run 'gms serve %s'\n", r.ID(), dir)
	case errors.Is(err, client.ErrUnknown):
		// The cluster may need it already.
		fmt.Fprintf(in.command.ErrOrStderr(), "gms: %v\nReplica %d runs on. If 'gms members' does not list it, stop it, empty %s and try again.\n", err, r.ID(), dir)
	default:
		stop()
		return false, errors.Join(err, <-ended)
	}
	return true, <-ended
}

func addresses(members client.Members) (all []string) {
	for _, m := range members.Replicas {
		all = append(all, m.Address)
	}
	return all
}

func clusterOf(ctx context.Context, c *client.Client, servers []string) (cluster uint64, err error) {
	for _, address := range servers {
		status, failure := c.Status(ctx, address)
		if failure == nil {
			return strconv.ParseUint(status.Cluster, 16, 64)
		}
		err = errors.Join(err, fmt.Errorf("%s: %w", address, failure))
	}
	return 0, err
}
