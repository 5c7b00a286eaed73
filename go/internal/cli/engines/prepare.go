package engines

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/tlacover/tlacover/go/internal/eval/steps"
	"github.com/tlacover/tlacover/go/internal/format/prepared"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/internal/progress"
	"github.com/tlacover/tlacover/go/internal/spec/results"
	"github.com/tlacover/tlacover/go/internal/spec/source"
	"github.com/tlacover/tlacover/go/internal/spec/stream"
	"github.com/tlacover/tlacover/go/internal/spec/streampb"
	"github.com/tlacover/tlacover/go/internal/spec/tlc"
	"github.com/tlacover/tlacover/go/internal/spec/typing"
	"github.com/tlacover/tlacover/go/internal/spec/verdict"
)

// Prepare parses a spec for the evaluator, and checks no more than its assumptions. Types that it does not declare come from its text and a sample.
// Unless the choice is Native, TLC audits the evaluator on some random behaviours.
func Prepare(ctx context.Context, sources *source.Sources, choice Choice, options tlc.Options, report *progress.Reporter) (*prepared.Spec, verdict.Reads, error) {
	n := &native{sources: sources, options: options, report: report}
	n.waysOn = "If the evaluator is right, give --engine native (engine in Bazel). If TLC is, please report it, and write that part of the spec in another way."
	var file *prepared.Spec
	options.IsParseOnly, options.OnParsed = true, func(parsed tlc.Parsed) { n.parsed = parsed }
	options.Audit = func(auditor *tlc.Auditor) (err error) {
		if file, err = n.prepare(ctx); err == nil && choice != Native {
			file.Audited, err = n.auditBehaviours(ctx, auditor)
		}
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		return err
	}
	parsed, err := tlc.Check(ctx, sources, options, report)
	if err != nil {
		return nil, verdict.Reads{}, err
	}
	if clause, line := sources.Config.AtEnd(); line > 0 {
		report.Notice(sources.Config.Place(line) + ": " + clause + " is for TLC, and is not checked here.")
	}
	return file, parsed.Reads, nil
}

func (n *native) prepare(ctx context.Context) (*prepared.Spec, error) {
	n.report.Status("choosing types")
	if err := n.read(n.parsed); err != nil {
		return nil, err
	}
	file := &prepared.Spec{
		Module: n.sources.Module, Listed: n.options.Actions, Hidden: n.parsed.Declared.GetHidden(), Tree: n.parsed.GetJson(),
		Constants: map[string]string{}, Sources: map[string]prepared.Source{},
	}
	for module, path := range n.sources.Paths {
		file.Sources[module] = prepared.Source{Path: path, Text: string(n.sources.Files[module+".tla"])}
	}
	var stop atomic.Bool
	defer context.AfterFunc(ctx, func() { stop.Store(true) })()
	stepper, err := (&steps.Spec{Spec: file, Tree: n.tree}).NewStepper(&stop)
	if err != nil {
		return nil, err
	}
	sample, err := stepper.Sample()
	if err != nil {
		return nil, err
	}
	return file, n.chooseTypes(file, sample)
}

func (n *native) chooseTypes(file *prepared.Spec, sample *steps.Sample) error {
	declared, candidates := n.parsed.Declared, n.parsed.GetCandidates()
	constants, err := stream.CompleteConstants(declared, sample.Values, slices.Clone(sample.Constants))
	if err != nil {
		return err
	}
	for i, r := range sample.Constants {
		if r == values.Absent {
			file.Constants[declared.GetConstants()[i].GetName()] = sample.Values.Value(constants[i]).String()
		}
	}
	// An action counts if reading Next has foreseen it, or if it has a step.
	for index, foreseen := range n.parsed.GetActions() {
		if foreseen.GetName() != "" || slices.ContainsFunc(sample.Labels, func(l graph.Label) bool { return l.Action == index }) {
			file.Actions = append(file.Actions, index)
		}
	}
	slices.SortStableFunc(file.Actions, func(a, b int) int { return stream.CompareActions(candidates[a], candidates[b]) })
	var actions []*streampb.Action
	for _, index := range file.Actions {
		actions = append(actions, candidates[index])
	}
	g := &graph.Graph{
		Values: sample.Values.Table, Width: len(declared.GetVariables()), Constants: constants,
		Variables: slices.Concat(sample.States...), Labels: sample.Labels,
	}
	for i := range g.Labels {
		g.Labels[i].Action = slices.Index(file.Actions, g.Labels[i].Action)
	}
	written := readTypes(n.tree, declared, actions, n.options.Result, n.report)
	file.Schema, err = typing.Resolve(g, declared, actions, written)
	if err != nil || n.options.Result == "" {
		return err
	}
	column := slices.IndexFunc(file.Schema.Variables, func(f schema.Field) bool { return f.Name == n.options.Result })
	for i, target := range sample.Targets {
		g.Labels[i].Parameters = append(g.Labels[i].Parameters, sample.States[target][column])
	}
	file.ResultType = file.Schema.Variables[column].Type
	results.Retype(file.Schema, column, g)
	for i := 0; written != nil && i < len(written.Results); i++ {
		result := file.Schema.Actions[i].Result()
		result.Type = typing.WidenResult(result.Type, file.ResultType, written.Results[i])
	}
	return nil
}
