package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tlacover/tlacover/go/internal/cli/pipeline"
	"github.com/tlacover/tlacover/go/internal/eval/steps"
	"github.com/tlacover/tlacover/go/internal/format/events"
	"github.com/tlacover/tlacover/go/internal/format/prepared"
	"github.com/tlacover/tlacover/go/internal/model/strict"
	"github.com/tlacover/tlacover/go/internal/progress"
	"github.com/tlacover/tlacover/go/internal/replay/host/shell"
	"github.com/tlacover/tlacover/go/internal/replay/load"
	"github.com/tlacover/tlacover/go/internal/replay/validate"
)

const standardInput = "-"

type validateFlags struct {
	modelFlags
	search         validate.Options
	maxMemory      string
	merges, isEach bool
	isStrict       bool
	allowed        []string
	folder         string
}

func validateCommand() *cobra.Command {
	v := &validateFlags{search: validate.DefaultOptions}
	command := &cobra.Command{
		Use:   "validate {Spec.tla | FILE.prepared} TRACE...",
		Short: "Check that some behaviour of a spec explains a recorded run",
		Long: `Check that some behaviour of a spec explains a recorded run.

A trace has one JSON event on each line, or is ITF or TLC's JSON. It may be in gzip, and - is standard input.
Files whose events have times are the processes of one run, and other files are runs of their own.
The exit status is 0 if every run is accepted. It is 1 if one is rejected, or if the search meets a limit.`,
		Example: "  tlacover validate Queue.tla --config large.cfg run.ndjson",
		RunE: func(command *cobra.Command, args []string) error {
			if err := v.check(args); err != nil {
				return err
			}
			if err := v.run(command, args[0], args[1:]); err != nil {
				return failure{err}
			}
			return nil
		},
	}
	v.registerParsing(command)
	flags := command.Flags()
	flags.IntVar(&v.search.MaxStates, "max-states", v.search.MaxStates, "stop without a verdict if the search holds more states")
	flags.IntVar(&v.search.MaxInternal, "max-internal", v.search.MaxInternal, "stop without a verdict if internal or environment steps lead to more states, and none explains the next event")
	flags.StringVar(&v.maxMemory, "max-memory", fmt.Sprintf("%dm", v.search.MaxBytes>>20), "stop without a verdict if the search needs more than this `size`, such as 8g")
	flags.BoolVar(&v.isStrict, "strict", false, "fail if the summary would name a limit that was not asked for")
	registerAllow(command, &v.allowed)
	flags.BoolVar(&v.merges, "merge", false, "take the files as the processes of one run, even without times")
	flags.BoolVar(&v.isEach, "each", false, "take each file as a run of its own, even with times")
	flags.StringVarP(&v.folder, "output", "o", "", "the `folder` for a rejection's page (default: a new temporary one)")
	command.MarkFlagsMutuallyExclusive("merge", "each")
	return command
}

func (v *validateFlags) check(args []string) error {
	switch {
	case len(args) < 2:
		return errors.New("validate takes a spec, and then one trace or more")
	case len(slices.Compact(slices.Sorted(slices.Values(args)))) < len(args):
		return errors.New("a file is named twice")
	case min(v.search.MaxStates, v.search.MaxInternal) < 1:
		return errors.New("--max-states and --max-internal must be 1 or more")
	case !heapSize.MatchString(v.maxMemory) || len(v.maxMemory) > 8:
		return errors.New("--max-memory must be a size such as 512m or 8g")
	case v.allowed != nil && !v.isStrict:
		return errors.New("--allow does nothing without --strict; add that, or drop it")
	}
	size, unit := v.maxMemory[:len(v.maxMemory)-1], strings.ToLower(v.maxMemory[len(v.maxMemory)-1:])
	count, err := strconv.Atoi(size)
	v.search.MaxBytes, v.search.MaxDuration = count<<map[string]int{"m": 20, "g": 30}[unit], v.timeout
	return errors.Join(err, v.modelFlags.check())
}

// interruptible lets the end of a context stop a read from a pipe whose writer says nothing.
func interruptible(ctx context.Context, in io.Reader) io.Reader {
	out, pipe := io.Pipe()
	context.AfterFunc(ctx, func() { pipe.CloseWithError(context.Cause(ctx)) })
	go func() {
		_, err := io.Copy(pipe, in)
		pipe.CloseWithError(err)
	}()
	return out
}

