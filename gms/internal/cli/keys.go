package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/tlacover/tlacover/gms/client"
)

// An invocation is what a client's command works with.
type invocation struct {
	client  *client.Client
	servers []string
	timeout time.Duration
	command *cobra.Command
	args    []string
	stdout  io.Writer
}

// limited returns a context with a fresh --timeout, for one step of a command that takes many.
func (in invocation) limited() (context.Context, context.CancelFunc) {
	return context.WithTimeout(in.command.Context(), in.timeout)
}

// clientCommand takes its arguments from use, which names them after the command.
func clientCommand(use, short string, run func(context.Context, invocation) error) *cobra.Command {
	return patientCommand(use, short, 5*time.Second, run)
}

func patientCommand(use, short string, timeout time.Duration, run func(context.Context, invocation) error) *cobra.Command {
	var servers []string
	command := &cobra.Command{
		Use:   use,
		Short: short,
		Args:  exactArgs(strings.Fields(use)[1:]...),
		RunE: func(command *cobra.Command, args []string) error {
			if timeout <= 0 {
				return usageErrorf("--timeout must be positive, not %v", timeout)
			}
			c, err := client.New(client.Config{Servers: servers})
			if err != nil {
				return usageErrorf("--servers: %v", err)
			}
			defer c.Close()
			in := invocation{c, servers, timeout, command, args, command.OutOrStdout()}
			ctx, cancel := in.limited()
			defer cancel()
			return run(ctx, in)
		},
	}
	command.Flags().StringSliceVar(&servers, "servers", defaultAddresses, "the addresses of the replicas")
	command.Flags().DurationVar(&timeout, "timeout", timeout, "how long to keep trying")
	return command
}

const absent = conditionError("the key is absent")

// requireTrue turns a false answer into an error.
func requireTrue(answer bool, err error, otherwise conditionError) error {
	if err == nil && !answer {
		return otherwise
	}
	return err
}

func getCommand() *cobra.Command {
	return clientCommand("get KEY", "Print a key's value and a newline", func(ctx context.Context, in invocation) error {
		value, found, err := in.client.Get(ctx, in.args[0])
		if err = requireTrue(found, err, absent); err == nil {
			_, err = fmt.Fprintf(in.stdout, "%s\n", value)
		}
		return err
	})
}

func putCommand() *cobra.Command {
	return clientCommand("put KEY VALUE", "Set a key", func(ctx context.Context, in invocation) error {
		return in.client.Put(ctx, in.args[0], []byte(in.args[1]))
	})
}

func deleteCommand() *cobra.Command {
	return clientCommand("delete KEY", "Remove a key", func(ctx context.Context, in invocation) error {
		found, err := in.client.Delete(ctx, in.args[0])
		return requireTrue(found, err, absent)
	})
}

func casCommand() *cobra.Command {
	var ifAbsent bool
	command := clientCommand("cas KEY EXPECTED VALUE", "Set a key if it holds the expected value", func(ctx context.Context, in invocation) error {
		if ifAbsent {
			set, err := in.client.Create(ctx, in.args[0], []byte(in.args[1]))
			return requireTrue(set, err, "the key is present")
		}
		set, err := in.client.CompareAndSet(ctx, in.args[0], []byte(in.args[1]), []byte(in.args[2]))
		return requireTrue(set, err, "the key does not hold the expected value")
	})
	command.Flags().BoolVar(&ifAbsent, "absent", false, "expect the key to be absent, and take no EXPECTED")
	takesExpected := command.Args
	command.Args = func(command *cobra.Command, args []string) error {
		if ifAbsent {
			return exactArgs("KEY", "VALUE")(command, args)
		}
		return takesExpected(command, args)
	}
	return command
}

func statusCommand() *cobra.Command {
	return clientCommand("status", "Show what each replica says of itself", func(ctx context.Context, in invocation) error {
		table := tabwriter.NewWriter(in.stdout, 0, 0, 2, ' ', 0)
		fmt.Fprintln(table, "ADDRESS\tCLUSTER\tID\tROLE\tVIEW\tAPPLIED\tSNAPSHOT\tKEYS\tBYTES")
		var failures []error
		for _, address := range in.servers {
			s, err := in.client.Status(ctx, address)
			if err != nil {
				failures = append(failures, fmt.Errorf("%s: %w", address, err))
				continue
			}
			fmt.Fprintf(table, "%s\t%s\t%d\t%s\t%d\t%d\t%d\t%d\t%d\n", address, s.Cluster, s.Replica, s.Role, s.View, s.Applied, s.Snapshot, s.Keys, s.Bytes)
		}
		return errors.Join(table.Flush(), errors.Join(failures...))
	})
}
