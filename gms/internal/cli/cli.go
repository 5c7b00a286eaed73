// Package cli is the gms command.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tlacover/tlacover/gms/client"
)

// The exit statuses.
const (
	statusOK             = 0
	statusFailed         = 1
	statusUsage          = 2
	statusConditionFalse = 3
	statusUnknown        = 4
)

// A usageError is an error in the arguments that cobra cannot see.
type usageError struct{ error }

func usageErrorf(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// A conditionError is a key that is absent, or a condition that is false.
type conditionError string

func (n conditionError) Error() string { return string(n) }

// Main runs the command and returns its exit status.
func Main(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	parsed := false
	root := &cobra.Command{
		Use:              "gms",
		Short:            "Run a replicated key-value store, and talk to one",
		SilenceErrors:    true,
		SilenceUsage:     true,
		PersistentPreRun: func(*cobra.Command, []string) { parsed = true },
	}
	root.AddCommand(localCommand(), initCommand(), serveCommand(),
		getCommand(), putCommand(), deleteCommand(), casCommand(), txnCommand(), listCommand(), backupCommand(),
		statusCommand(), membersCommand(), addCommand(), replaceCommand(), removeCommand())
	root.SetArgs(append([]string{}, args...))
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	if len(args) == 0 {
		root.SetOut(stderr)
		root.Execute()
		return statusUsage
	}

	command, err := root.ExecuteContextC(ctx)
	if err == nil {
		return statusOK
	}
	fmt.Fprintln(stderr, "gms:", err)
	switch {
	case !parsed || errors.As(err, &usageError{}):
		fmt.Fprintf(stderr, "Run '%s --help' for usage.\n", command.CommandPath())
		return statusUsage
	case errors.As(err, new(conditionError)) || errors.Is(err, client.ErrConflict):
		return statusConditionFalse
	case errors.Is(err, client.ErrUnknown):
		return statusUnknown
	}
	return statusFailed
}

// exactArgs demands one argument for each name.
func exactArgs(names ...string) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		switch {
		case len(args) == len(names):
			return nil
		case len(names) == 0:
			return fmt.Errorf("%s takes no arguments, and got %q", command.Name(), args)
		}
		return fmt.Errorf("%s takes %s, and got %q", command.Name(), strings.Join(names, " "), args)
	}
}
