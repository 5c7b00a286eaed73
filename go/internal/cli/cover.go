package cli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tlacover/tlacover/go/internal/cli/pipeline"
	"github.com/tlacover/tlacover/go/internal/format/atomicfile"
	"github.com/tlacover/tlacover/go/internal/progress"
	"github.com/tlacover/tlacover/go/internal/spec/verdict"
)

type coverFlags struct {
	modelFlags
	target         pipeline.Target
	counterexample string
	resetCost      int
	quiet          bool
}

func coverCommand() *cobra.Command {
	c := &coverFlags{}
	var command *cobra.Command
	command = fileCommand("cover Spec.tla -o FILE.cover",
		"Model-check a spec, and write the fewest paths that use every transition",
		[]string{"tla"}, func() error { return c.check(command) }, c.run)
	command.Long = command.Short + `.

TLC does not run if the cover is up to date. If the model fails, the old cover stays,
and TLC's verdict and trace are printed and saved.`
	command.Example = "  tlacover cover Queue.tla --config small.cfg -o Queue.cover"
	c.register(command, allCores)
	flags := command.Flags()
	flags.StringVarP(&c.target.Path, "output", "o", "", "the cover `file` to write")
	flags.StringVar(&c.counterexample, "counterexample", "", "the `file` for a failed model's trace, or \"\" for none (default: the cover's name with .itf.json)")
	flags.BoolVarP(&c.quiet, "quiet", "q", false, "print no summary")
	registerOutput(command, &c.target.Output)
	registerRequireAllActions(command, &c.target.RequiresAllActions)
	flags.BoolVar(&c.target.IsStrict, "strict", false, "fail if the summary would name a limit that was not asked for")
	registerAllow(command, &c.target.Allowed)
	registerEdgePairs(command, &c.target.TakesEdgePairs)
	flags.IntVar(&c.resetCost, "reset-cost", 0, "minimise steps + `N` x paths, in place of paths first")
	flags.IntVar(&c.target.MaxPathLength, "max-path-length", 0, "let no path have more than `N` steps")
	return command
}

func (c *coverFlags) check(command *cobra.Command) error {
	if c.target.Path == "" {
		return errors.New("cover needs -o FILE.cover")
	}
	if c.target.Allowed != nil && !c.target.IsStrict {
		return errors.New("--allow does nothing without --strict; add that, or drop it")
	}
	if !command.Flags().Changed("counterexample") {
		c.counterexample = strings.TrimSuffix(c.target.Path, ".cover") + ".itf.json"
	}
	if command.Flags().Changed("reset-cost") {
		if c.resetCost < 0 {
			return errors.New("--reset-cost must be 0 or more")
		}
		c.target.ResetCost = &c.resetCost
	}
	if command.Flags().Changed("max-path-length") && c.target.MaxPathLength < 1 {
		return errors.New("--max-path-length must be 1 or more")
	}
	return c.modelFlags.check()
}

func (c *coverFlags) run(command *cobra.Command, path string) error {
	c.spec.Path = path
	loaded, err := loadFor(c.spec, c.target.Path)
	if err != nil {
		return err
	}
	ctx, cancel := c.withTimeout(command.Context())
	defer cancel()
	report := progress.New(command.ErrOrStderr())
	defer report.Stop()

	header, isReused, err := loaded.MakeCover(ctx, c.target, report)
	if err != nil {
		return c.saveCounterexample(err)
	}
	if c.quiet {
		return nil
	}
	report.Stop()
	name := c.target.Path
	if isReused {
		name += " is up to date"
	}
	_, err = fmt.Fprintf(command.OutOrStdout(), "%s: %s, %s, %s, %s; %s\n", name,
		progress.Count(header.States, "state"), progress.Count(header.Edges, "edge"),
		progress.Count(header.Paths, "path"), progress.Count(header.Steps, "step"), header.Checks)
	return err
}

func registerOutput(command *cobra.Command, output *pipeline.Output) {
	command.Flags().BoolVar(&output.Force, "force", false, "run TLC even if the file is up to date")
	command.Flags().BoolVar(&output.Record, "record", true, "list the inputs in FILE.inputs, so that a stale file is noticed")
}

const requireAllActions, edgePairs = "require-all-actions", "edge-pairs"

func registerAllow(command *cobra.Command, names *[]string) {
	command.Flags().StringArrayVar(names, "allow", nil, "under --strict, accept the limit with this `name`, such as an action that never fires; may be repeated")
}

func registerEdgePairs(command *cobra.Command, isSet *bool) {
	command.Flags().BoolVar(isSet, edgePairs, false, "take every pair of consecutive edges, to find state that the spec does not show")
}

func registerRequireAllActions(command *cobra.Command, isSet *bool) {
	command.Flags().BoolVar(isSet, requireAllActions, false, "fail if an action never fires")
}

// saveCounterexample writes TLC's trace, if err has one.
func (c *coverFlags) saveCounterexample(err error) error {
	var failure *verdict.Failure
	if !errors.As(err, &failure) || failure.ITF == "" || c.counterexample == "" {
		return err
	}
	if writeErr := atomicfile.WriteBytes(c.counterexample, []byte(failure.ITF)); writeErr != nil {
		return errors.Join(err, writeErr)
	}
	return fmt.Errorf("%w\n\nThe trace is saved in %s", err, c.counterexample)
}
