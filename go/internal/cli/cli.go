// Package cli is the tlacover command.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"
)

// The exit statuses.
const (
	statusOK        = 0
	statusFailed    = 1
	statusWrongCall = 2
)

const gcPercent = 20

// A failure is an error in the model or the input. Any other error is a wrong call.
type failure struct{ error }

// Main runs the command and returns its exit status.
func Main(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	if os.Getenv("GOGC") == "" {
		// The heap is a few large arrays without pointers, so collecting often costs little.
		debug.SetGCPercent(gcPercent)
	}
	root := &cobra.Command{
		Use:   "tlacover",
		Short: "Test Go code against every transition of a TLA+ spec",
		Long: `Test Go code against every transition of a TLA+ spec.

tlacover has TLC check a spec, cuts its state graph into the fewest paths that use every
transition (a cover), and writes Go bindings that replay them against your code.
Start in your Go package with: tlacover init Spec.tla

The exit status is 0, 1 for a failed model or bad input, or 2 for a wrong call.`,
		Version:       release,
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetVersionTemplate("tlacover version {{version}}\n")
	root.AddCommand(initCommand(), coverCommand(), genCommand(), counterexampleCommand(), prepareCommand(), validateCommand(),
		statsCommand(), verifyCommand(), exportCommand(), runnerCommand())
	root.SetArgs(append([]string{}, args...))
	root.SetOut(stdout)
	root.SetErr(stderr)
	if len(args) == 0 {
		root.SetOut(stderr)
		root.Execute()
		return statusWrongCall
	}

	command, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return statusOK
	case ctx.Err() != nil:
		fmt.Fprintln(stderr, "tlacover: interrupted")
		return statusFailed
	case errors.As(err, &failure{}):
		fmt.Fprintln(stderr, "tlacover:", err)
		return statusFailed
	}
	fmt.Fprintf(stderr, "tlacover: %v\nRun '%s --help' for usage.\n", err, command.CommandPath())
	return statusWrongCall
}

// fileCommand returns a command with one file as its argument. An error from
// check is a wrong call, and one from run is a failure.
func fileCommand(use, short string, extensions []string, check func() error, run func(*cobra.Command, string) error) *cobra.Command {
	return &cobra.Command{
		Use:   use,
		Short: short,
		Args: func(command *cobra.Command, args []string) error {
			if len(args) != 1 {
				return fmt.Errorf("%s takes one .%s file, and got %d arguments", command.Name(), extensions[0], len(args))
			}
			return nil
		},
		ValidArgsFunction: cobra.FixedCompletions(extensions, cobra.ShellCompDirectiveFilterFileExt),
		RunE: func(command *cobra.Command, args []string) error {
			if check != nil {
				if err := check(); err != nil {
					return err
				}
			}
			if err := run(command, args[0]); err != nil {
				return failure{err}
			}
			return nil
		},
	}
}