func (v *validateFlags) run(command *cobra.Command, specPath string, paths []string) error {
	ctx, cancel := context.WithTimeoutCause(command.Context(), v.timeout, fmt.Errorf("the work took more than %s, the limit (--timeout)", v.timeout))
	defer cancel()
	var inputs []validate.Input
	for _, path := range paths {
		if path == standardInput {
			inputs = append(inputs, validate.Input{Name: "(standard input)", Reader: interruptible(ctx, command.InOrStdin())})
			continue
		}
		file, err := os.Open(path)
		if err != nil {
			return fmt.Errorf("cannot read the trace: %w", err)
		}
		defer file.Close()
		inputs = append(inputs, validate.Input{Name: path, Reader: interruptible(ctx, file)})
	}
	spec, caveat, err := v.open(ctx, command, specPath)
	if err != nil {
		return err
	}
	runs, err := v.split(spec, inputs)
	if err != nil {
		return err
	}
	if os.Getenv("GOGC") == "" {
		// Unlike a graph, a search is all pointers.
		debug.SetGCPercent(100)
	}
	if os.Getenv("GOMEMLIMIT") == "" {
		// The garbage would else take as much again.
		const forTheRest = 64 << 20
		defer debug.SetMemoryLimit(debug.SetMemoryLimit(int64(v.search.MaxBytes/4*5 + forTheRest)))
	}
	var failures []error
	for _, run := range runs {
		err := v.validate(ctx, command, spec, caveat, run)
		if err != nil && command.Context().Err() != nil {
			// The command itself says only that it was interrupted.
			command.PrintErrln("tlacover:", errors.Join(append(failures, err)...))
			return err
		}
		if err != nil {
			failures = append(failures, err)
		}
	}
	if len(failures) > 0 && len(runs) > 1 {
		failures = append(failures, fmt.Errorf("%d of %d traces were not accepted", len(failures), len(runs)))
	}
	return errors.Join(failures...)
}

func (v *validateFlags) validate(ctx context.Context, command *cobra.Command, spec *steps.Spec, caveat string, run []validate.Input) error {
	v.search.Progress = progress.New(command.ErrOrStderr())
	tally, err := validate.Run(ctx, spec, run, v.search)
	v.search.Progress.Stop()
	if rejection := (*validate.Rejection)(nil); errors.As(err, &rejection) {
		err = fmt.Errorf("%w%s", err, rejection.Advice(filepath.Base(run[0].Name), v.folder, shell.Join(append([]string{"tlacover"}, os.Args[1:]...)...)))
	}
	if err != nil && len(run) > 1 && !v.merges {
		err = fmt.Errorf("%w\nThe files were taken as one run, since they have times. If each is a run of its own, give --each", err)
	}
	if err != nil {
		return err
	}
	tally.AddCaveat(caveat)
	if err := strict.Check(tally.Limits, v.allowed, strict.ByFlag); err != nil && v.isStrict {
		return fmt.Errorf("%s: %w", namesOf(run), err)
	}
	_, err = fmt.Fprintf(command.OutOrStdout(), "%s: accepted: %s\n", namesOf(run), tally)
	return err
}

func namesOf(inputs []validate.Input) string {
	var names []string
	for _, input := range inputs {
		names = append(names, input.Name)
	}
	return strings.Join(names, " + ")
}

// open also returns a caveat, if nothing tells whether a prepared spec is stale.
func (v *validateFlags) open(ctx context.Context, command *cobra.Command, path string) (spec *steps.Spec, caveat string, err error) {
	if filepath.Ext(path) == prepared.Extension {
		parsing := []string{"config", "lib", "action", "result", "observe", "type-invariant", "engine", "internal", "environment", "reach", "require-all-branches"}
		if at := slices.IndexFunc(parsing, command.Flags().Changed); at >= 0 {
			return nil, "", fmt.Errorf("%s has its config and flags within it; give --%s to `tlacover prepare`", path, parsing[at])
		}
		return load.OpenPrepared(strings.TrimSuffix(filepath.Base(path), prepared.Extension), path)
	}
	v.spec.Path = path
	loaded, err := pipeline.Load(v.spec)
	if err != nil {
		return nil, "", err
	}
	report := progress.New(command.ErrOrStderr())
	defer report.Stop()
	file, _, err := loaded.Prepare(ctx, report)
	if err == nil {
		spec, err = steps.Open(file)
	}
	return spec, "", err
}

// split looks at the first event of each file, and leaves that to be read again.
func (v *validateFlags) split(spec *steps.Spec, inputs []validate.Input) (runs [][]validate.Input, err error) {
	var timed, untimed string
	for i := 0; i < len(inputs) && len(inputs) > 1 && !v.merges && !v.isEach; i++ {
		var seen bytes.Buffer
		var first *events.Event
		reader, err := events.NewReader(inputs[i].Name, io.TeeReader(inputs[i].Reader, &seen), validate.Names(spec))
		if err == nil {
			first, err = reader.Next()
		}
		inputs[i].Reader = io.MultiReader(&seen, inputs[i].Reader)
		// An error comes again when the file is validated.
		if err == nil && first != nil && first.Timing == events.Untimed {
			untimed = inputs[i].Name
		} else if err == nil && first != nil {
			timed = inputs[i].Name
		}
	}
	if timed != "" && untimed != "" {
		return nil, fmt.Errorf("%s has times and %s has none; give --merge if the files are one run, or --each if they are not", timed, untimed)
	}
	if v.merges || timed != "" {
		return [][]validate.Input{inputs}, nil
	}
	return slices.Collect(slices.Chunk(inputs, 1)), nil
}
