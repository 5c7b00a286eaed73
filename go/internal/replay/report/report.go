// Package report tells the user of a failure: as text, as a command that repeats it, as a trace and as a page.
package report

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/internal/model/notation"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/internal/replay/blame"
	"github.com/tlacover/tlacover/go/internal/replay/driver"
	"github.com/tlacover/tlacover/go/internal/replay/report/page"
	"github.com/tlacover/tlacover/go/internal/replay/walk"
	"github.com/tlacover/tlacover/go/tla"
)

const (
	maxShownTraces      = 3
	maxShownSteps       = 40
	maxShownDifferences = 20
	maxDifferenceWidth  = 1000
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

	cause error
	text  string
	page  page.Failure
}

// Error returns the whole report, with the steps that led to the failure.
func (r *Report) Error() string { return r.text }

// Unwrap returns the driver's error, if it gave one.
func (r *Report) Unwrap() error { return r.cause }

// New describes a finding.
func New(s *walk.Subject, found blame.Finding) *Report {
	r := &Report{Step: found.Trace.Len(), Action: s.Action(found.Fault), cause: found.Cause}
	printer := trace.Printer{Meta: s.Meta, Brief: s.Brief(found.Trace[max(0, found.Trace.Len()-maxShownSteps):])}
	call := s.Invocation(found.Trace.Last())
	call.Result = tla.Value{}
	r.page = page.Failure{
		Headline: strings.Replace(s.Headline(found.Fault), call.String(), printer.Brief.Label(call, trace.LabelWidth), 1), Explanation: found.Explanation, Meta: s.Meta, Traces: found.Traces(), Actual: found.Actual, Omitted: s.IsOmitted,
		StateMatches: found.IsAtEnd || errors.Is(found.Cause, driver.ErrInvariant) || found.IsOfSpec(),
	}
	if model, ok := s.Model.(walk.GraphModel); ok {
		r.page.Graph = model.Graph
	}
	last := found.Trace.Last()
	var likenesses []string
	compare := func(name string, want values.Ref, got tla.Value) {
		r.Differences = append(r.Differences, notation.Diff(name, s.Values.Value(want), got)...)
		likenesses = append(likenesses, notation.Likenesses(name, s.Values.Value(want), got)...)
	}
	if found.Cause == walk.ErrWrongResult {
		r.page.Result = &found.Result
		compare(s.Schema.ResultName(), last.Label.Result(), found.Result)
	}
	for i, got := range found.Actual {
		if !s.IsOmitted[i] && r.page.Result == nil {
			compare(s.Schema.Variables[i].Name, last.State[i], got)
		}
	}
	r.page.Details = r.details(s, found.Fault, slices.Concat(likenesses, r.Differences))
	printer.Differences = r.Differences
	// A fault of the spec may lie in any variable.
	if !found.IsOfSpec() {
		printer.IsFolded = s.IsOmitted
	}

	var text strings.Builder
	fmt.Fprintf(&text, "%s\n%s\n%s\n", r.page.Headline, r.page.Details, found.Explanation)
	hidden := max(0, len(r.page.Traces)-maxShownTraces)
	if hidden == 1 {
		text.WriteString("     (1 more path comes first)\n")
	} else if hidden > 1 {
		fmt.Fprintf(&text, "     (%d more paths come first)\n", hidden)
	}
	for i, t := range r.page.Traces[hidden:] {
		if i+hidden > 0 {
			text.WriteString("     Then Reset, on the same driver:\n")
		}
		text.WriteString(printer.Format(t, maxShownSteps))
	}
	r.text = text.String()
	return r
}

// details returns the lines that follow the headline.
func (r *Report) details(s *walk.Subject, f *walk.Fault, differences []string) string {
	var text strings.Builder
	if _, rest, _ := strings.Cut(f.Cause.Error(), "\n"); rest != "" {
		text.WriteString(rest + "\n")
	}
	for _, difference := range differences[:min(len(differences), maxShownDifferences)] {
		fmt.Fprintf(&text, "  %s\n", notation.Cut(difference, maxDifferenceWidth))
	}
	if more := len(differences) - maxShownDifferences; more > 0 {
		fmt.Fprintf(&text, "  and %d more\n", more)
	}
	differs := f.IsOfState() || f.Cause == walk.ErrWrongResult
	if differs && len(r.Differences) == 0 {
		text.WriteString("  The values are equal, but one has the wrong Go type. Look for None inside a valid Optional, or for the wrong variant of a union.\n")
	}
	// A file may mark a step as ambiguous just in case, so only a graph is believed.
	switch {
	case !differs || r.page.Graph == nil || !f.Trace.Last().IsAmbiguous:
	case s.FollowsChoices:
		text.WriteString("  The spec allows several outcomes here, and none fits. The trace shows one of them.\n")
	default:
		text.WriteString("  This label has several targets here. A driver learns which one through Steer(target State).\n" +
			"  If the code chooses for itself, give runner.FollowChoices().\n")
	}
	if len(s.Omitted) > 0 {
		fmt.Fprintf(&text, "  Not compared: %s\n", strings.Join(s.Omitted, " "))
	}
	return text.String()
}
