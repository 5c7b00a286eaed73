package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/tlacover/tlacover/gms/client"
)

const changeTimeout = 30 * time.Second

func membersCommand() *cobra.Command {
	return clientCommand("members", "Print the id and address of each replica", func(ctx context.Context, in invocation) error {
		members, err := in.client.Members(ctx)
		for _, m := range members.Replicas {
			_, failure := fmt.Fprintln(in.stdout, m.ID, m.Address)
			err = errors.Join(err, failure)
		}
		return err
	})
}

func parseID(text string) (int, error) {
	id, err := strconv.ParseUint(text, 10, 31)
	if err != nil {
		return 0, usageErrorf("%q is not a replica's id; 'gms members' lists them", text)
	}
	return int(id), nil
}

// without fails if id is no member.
func without(members client.Members, id int) ([]client.Member, error) {
	rest := slices.DeleteFunc(slices.Clone(members.Replicas), func(m client.Member) bool { return m.ID == id })
	if len(rest) == len(members.Replicas) {
		return nil, fmt.Errorf("replica %d is not a member; 'gms members' lists them", id)
	}
	return rest, nil
}

var errOvertaken = errors.New("another change of members came first; look at 'gms members', and try again")

// change returns nil once a majority of the new members has the state.
func change(ctx context.Context, c *client.Client, now client.Members, next []client.Member, shows func(client.Members) bool) error {
	if err := c.ChangeMembers(ctx, now, next); err != nil {
		return err
	}
	after, err := c.Members(ctx)
	if err != nil {
		return fmt.Errorf("%w: the members have changed, but no majority of the new ones answers yet: %w", client.ErrUnknown, err)
	} else if !shows(after) {
		return errOvertaken
	}
	return nil
}

func removeCommand() *cobra.Command {
	return patientCommand("remove ID", "Take a replica out of the cluster for good", changeTimeout, func(ctx context.Context, in invocation) error {
		id, err := parseID(in.args[0])
		if err != nil {
			return err
		}
		now, err := in.client.Members(ctx)
		if err != nil {
			return err
		}
		rest, err := without(now, id)
		if err != nil {
			return err
		}
		err = change(ctx, in.client, now, rest, func(after client.Members) bool {
			return !slices.ContainsFunc(after.Replicas, func(m client.Member) bool { return m.ID == id })
		})
		if err == nil {
			_, err = fmt.Fprintf(in.stdout, "removed replica %d\n", id)
		}
		return err
	})
}
