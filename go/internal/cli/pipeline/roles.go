package pipeline

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/internal/cli/engines"
	"github.com/tlacover/tlacover/go/internal/eval/steps"
	"github.com/tlacover/tlacover/go/internal/eval/tree"
	"github.com/tlacover/tlacover/go/internal/format/coverfile"
	"github.com/tlacover/tlacover/go/internal/format/prepared"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/progress"
	"github.com/tlacover/tlacover/go/internal/spec/stream"
	"github.com/tlacover/tlacover/go/internal/spec/streampb"
)

// markEdges gives each edge of a model its role.
func (l *Loaded) markEdges(ctx context.Context, m *Model, found *engines.Result, report *progress.Reporter) error {
	if len(l.Internal)+len(l.Environment) == 0 {
		return nil
	}
	report.Status("finding the steps that are no calls")
	file := &prepared.Spec{Module: m.Module, Schema: m.Schema, Hidden: m.Hidden, Tree: m.Tree, Listed: l.Actions, Sources: map[string]prepared.Source{}}
	for _, action := range found.Actions {
		file.Actions = append(file.Actions, slices.IndexFunc(found.Candidates, func(a *streampb.Action) bool { return stream.CompareActions(a, action) == 0 }))
	}
	for module, path := range l.sources.Paths {
		file.Sources[module] = prepared.Source{Path: path}
	}
	spec, err := steps.Open(file)
	if err = errors.Join(err, markActions(file)); err != nil {
		return err
	}
	if spec.HasInternalSteps() && len(spec.Tree.Constraints)+len(spec.Tree.ActionConstraints) > 0 {
		m.Unbounded = &coverfile.Unbounded{Actions: file.Actions, Listed: file.Listed}
	}
	m.Graph.Roles, err = spec.RolesOf(ctx, m.Graph, m.Unbounded != nil)
	if err != nil {
		return err
	}
	return takeMethods(m.Graph, m.Schema, report)
}

// takeMethods leaves none to an action that fires, and is never called.
func takeMethods(g *graph.Graph, s *schema.Schema, report *progress.Reporter) error {
	fires, isCalled := make([]bool, len(s.Actions)), make([]bool, len(s.Actions))
	for number, isCall := range g.CalledLabels() {
		action := g.Labels[number].Action
		fires[action], isCalled[action] = true, isCalled[action] || isCall
	}
	for i := range s.Actions {
		s.Actions[i].HasNoMethod = !isCalled[i] && (fires[i] || s.Actions[i].HasNoMethod)
	}
	for role, flag := range map[graph.Role][]string{graph.Internal: s.Internal, graph.Environment: s.Environment} {
		if flag != nil && !slices.Contains(g.Roles, role) {
			report.Notice(fmt.Sprintf("no step of this model is one of %s.", strings.Join(flag, " or ")))
		}
	}
	if !slices.Contains(isCalled, true) {
		return errors.New("every step is internal or the environment's, so the driver would never be called; leave some out of --internal and --environment")
	}
	return nil
}

// markActions notes --internal and --environment in a schema, and takes the method from each action that they mark wholly.
func markActions(spec *prepared.Spec) error {
	t, err := tree.Parse(spec.Tree)
	if err != nil {
		return err
	}
	marks := slices.Concat(t.Internal, t.Environment)
	if len(marks) == 0 {
		return nil
	}
	spec.Schema.Internal, spec.Schema.Environment = namesOf(t.Internal), namesOf(t.Environment)
	for i, index := range spec.Actions {
		spec.Schema.Actions[i].HasNoMethod = t.IsWhollyMarked(t.Actions[index], marks, spec.Actions)
	}
	return nil
}

func namesOf(marks []tree.Mark) (names []string) {
	for _, mark := range marks {
		names = append(names, mark.Name)
	}
	return names
}
