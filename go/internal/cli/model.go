package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/tlacover/tlacover/go/internal/cli/engines"
	"github.com/tlacover/tlacover/go/internal/cli/pipeline"
	"github.com/tlacover/tlacover/go/internal/format/atomicfile"
)

const (
	defaultMaxStates = 50_000_000
	defaultTimeout   = 2 * time.Hour
	solverMaxStates  = 1 << 28
	maxWorkers       = 1024
)

var allCores = min(runtime.NumCPU(), maxWorkers)

var heapSize = regexp.MustCompile(`^[1-9][0-9]*[mMgG]$`)

// modelFlags are the flags of the commands that run TLC.
type modelFlags struct {
	spec    pipeline.Spec
	timeout time.Duration
	// engines are the values that --engine may have.
	engines []string
}

// A soleValue is a flag that must not be given twice, since the first would be lost.
type soleValue struct{ target *string }

func (v soleValue) String() string { return *v.target }
func (v soleValue) Type() string   { return "string" }

func (v soleValue) Set(text string) error {
	if *v.target != "" {
		return errors.New("give it only once; a record or a tuple can hold several values")
	}
	*v.target = text
	return nil
}

func (m *modelFlags) register(command *cobra.Command, workers int) {
	m.registerSpec(command, "what checks the model: both, tlc, native, or audit, which is native with TLC on a sample", engines.Both, engines.TLC, engines.Native, engines.Audit)
	flags := command.Flags()
	flags.IntVar(&m.spec.Workers, "workers", workers, "the number of each engine's workers")
	flags.IntVar(&m.spec.MaxStates, "max-states", defaultMaxStates, "fail if the model has more states")
}

// registerParsing leaves out the flags for model checking.
func (m *modelFlags) registerParsing(command *cobra.Command) {
	m.spec.Workers, m.spec.MaxStates = 1, defaultMaxStates
	m.registerSpec(command, "audit has TLC check the evaluator on a sample of states, and native skips that", engines.Audit, engines.Native)
}

// registerSpec takes the first of the choices of engine as the default.
func (m *modelFlags) registerSpec(command *cobra.Command, engineUsage string, choices ...engines.Choice) {
	for _, choice := range choices {
		m.engines = append(m.engines, string(choice))
	}
	flags := command.Flags()
	flags.StringVar((*string)(&m.spec.Engine), "engine", m.engines[0], engineUsage)
	command.RegisterFlagCompletionFunc("engine", cobra.FixedCompletions(m.engines, cobra.ShellCompDirectiveNoFileComp))
	flags.StringVar(&m.spec.Config, "config", "", "TLC's config `file` (default: the spec's name with .cfg)")
	flags.StringArrayVar(&m.spec.Libraries, "lib", nil, "a `folder` or jar with more modules; may be repeated")
	flags.StringVar(&m.spec.Jar, "tlc", "", "your own tla2tools.`jar`, such as TLC 1.8")
	flags.DurationVar(&m.timeout, "timeout", defaultTimeout, "fail if the work takes longer")
	flags.StringVar(&m.spec.Heap, "heap", "", "the most memory for TLC, a `size` such as 8g (default: half of the machine's)")
	flags.StringVar(&m.spec.TypeInvariant, "type-invariant", "", "the `definition` that gives the variables' types (default: TypeOK)")
	flags.StringArrayVar(&m.spec.Actions, "action", nil, "an `operator` that is an action, in place of the default rule; may be repeated")
	flags.Var(soleValue{&m.spec.Result}, "result", "the `variable` whose next value is what a step returns, and no part of the state")
	flags.StringArrayVar(&m.spec.Observed, "observe", nil, "a `definition` that is compared like a variable; may be repeated")
	flags.StringArrayVar(&m.spec.Internal, "internal", nil, "an `action`, or a definition with primes, whose steps the code takes by itself; may be repeated")
	flags.StringArrayVar(&m.spec.Environment, "environment", nil, "an `action`, or a definition with primes, whose steps the code takes no part in; may be repeated")
	flags.StringArrayVar(&m.spec.Reached, "reach", nil, "the `definition` of a state or step that the test must come to; may be repeated")
	flags.BoolVar(&m.spec.RequiresAllBranches, "require-all-branches", false, "fail if a branch of Next is never taken")
	flags.StringArrayVar(&m.spec.JavaOptions, "java-option", nil, "an `option` for TLC's JVM, such as -Dname=value; may be repeated")
	flags.StringArrayVar(&m.spec.Data, "data", nil, "a `file` that the spec reads by its path from the spec's folder; may be repeated")
	flags.BoolVar(&m.spec.IsHermetic, "hermetic", false, "fail if the spec reads a file that no flag names")
	command.MarkFlagFilename("config", "cfg")
	command.MarkFlagFilename("tlc", "jar")
}

func (m *modelFlags) check() error {
	switch {
	case !slices.Contains(m.engines, string(m.spec.Engine)):
		last := len(m.engines) - 1
		return fmt.Errorf("--engine must be %s or %s", strings.Join(m.engines[:last], ", "), m.engines[last])
	case m.spec.Workers < 1 || m.spec.Workers > maxWorkers:
		return fmt.Errorf("--workers must be from 1 to %d", maxWorkers)
	case m.spec.MaxStates < 1 || m.spec.MaxStates > solverMaxStates:
		return fmt.Errorf("--max-states must be from 1 to %d", solverMaxStates)
	case len(slices.Compact(slices.Sorted(slices.Values(m.spec.Observed)))) < len(m.spec.Observed):
		return errors.New("--observe names a definition twice")
	case slices.ContainsFunc(m.spec.Internal, func(name string) bool { return slices.Contains(m.spec.Environment, name) }):
		return errors.New("--internal and --environment have a name in common; give it to one of them")
	case m.timeout <= 0:
		return errors.New("--timeout must be positive, such as 90s or 2h")
	case m.spec.Heap != "" && !heapSize.MatchString(m.spec.Heap):
		return errors.New("--heap must be a size such as 512m or 8g")
	}
	return m.spec.CheckJavaOptions()
}

// loadFor reads a spec for a job that ends by writing output.
func loadFor(spec pipeline.Spec, output string) (*pipeline.Loaded, error) {
	if err := atomicfile.Probe(output); err != nil {
		return nil, err
	}
	inputs := []string{spec.Path, spec.ConfigPath(), spec.Jar}
	loaded, err := pipeline.Load(spec)
	if err == nil {
		inputs = append(inputs, loaded.Files()...)
	}
	if written, err := os.Stat(output); err == nil {
		for _, path := range inputs {
			if input, err := os.Stat(path); err == nil && os.SameFile(input, written) {
				return nil, fmt.Errorf("-o %s would replace an input; name another file", output)
			}
		}
	}
	return loaded, err
}

func (m *modelFlags) withTimeout(ctx context.Context) (context.Context, context.CancelFunc) {
	return context.WithTimeoutCause(ctx, m.timeout,
		fmt.Errorf("the model took more than %s, the limit (--timeout, or tlc_timeout in Bazel)", m.timeout))
}
