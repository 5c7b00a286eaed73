package runner

import (
	"fmt"
	"strings"

	"github.com/tlacover/tlacover/go/internal/model/notation"
)

const (
	maxShownWalks       = 3
	maxShownSteps       = 40
	maxShownDifferences = 20
)

// A Failure is a step at which the driver did not match the spec, returned an
// error, panicked or hung. It describes the shortest trace that was found to show it.
type Failure struct {
	// Path is the index, from 0, of the cover's path that failed first. It is 0 for a [Trace].
	Path int64
	// Step is the last of the reported trace, and counts from 1. Step 0 is Reset.
	Step int
	// Action is the step's label, such as Place(2), or "Reset".
	Action string
	// Differences name each field that differs, if the states do.
	Differences []string

	subject *subject
	finding finding
	report  string
	// steps is the value of -tlacover.steps that repeats the failure, or "".
	steps string
}

// Error returns the whole report, with the steps that led to the failure.
func (f *Failure) Error() string { return f.report }

// Unwrap returns the driver's error, if it gave one.
func (f *Failure) Unwrap() error { return f.finding.cause }

func (s *subject) action(f *fault) string {
	if edges := f.walk.Edges; len(edges) > 0 {
		return notation.Label(s.graph, s.model.Schema, edges[len(edges)-1])
	}
	return "Reset"
}

// headline describes a fault in one line.
func (s *subject) headline(f *fault) string {
	cause, _, _ := strings.Cut(f.cause.Error(), "\n")
	return fmt.Sprintf("step %d, %s: %s", len(f.walk.Edges), s.action(f), cause)
}

func (s *subject) failure(found finding) *Failure {
	g, types, walk := s.graph, s.model.Schema, found.walk
	f := &Failure{Step: len(walk.Edges), Action: s.action(found.fault), subject: s, finding: found, steps: s.steps}
	want := g.State(notation.StateAfter(g, walk.Start, walk.Edges))
	for i, got := range found.actual {
		if !s.isOmitted[i] {
			f.Differences = append(f.Differences, notation.Diff(types.Variables[i].Name, g.Values.Value(want[i]), got)...)
		}
	}

	var report strings.Builder
	fmt.Fprintf(&report, "%s\n%s\n%s\n", s.headline(found.fault), f.details(), found.explanation)
	hidden := max(0, len(found.walks)-maxShownWalks)
	if hidden > 0 {
		fmt.Fprintf(&report, "     (%d more paths come first)\n", hidden)
	}
	for i, walk := range found.walks[hidden:] {
		if i+hidden > 0 {
			report.WriteString("     Then Reset, on the same driver:\n")
		}
		report.WriteString(notation.Trace(g, types, walk.Start, walk.Edges, maxShownSteps))
	}
	f.report = report.String()
	return f
}

// details returns the lines that follow the headline.
func (f *Failure) details() string {
	s, cause, walk := f.subject, f.finding.cause, f.finding.walk
	var text strings.Builder
	if _, rest, _ := strings.Cut(cause.Error(), "\n"); rest != "" {
		text.WriteString(rest + "\n")
	}
	for _, difference := range f.Differences[:min(len(f.Differences), maxShownDifferences)] {
		fmt.Fprintf(&text, "  %s\n", difference)
	}
	if more := len(f.Differences) - maxShownDifferences; more > 0 {
		fmt.Fprintf(&text, "  and %d more\n", more)
	}
	if cause == errMismatch && len(f.Differences) == 0 {
		text.WriteString("  A value has the wrong Go form: None inside a valid Optional, say, or the wrong variant of a union.\n")
	}
	if last := f.Step - 1; last >= 0 && s.steered == nil &&
		s.isAmbiguous(notation.StateAfter(s.graph, walk.Start, walk.Edges[:last]), walk.Edges[last]) {
		text.WriteString("  This label has several targets here. A driver learns which one through Steer(target State).\n")
	}
	if len(s.omitted) > 0 {
		fmt.Fprintf(&text, "  Not compared: %s\n", strings.Trim(fmt.Sprint(s.omitted), "[]"))
	}
	return text.String()
}
