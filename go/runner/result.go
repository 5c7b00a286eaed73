package runner

import (
	"fmt"
	"strings"

	"github.com/tlacover/tlacover/go/internal/progress"
	"github.com/tlacover/tlacover/go/internal/replay/covering"
	"github.com/tlacover/tlacover/go/internal/replay/report"
)

// A Result tells what was replayed without a mismatch.
type Result struct {
	// Edges counts distinct edges, of the TotalEdges that the model has. Both are 0 for a [Trace].
	Edges, TotalEdges int64
	Paths, Steps      int64
	// SharedSteps are those of Steps that a clone of the driver had already taken.
	SharedSteps int64
	// Refusals counts the distinct ones that [Refuses] added.
	Refusals int64
	// NeverChosen counts the edges whose step the code took under [FollowChoices], always with another outcome.
	NeverChosen int64
	// Omitted are the variables that were not compared, by choice or because of a VIEW.
	Omitted []Variable

	// notes tell what the options added, and how the steps that were replayed differ from a trace's own.
	notes []string
}

func resultOf(t covering.Tally) Result {
	r := Result{t.Edges, t.TotalEdges, t.Paths, t.Steps, t.SharedSteps, t.Refusals, t.NeverChosen, nil, t.Notes}
	for _, name := range t.Omitted {
		r.Omitted = append(r.Omitted, Variable(name))
	}
	return r
}

// String sums the result up.
func (r Result) String() string {
	steps := progress.Count(r.Steps, "step")
	text := fmt.Sprintf("replayed %d of %s in %s and %s", r.Edges, progress.Count(r.TotalEdges, "edge"), progress.Count(r.Paths, "path"), steps)
	if r.TotalEdges == 0 {
		text = fmt.Sprintf("replayed one trace of %s, not the cover", steps)
	}
	if r.SharedSteps > 0 {
		text += fmt.Sprintf(", of which clones spared %d", r.SharedSteps)
	}
	for _, note := range r.notes {
		text += "; " + note
	}
	if len(r.Omitted) > 0 {
		text += "; not compared: " + strings.Trim(fmt.Sprint(r.Omitted), "[]")
	}
	return text
}

// A Failure is a step at which the driver did not match the spec, returned an
// error, panicked or hung. It describes the shortest trace that was found to show it.
type Failure struct {
	// Path is the index, from 0, of the cover's path that failed first. It is 0 for a [Trace], and under [FollowChoices].
	Path int64
	// Step is the last of the reported trace, and counts from 1. Step 0 is Reset.
	Step int
	// Action is the step's label, such as Place(2), or "Reset", or "TearDown" under [Synctest].
	Action string
	// Differences name each field that differs, if the states or the results do.
	Differences []string

	text  string
	cause error
}

func failureOf(r *report.Report) *Failure {
	return &Failure{r.Path, r.Step, r.Action, r.Differences, r.Error(), r.Unwrap()}
}

// Error returns the whole report, with the steps that led to the failure.
func (f *Failure) Error() string { return f.text }

// Unwrap returns the driver's error, if it gave one.
func (f *Failure) Unwrap() error { return f.cause }
