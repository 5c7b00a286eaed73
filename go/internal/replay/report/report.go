// Package report tells the user of a failure: as text, as a command that repeats it, as a trace and as a page.
package report

import (
	"errors"
	"fmt"
	"strings"

	"github.com/tlacover/tlacover/go/internal/eval/steps"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/notation"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/replay/blame"
	"github.com/tlacover/tlacover/go/internal/replay/engine"
	"github.com/tlacover/tlacover/go/internal/replay/page"
)

const (
	maxShownWalks       = 3
	maxShownSteps       = 40
	maxShownDifferences = 20
)

// A Report is a failure, ready to be shown. Its first fields are those of runner.Failure.
type Report struct {
	Path        int64
	Step        int
	Action      string
	Differences []string
	// Flags make the test replay only this failure. With IsWholeTest, no flag can.
	Flags       []string
	IsWholeTest bool

	subject *engine.Subject
	finding blame.Finding
	text    string
	page    page.Failure
}

// Error returns the whole report, with the steps that led to the failure.
func (r *Report) Error() string { return r.text }

// Unwrap returns the driver's error, if it gave one.
func (r *Report) Unwrap() error { return r.finding.Cause }

// New describes a finding.
func New(s *engine.Subject, found blame.Finding) *Report {
	g, types, walk := s.Graph, s.Model.Schema, found.Walk
	r := &Report{Step: len(walk.Edges), Action: s.Action(found.Fault), subject: s, finding: found}
	want := g.State(g.StateAfter(walk.Start, walk.Edges))
	for i, got := range found.Actual {
		if !s.IsOmitted[i] {
			r.Differences = append(r.Differences, notation.Diff(types.Variables[i].Name, g.Values.Value(want[i]), got)...)
		}
	}
	if found.Cause == engine.ErrWrongResult {
		r.Differences = notation.Diff(types.ResultName(), g.Values.Value(g.Label(walk.Edges[r.Step-1]).Result()), found.Result)
	}

	r.page = page.Failure{
		Meta: s.Model.Meta(g), Headline: s.Headline(found.Fault), Details: r.details(), Explanation: found.Explanation, Actual: found.Actual, Omitted: s.IsOmitted,
		StateMatches: found.IsAtEnd || errors.Is(found.Cause, engine.ErrInvariant) || errors.Is(found.Cause, steps.ErrSpec),
	}
	if found.Cause == engine.ErrWrongResult {
		r.page.Result = &found.Result
	}
	if s.Steered == nil {
		r.page.Graph = g
	}
	for _, walk := range found.Walks {
		t := trace.Of(g, walk)
		for i, edge := range walk.Edges {
			t[i+1].IsAmbiguous = !t[i+1].IsRefusal && s.IsAmbiguous(t[i].StateID, edge)
		}
		r.page.Traces = append(r.page.Traces, t)
	}

	var report strings.Builder
	fmt.Fprintf(&report, "%s\n%s\n%s\n", s.Headline(found.Fault), r.details(), found.Explanation)
	hidden := max(0, len(found.Walks)-maxShownWalks)
	if hidden == 1 {
		report.WriteString("     (1 more path comes first)\n")
	} else if hidden > 1 {
		fmt.Fprintf(&report, "     (%d more paths come first)\n", hidden)
	}
	for i, t := range r.page.Traces[hidden:] {
		if i+hidden > 0 {
			report.WriteString("     Then Reset, on the same driver:\n")
		}
		report.WriteString(r.page.Format(t, maxShownSteps))
	}
	r.text = report.String()
	return r
}

// details returns the lines that follow the headline.
func (r *Report) details() string {
	s, cause := r.subject, r.finding.Cause
	var text strings.Builder
	if _, rest, _ := strings.Cut(cause.Error(), "\n"); rest != "" {
		text.WriteString(rest + "\n")
	}
	for _, difference := range r.Differences[:min(len(r.Differences), maxShownDifferences)] {
		fmt.Fprintf(&text, "  %s\n", difference)
	}
	if more := len(r.Differences) - maxShownDifferences; more > 0 {
		fmt.Fprintf(&text, "  and %d more\n", more)
	}
	if engine.IsOfState(cause) || cause == engine.ErrWrongResult {
		if len(r.Differences) == 0 {
			text.WriteString("  A value has the wrong Go form: None inside a valid Optional, say, or the wrong variant of a union.\n")
		}
		text.WriteString(r.otherOutcomes())
	}
	if len(s.Omitted) > 0 {
		fmt.Fprintf(&text, "  Not compared: %s\n", strings.Trim(fmt.Sprint(s.Omitted), "[]"))
	}
	return text.String()
}

func (r *Report) otherOutcomes() string {
	s, walk, last := r.subject, r.finding.Walk, r.Step-1
	switch {
	case last < 0 || s.Steered != nil || graph.IsRefusal(walk.Edges[last]),
		!s.IsAmbiguous(s.Graph.StateAfter(walk.Start, walk.Edges[:last]), walk.Edges[last]):
		return ""
	case s.FollowsChoices:
		return "  The spec allows several outcomes here, and none fits. The trace shows one of them.\n"
	}
	return "  This label has several targets here. A driver learns which one through Steer(target State).\n" +
		"  If the code chooses for itself, give runner.FollowChoices().\n"
}
