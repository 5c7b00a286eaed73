package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tlacover/tlacover/go/internal/cli/pipeline"
	"github.com/tlacover/tlacover/go/internal/progress"
)

type prepareFlags struct {
	modelFlags
	output pipeline.Output
	quiet  bool
}

func prepareCommand() *cobra.Command {
	p := &prepareFlags{}
	command := fileCommand("prepare Spec.tla -o FILE.prepared", "Parse a spec with a config of any size, for tests that explore or validate",
		[]string{"tla"}, p.check, p.run)
	command.Long = command.Short + `.

The bindings' Explore and Validate evaluate the file, and need no Java. No model checking is done here,
but TLC audits the evaluator on the states of some random behaviours.`
	command.Example = "  tlacover prepare Queue.tla --config large.cfg -o Queue.prepared"
	p.registerParsing(command)
	command.Flags().StringVarP(&p.output.Path, "output", "o", "", "the `file` to write")
	command.Flags().BoolVarP(&p.quiet, "quiet", "q", false, "print nothing")
	registerOutput(command, &p.output)
	return command
}

func (p *prepareFlags) check() error {
	if p.output.Path == "" {
		return errors.New("prepare needs -o FILE.prepared")
	}
	return p.modelFlags.check()
}

func (p *prepareFlags) run(command *cobra.Command, path string) error {
	p.spec.Path = path
	loaded, err := loadFor(p.spec, p.output.Path)
	if err != nil {
		return err
	}
	ctx, cancel := p.withTimeout(command.Context())
	defer cancel()
	report := progress.New(command.ErrOrStderr())
	spec, isReused, err := loaded.MakePrepared(ctx, p.output, report)
	report.Stop()
	switch {
	case err != nil || p.quiet:
	case isReused:
		_, err = fmt.Fprintf(command.OutOrStdout(), "%s is up to date; %s\n", p.output.Path, progress.Audited(spec.Audited))
	default:
		_, err = fmt.Fprintf(command.OutOrStdout(), "%s: ready to explore and to validate against; %s\n", p.output.Path, progress.Audited(spec.Audited))
	}
	return err
}
