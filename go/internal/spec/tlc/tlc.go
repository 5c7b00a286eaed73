// Package tlc runs TLC with the plugin and returns the model's state graph, or
// the reason why there is none.
package tlc

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"strings"

	"github.com/tlacover/tlacover/go/internal/progress"
	"github.com/tlacover/tlacover/go/internal/spec/source"
	"github.com/tlacover/tlacover/go/internal/spec/stream"
	"github.com/tlacover/tlacover/go/internal/spec/streampb"
	"github.com/tlacover/tlacover/go/internal/spec/verdict"
)

// Options say how to run TLC.
type Options struct {
	// Jar is the user's own TLC, or "".
	Jar string
	// Jars hold more modules, with their Java overrides.
	Jars      []string
	Workers   int
	MaxStates int
	// Heap is the most memory for Java, as -Xmx takes it, or "" for half of the machine's.
	Heap          string
	TypeInvariant string
	Actions       []string
	// Observed are state functions that count as variables, and Result is the variable that holds each step's result, or "".
	Observed []string
	Result   string
	// Internal and Environment name the steps that are no calls of a driver.
	Internal, Environment []string
	// Reached are the definitions of states or steps that a test must come to. With RequiresAllBranches, it must take every branch too.
	Reached             []string
	RequiresAllBranches bool
	// JavaOptions go to the JVM, after our own.
	JavaOptions []string
	// OnParsed is called once the spec is parsed, before TLC explores it. It must not take long.
	OnParsed func(Parsed)
	// IsParseOnly ends the run there, with a Pass that has no graph.
	IsParseOnly bool
	// Audit, unless it is nil, is called at the end of such a run, and may put questions to TLC.
	Audit func(*Auditor) error
}

// Parsed is a spec that SANY has checked.
type Parsed struct {
	Declared *streampb.Schema
	*streampb.Tree
}

func readsOf(ending *streampb.Verdict) verdict.Reads {
	return verdict.Reads{Files: ending.GetFiles(), Untracked: ending.GetUntracked()}
}

// Check model-checks a spec. If ctx ends, its cause is the error.
func Check(ctx context.Context, sources *source.Sources, options Options, report *progress.Reporter) (*verdict.Pass, error) {
	report.Status("starting TLC")
	tools, err := findToolchain(ctx, options.Jar, report)
	if err != nil {
		return nil, errorOrCause(ctx, err)
	}
	process, err := prepareJVM(ctx, tools, sources, options, pluginMain)
	if err != nil {
		return nil, errorOrCause(ctx, err)
	}
	defer process.stop()
	if err := process.start(sources, options); err != nil {
		return nil, errorOrCause(ctx, fmt.Errorf("cannot start Java: %w", err))
	}

	r := &run{options: options, report: report, log: messageLog{sources: sources, grammar: tools.grammar}}
	frames := stream.NewFrameReader(process.frames)
	ending, err := r.receive(frames)
	if options.Audit != nil && ending.GetPassed() && !r.log.hasError() {
		if err := options.Audit(&Auditor{process, frames, &r.log}); err != nil {
			return nil, err
		}
	}
	process.stop()
	switch {
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		return nil, verdict.WithGrowth(context.Cause(ctx), r.builder)
	case ctx.Err() != nil:
		return nil, context.Cause(ctx)
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return nil, r.explainExit(process.stderr.content.String())
	case err != nil:
		return nil, err
	case !ending.GetPassed() || r.log.hasError() || r.builder == nil:
		return nil, r.explainEnding(ending)
	case options.IsParseOnly:
		return &verdict.Pass{Declared: r.declared, Reads: readsOf(ending)}, nil
	}
	report.Status("numbering the states")
	debug.FreeOSMemory()
	g, actions, err := r.builder.Finish(ending)
	if err != nil {
		return nil, &verdict.Failure{Text: err.Error(), IsOfSteps: true}
	}
	return &verdict.Pass{Graph: g, Declared: r.declared, Actions: actions, Reads: readsOf(ending)}, nil
}

func errorOrCause(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}

type run struct {
	options  Options
	report   *progress.Reporter
	log      messageLog
	declared *streampb.Schema
	builder  *stream.Builder
}

func (r *run) receive(frames *stream.FrameReader) (*streampb.Verdict, error) {
	for {
		frame, err := frames.Next()
		switch kind := frame.GetKind().(type) {
		case *streampb.Frame_Schema:
			r.declared = kind.Schema
			r.builder, err = stream.NewBuilder(kind.Schema)
		case *streampb.Frame_Tree:
			if r.options.OnParsed != nil {
				r.options.OnParsed(Parsed{r.declared, kind.Tree})
			}
		case *streampb.Frame_Batch:
			if r.builder == nil {
				err = errors.New("states came before the schema")
			} else if err = r.builder.Add(kind.Batch); r.builder.NumStates() > r.options.MaxStates {
				return nil, verdict.WithGrowth(verdict.TooManyStates(r.options.MaxStates), r.builder)
			} else {
				r.report.Status(fmt.Sprintf("model checking: %d states", r.builder.NumStates()))
			}
		case *streampb.Frame_Message:
			r.log.add(kind.Message, r.report)
		case *streampb.Frame_Notice:
			r.report.Notice(r.log.cite(clean(kind.Notice)))
		case *streampb.Frame_Refusal:
			return nil, &verdict.Failure{Text: r.log.explain(kind.Refusal), IsOfSteps: r.log.isOfSteps()}
		case *streampb.Frame_Verdict:
			return kind.Verdict, nil
		}
		if err != nil && frame.GetBatch() != nil {
			return nil, &verdict.Failure{Text: "reading the states from TLC: " + err.Error(), IsOfSteps: true}
		}
		if err != nil {
			return nil, fmt.Errorf("reading the states from TLC: %w", err)
		}
	}
}

func (r *run) explainEnding(ending *streampb.Verdict) error {
	trace, err := stream.ReadCounterexample(r.declared, ending)
	if err != nil {
		return fmt.Errorf("%s\n\nTLC's trace cannot be read: %w", r.log.explain(""), err)
	}
	r.log.hasTrace = trace != nil
	failure := &verdict.Failure{Text: r.log.explain(""), IsViolation: r.log.hasViolation(), IsOfSteps: r.log.isOfSteps(), Reads: readsOf(ending)}
	if strings.Contains(failure.Text, diskFull) {
		// TLC gives a trace to wherever it was, but the model is not at fault.
		return errors.New(diskFull)
	}
	return failure.With(trace, r.log.sources.Module, r.declared)
}

func (r *run) explainExit(stderr string) error {
	switch {
	case strings.Contains(stderr, "OutOfMemoryError"):
		return errors.New(outOfMemory)
	case strings.Contains(stderr, "UnsupportedClassVersionError"):
		return errors.New("this Java is too old; install version 11 or later and point JAVA_HOME at it")
	case strings.Contains(stderr, "Could not create the Java Virtual Machine"):
		return fmt.Errorf("cannot start Java; check --java-option, --heap and %s:\n%s",
			strings.Join(optionVariables, ", "), firstLines(stderr, 5))
	case strings.TrimSpace(stderr) == "" && !r.log.hasError():
		return errors.New("TLC was ended from outside, perhaps for lack of memory; use smaller bounds or a smaller --heap")
	}
	if strings.TrimSpace(stderr) == "" {
		return errors.New(r.log.explain(""))
	}
	return errors.New(r.log.explain("Java ended early: " + firstLines(stderr, 5)))
}
