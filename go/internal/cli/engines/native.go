package engines

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/tlacover/tlacover/go/internal/eval"
	"github.com/tlacover/tlacover/go/internal/eval/machine"
	"github.com/tlacover/tlacover/go/internal/eval/tree"
	"github.com/tlacover/tlacover/go/internal/model/branches"
	"github.com/tlacover/tlacover/go/internal/progress"
	"github.com/tlacover/tlacover/go/internal/spec/source"
	"github.com/tlacover/tlacover/go/internal/spec/stream"
	"github.com/tlacover/tlacover/go/internal/spec/streampb"
	"github.com/tlacover/tlacover/go/internal/spec/tlc"
	"github.com/tlacover/tlacover/go/internal/spec/verdict"
)

// A native is one run of the evaluator, beside the JVM.
type native struct {
	sources *source.Sources
	options tlc.Options
	report  *progress.Reporter
	// isAlone is set if TLC does not explore the model too.
	isAlone bool
	// isAudited is set if TLC is to check a sample of the graph, and waysOn says what to do if the two disagree.
	isAudited bool
	waysOn    string
	parsed    tlc.Parsed
	tree      *tree.Tree

	hasSkipped sync.Once

	done     chan struct{}
	result   *verdict.Pass
	sample   eval.Sample
	branches *branches.Count
	err      error
}

func (n *native) start(ctx context.Context) {
	n.done = make(chan struct{})
	go func() {
		defer close(n.done)
		defer func() {
			if caught := recover(); caught != nil {
				n.err = machine.AsError(caught)
			}
		}()
		n.result, n.err = n.run(ctx)
	}()
}

func (n *native) isStarted() bool { return n.done != nil }

func (n *native) wait() (*verdict.Pass, error) {
	if !n.isStarted() {
		return nil, errors.New("the plugin sent no tree")
	}
	<-n.done
	return n.result, n.err
}

func (n *native) run(ctx context.Context) (*verdict.Pass, error) {
	if clause, line := n.sources.Config.AtEnd(); n.isAlone && line > 0 {
		return nil, &unsupportedError{n.sources.Config.Place(line), clause}
	}
	options := n.evalOptions()
	if n.isAlone {
		options.Print, options.Skipped = n.printer(), n.noteSkipped
		options.Progress = func(states int) { n.report.Status(fmt.Sprintf("model checking: %d states", states)) }
	}
	found, err := eval.Explore(ctx, n.tree, options)
	var failure *eval.Failure
	var cut *eval.Cut
	switch {
	case errors.As(err, &failure):
		return nil, n.explain(failure)
	case errors.As(err, &cut):
		return nil, n.explainCut(cut)
	case err != nil:
		return nil, err
	}
	n.sample, n.branches = found.Sample, found.Branches
	return n.number(found)
}

func (n *native) evalOptions() eval.Options {
	return eval.Options{
		Workers: n.options.Workers, MaxStates: n.options.MaxStates, Listed: n.options.Actions,
		ViewMayMerge: len(n.parsed.Declared.GetHidden()) > 0, SkipsTemporal: !n.isAlone, IsSampled: n.isAudited,
	}
}

// number numbers the graph canonically, and the states of its sample likewise.
func (n *native) number(found *eval.Result) (*verdict.Pass, error) {
	// An action counts if reading Next has foreseen it, or if it has a step.
	actions := slices.Clone(n.parsed.GetActions())
	for _, lane := range found.Lanes {
		for _, label := range lane.Labels {
			actions[label.Action] = n.parsed.GetCandidates()[label.Action]
		}
	}
	builder, err := stream.Adopt(n.parsed.Declared, found.Found)
	if err != nil {
		return nil, err
	}
	builder.Renumbered = found.Sample.States
	g, actions, err := builder.Finish(&streampb.Verdict{States: int64(builder.NumStates()), Actions: actions})
	return &verdict.Pass{Graph: g, Declared: n.parsed.Declared, Actions: actions}, err
}

func (n *native) explainCut(cut *eval.Cut) error {
	limit := cut.Cause
	if errors.Is(limit, context.Canceled) {
		return limit
	}
	if limit == nil {
		limit = verdict.TooManyStates(n.options.MaxStates)
	}
	states, err := stream.Adopt(n.parsed.Declared, cut.Found)
	return errors.Join(verdict.WithGrowth(limit, states), err)
}

func (n *native) noteSkipped(cause *machine.Error) {
	n.hasSkipped.Do(func() {
		n.report.Notice("a branch of a step cannot be evaluated, and so gives no edge. It is no error, since an earlier one holds: " + cause.Describe(n.cite))
	})
}

// printer shows each thing that the spec prints once, since the evaluator repeats and spares evaluations as it likes.
func (n *native) printer() func(string) {
	const maxPrinted = 200
	var mu sync.Mutex
	printed := map[string]bool{}
	return func(text string) {
		mu.Lock()
		defer mu.Unlock()
		if printed[text] || len(printed) > maxPrinted {
			return
		}
		printed[text] = true
		if len(printed) > maxPrinted {
			n.report.Notice("the spec's further output is not shown.")
		} else {
			n.report.Print("spec: " + text)
		}
	}
}
