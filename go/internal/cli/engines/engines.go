// Package engines checks a model with TLC, with tlacover's own evaluator, or with both, which must then agree.
package engines

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/tlacover/tlacover/go/internal/eval/machine"
	"github.com/tlacover/tlacover/go/internal/model/branches"
	"github.com/tlacover/tlacover/go/internal/progress"
	"github.com/tlacover/tlacover/go/internal/spec/source"
	"github.com/tlacover/tlacover/go/internal/spec/streampb"
	"github.com/tlacover/tlacover/go/internal/spec/tlc"
	"github.com/tlacover/tlacover/go/internal/spec/verdict"
)

// A Choice is a value of --engine.
type Choice string

// The engines.
const (
	Both   Choice = "both"
	TLC    Choice = "tlc"
	Native Choice = "native"
	// Audit is Native, of whose states TLC checks a sample.
	Audit Choice = "audit"
)

// A Result is the graph of a model that has passed.
type Result struct {
	*verdict.Pass
	// Engines are those that found the graph, in the order of their names.
	Engines []string
	// Tree is the spec as the evaluator reads it.
	Tree []byte
	// Candidates are the tree's actions.
	Candidates []*streampb.Action
	// Audited counts the states whose steps TLC has confirmed, where it has not found the graph.
	Audited int
	// Branches is nil unless the evaluator has found the graph.
	Branches *branches.Count
}

// Check model-checks a spec. If ctx ends, its cause is the error.
func Check(ctx context.Context, sources *source.Sources, choice Choice, options tlc.Options, report *progress.Reporter) (*Result, error) {
	needsCount := options.RequiresAllBranches || len(options.Reached) > 0
	if needsCount && choice == TLC {
		return nil, errors.New(countsAlone + "--engine tlc does not run it; choose another engine, or drop those flags")
	}
	result, err := findGraph(ctx, sources, choice, options, report)
	switch {
	case err != nil || !needsCount:
		return result, err
	case result.Branches == nil:
		return nil, errors.New(countsAlone + "it cannot evaluate this model; remove what the notice above names, or drop those flags")
	}
	return result, result.Branches.Check(options.RequiresAllBranches, "the model", "Check the guards on the way there and the config's bounds")
}

const countsAlone = "only tlacover's own evaluator can check --reach and --require-all-branches (reach and require_all_branches in Bazel), and "

func findGraph(ctx context.Context, sources *source.Sources, choice Choice, options tlc.Options, report *progress.Reporter) (*Result, error) {
	own := &native{sources: sources, options: options, report: report, isAlone: choice == Native || choice == Audit, isAudited: choice == Audit, waysOn: waysOn}
	if err := sources.CheckStrings(); err != nil && !own.isAlone {
		return nil, err
	}
	ctx, refuse := context.WithCancelCause(ctx)
	defer refuse(nil)
	ownCtx, cancel := context.WithCancel(ctx)
	defer func() { cancel(); own.wait() }()
	options.IsParseOnly = own.isAlone
	options.OnParsed = func(parsed tlc.Parsed) {
		if err := own.read(parsed); err != nil {
			refuse(err)
		} else if choice != TLC {
			own.start(ownCtx)
		}
	}
	result := &Result{}
	if choice == Audit {
		options.Audit = func(auditor *tlc.Auditor) (err error) {
			// The evaluator's own error is dealt with below, unless TLC shows that the evaluator is not to be trusted.
			var failure *verdict.Failure
			if ours, ourErr := own.wait(); ourErr == nil {
				result.Audited, err = own.audit(auditor, ours, own.sample)
			} else if errors.As(ourErr, &failure) && failure.ITF != "" {
				_, err = own.auditBehaviours(ctx, auditor)
			}
			return err
		}
	}
	theirs, err := tlc.Check(ctx, sources, options, report)
	result.Pass, result.Tree, result.Candidates = theirs, own.parsed.GetJson(), own.parsed.GetCandidates()
	var failure *verdict.Failure
	switch {
	case err != nil && choice == Both && own.isStarted() && errors.As(err, &failure) && failure.IsOfSteps:
		return nil, secondOpinion(ctx, failure, err, own)
	case err != nil && choice == Audit && ctx.Err() != nil && own.isStarted():
		// The evaluator can say what keeps growing.
		_, ourErr := own.wait()
		return nil, cmp.Or(ourErr, err)
	case err != nil:
		return nil, err
	case choice == TLC:
		result.Engines = []string{string(TLC)}
		return result, nil
	}
	report.Status("evaluating")
	ours, err := own.wait()
	result.Branches = own.branches
	if own.isAlone {
		if errors.As(err, &failure) {
			failure.Reads = theirs.Reads
		}
		if errors.As(err, new(*unsupportedError)) {
			err = fmt.Errorf("%w; use --engine both or --engine tlc (engine in Bazel)", err)
		}
		if err != nil {
			return nil, err
		}
		ours.Reads = theirs.Reads
		result.Pass, result.Engines = ours, []string{string(Native)}
		return result, nil
	}
	result.Engines, err = agree(ctx, theirs, ours, err, report)
	return result, err
}

const (
	disagreement = "TLC and tlacover's own evaluator disagree, so one of them is wrong"
	noCover      = disagreement + ", and there is no cover.\n"
	waysOn       = "To go on with the one that is right, give --engine native or --engine tlc (engine in Bazel)."
)

// agree is for a model that TLC has passed. It returns the engines that found its graph.
func agree(ctx context.Context, theirs, ours *verdict.Pass, ourErr error, report *progress.Reporter) ([]string, error) {
	var failure *verdict.Failure
	switch {
	case ourErr == nil:
		report.Status("comparing the graphs")
		if difference := compare(theirs, ours); difference != "" {
			return nil, errors.New(noCover + difference + "\n\n" + waysOn)
		}
		return []string{string(Native), string(TLC)}, nil
	case ctx.Err() != nil, errors.As(ourErr, new(*machine.Error)):
		return nil, ourErr
	case errors.As(ourErr, new(*unsupportedError)):
		report.Notice(ourErr.Error() + ", so TLC alone has checked this model.")
		return []string{string(TLC)}, nil
	}
	text := noCover + "TLC finds no fault. The evaluator says:\n\n" + ourErr.Error() + "\n\n" + waysOn
	if errors.As(ourErr, &failure) {
		return nil, &verdict.Failure{Text: text, ITF: failure.ITF}
	}
	return nil, errors.New(text)
}

// secondOpinion is for a model that TLC has failed. Where both fail it, TLC's words stand.
func secondOpinion(ctx context.Context, failure *verdict.Failure, err error, own *native) error {
	own.report.Status("evaluating")
	ours, ourErr := own.wait()
	var ourFailure *verdict.Failure
	opinion := "The evaluator finds no fault."
	switch {
	case errors.As(ourErr, &ourFailure) && ourFailure.IsViolation != failure.IsViolation && ctx.Err() == nil:
		failure.Text += "\n\ntlacover's own evaluator fails the model in another way, which --engine native shows."
		return err
	case ourErr != nil, len(ours.Graph.Target) == 0:
		return err
	case !failure.IsViolation && len(own.sources.Config.Properties) > 0:
		opinion = "The evaluator finds no fault, but it does not look into temporal properties."
	}
	return &verdict.Failure{Text: noCover + opinion + " TLC says:\n\n" + failure.Text + "\n\n" + waysOn, ITF: failure.ITF}
}
