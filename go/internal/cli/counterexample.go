package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tlacover/tlacover/go/internal/cli/pipeline"
	"github.com/tlacover/tlacover/go/internal/progress"
)

type counterexampleFlags struct {
	modelFlags
	output pipeline.Output
	quiet  bool
}

func counterexampleCommand() *cobra.Command {
	c := &counterexampleFlags{}
	command := fileCommand("counterexample Spec.tla -o FILE.itf.json", "Save the trace of a model that must fail",
		[]string{"tla"}, c.check, c.run)
	command.Long = command.Short + `.

A test replays it with runner.Trace, to show that the code has the design's bug too.
The exit status is 0 if TLC finds a deadlock or a violation, and 1 otherwise.
TLC does not run if the file is up to date.`
	command.Example = "  tlacover counterexample Queue.tla --config deadlock.cfg -o deadlock.itf.json"
	// One worker finds a shortest trace, and the same one each time.
	c.register(command, 1)
	command.Flags().StringVarP(&c.output.Path, "output", "o", "", "the ITF `file` to write")
	command.Flags().BoolVarP(&c.quiet, "quiet", "q", false, "do not print the trace")
	registerOutput(command, &c.output)
	return command
}

func (c *counterexampleFlags) check() error {
	if c.output.Path == "" {
		return errors.New("counterexample needs -o FILE.itf.json")
	}
	return c.modelFlags.check()
}

func (c *counterexampleFlags) run(command *cobra.Command, path string) error {
	c.spec.Path = path
	loaded, err := loadFor(c.spec, c.output.Path)
	if err != nil {
		return err
	}
	ctx, cancel := c.withTimeout(command.Context())
	defer cancel()
	report := progress.New(command.ErrOrStderr())
	text, isReused, err := loaded.MakeCounterexample(ctx, c.output, report)
	report.Stop()
	switch {
	case err != nil || c.quiet:
	case isReused:
		_, err = fmt.Fprintf(command.OutOrStdout(), "%s is up to date; --force prints its trace again\n", c.output.Path)
	default:
		_, err = fmt.Fprintf(command.OutOrStdout(), "%s\n\nThe trace is saved in %s\n", text, c.output.Path)
	}
	return err
}
