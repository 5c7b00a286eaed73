package cli

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/atomicfile"
	"github.com/tlacover/tlacover/go/internal/pipeline"
	"github.com/tlacover/tlacover/go/internal/progress"
	"github.com/tlacover/tlacover/go/internal/tlc"
)

type coverFlags struct {
	modelFlags
	output, counterexample   string
	resetCost, maxPathLength int
	quiet                    bool
	solver                   []cover.Option
}

func coverCommand() *cobra.Command {
	c := &coverFlags{}
	var command *cobra.Command
	command = fileCommand("cover Spec.tla -o FILE.cover",
		"Model-check a spec, and write the fewest paths that use every transition",
		[]string{"tla"}, func() error { return c.check(command) }, c.run)
	c.register(command)
	flags := command.Flags()
	flags.StringVarP(&c.output, "output", "o", "", "the cover `file` to write")
	flags.StringVar(&c.counterexample, "counterexample", "", "the `file` for a failed model's trace, or \"\" for none (default: the cover's name with .itf.json)")
	flags.BoolVarP(&c.quiet, "quiet", "q", false, "print no summary")
	flags.IntVar(&c.resetCost, "reset-cost", 0, "minimise steps + `N` x paths, in place of paths first")
	flags.IntVar(&c.maxPathLength, "max-path-length", 0, "let no path have more than `N` steps")
	return command
}

func (c *coverFlags) check(command *cobra.Command) error {
	if c.output == "" {
		return errors.New("cover needs -o FILE.cover")
	}
	if !command.Flags().Changed("counterexample") {
		c.counterexample = strings.TrimSuffix(c.output, ".cover") + ".itf.json"
	}
	if command.Flags().Changed("reset-cost") {
		if c.resetCost < 0 {
			return errors.New("--reset-cost must be 0 or more")
		}
		c.solver = append(c.solver, cover.ResetCost(c.resetCost))
	}
	if command.Flags().Changed("max-path-length") {
		if c.maxPathLength < 1 {
			return errors.New("--max-path-length must be 1 or more")
		}
		c.solver = append(c.solver, cover.MaxPathLength(c.maxPathLength))
	}
	return c.modelFlags.check()
}

func (c *coverFlags) run(command *cobra.Command, path string) error {
	c.spec.Path = path
	if err := c.checkOutput(); err != nil {
		return err
	}
	ctx, cancel := c.withTimeout(command.Context())
	defer cancel()
	report := progress.New(command.ErrOrStderr())
	defer report.Stop()

	model, err := pipeline.Explore(ctx, c.spec, report)
	if err != nil {
		return c.saveCounterexample(err)
	}
	header, err := model.WriteCover(ctx, c.output, report, c.solver...)
	if err != nil || c.quiet {
		return err
	}
	report.Stop()
	_, err = fmt.Fprintf(command.OutOrStdout(), "%s: %d states, %d edges, %d paths, %d steps\n",
		c.output, header.States, header.Edges, header.Paths, header.Steps)
	return err
}

func (c *coverFlags) checkOutput() error {
	if output, err := os.Stat(c.output); err == nil {
		for _, path := range []string{c.spec.Path, c.spec.ConfigPath()} {
			if input, err := os.Stat(path); err == nil && os.SameFile(input, output) {
				return fmt.Errorf("-o %s would replace an input; name another file", c.output)
			}
		}
	}
	return atomicfile.Probe(c.output)
}

// saveCounterexample writes TLC's trace, if err has one.
func (c *coverFlags) saveCounterexample(err error) error {
	var verdict *tlc.ModelError
	if !errors.As(err, &verdict) || verdict.ITF == "" || c.counterexample == "" {
		return err
	}
	if writeErr := atomicfile.WriteBytes(c.counterexample, []byte(verdict.ITF)); writeErr != nil {
		return errors.Join(err, writeErr)
	}
	return fmt.Errorf("%w\n\nThe trace is saved in %s", err, c.counterexample)
}
