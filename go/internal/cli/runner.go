package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/tlacover/tlacover/go/internal/cli/scaffold"
)

func runnerCommand() *cobra.Command {
	var folder string
	command := &cobra.Command{
		Use:   "runner -o DIR",
		Short: "Copy the packages that tests import into a folder, as a Go module",
		Long: `Copy the packages that tests import into a folder, as a Go module.

The copy matches this command, and needs only the standard library. Name it in a replace
directive in go.mod. tlacover init does both, and has go generate keep the copy current.`,
		Example:           "  tlacover runner -o third_party/tlacover",
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(*cobra.Command, []string) error {
			if folder == "" {
				return errors.New("runner needs -o DIR")
			}
			if err := scaffold.CopyRunner(folder); err != nil {
				return failure{err}
			}
			return nil
		},
	}
	command.Flags().StringVarP(&folder, "output", "o", "", "the `folder` to write")
	command.MarkFlagDirname("output")
	return command
}
