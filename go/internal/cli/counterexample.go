package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tlacover/tlacover/go/internal/atomicfile"
	"github.com/tlacover/tlacover/go/internal/progress"
	"github.com/tlacover/tlacover/go/internal/tlc"
)

type counterexampleFlags struct {
	modelFlags
	output string
	quiet  bool
}

func counterexampleCommand() *cobra.Command {
	c := &counterexampleFlags{}
	command := fileCommand("counterexample Spec.tla -o FILE.itf.json", "Save the trace of a model that must fail",
		[]string{"tla"}, c.check, c.run)
	command.Long = command.Short + `.

A test replays it with runner.Trace, to show that the code has the design's bug too.
The exit status is 0 if TLC finds a deadlock or a violation, and 1 otherwise.`
	command.Example = "  tlacover counterexample Queue.tla --config deadlock.cfg -o deadlock.itf.json"
	// One worker finds a shortest trace, and the same one each time.
	c.register(command, 1)
	command.Flags().StringVarP(&c.output, "output", "o", "", "the ITF `file` to write")
	command.Flags().BoolVarP(&c.quiet, "quiet", "q", false, "do not print the trace")
	return command
}

func (c *counterexampleFlags) check() error {
	if c.output == "" {
		return errors.New("counterexample needs -o FILE.itf.json")
	}
	return c.modelFlags.check()
}

func (c *counterexampleFlags) run(command *cobra.Command, path string) error {
	c.spec.Path = path
	loaded, err := loadFor(c.spec, c.output)
	if err != nil {
		return err
	}
	ctx, cancel := c.withTimeout(command.Context())
	defer cancel()
	report := progress.New(command.ErrOrStderr())
	_, err = loaded.Explore(ctx, report)
	report.Stop()

	var verdict *tlc.ModelError
	if err == nil {
		return fmt.Errorf("the model passes, so there is no counterexample; give %s an invariant or property that fails", c.spec.ConfigPath())
	}
	if !errors.As(err, &verdict) || !verdict.IsViolation || verdict.ITF == "" {
		return err
	}
	if err := atomicfile.WriteBytes(c.output, []byte(verdict.ITF)); err != nil || c.quiet {
		return err
	}
	_, err = fmt.Fprintf(command.OutOrStdout(), "%s\n\nThe trace is saved in %s\n", verdict.Text, c.output)
	return err
}
