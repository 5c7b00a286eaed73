package runner

import (
	"fmt"
	"strings"

	"github.com/tlacover/tlacover/go/internal/notation"
)

const (
	maxShownSteps       = 40
	maxShownDifferences = 20
)

// A Failure is a step at which the driver did not match the spec, returned an error or panicked.
type Failure struct {
	// Path is the path's index in the cover, from 0.
	Path int64
	// Step counts from 1. Step 0 is Reset.
	Step int
	// Action is the step's label, such as Place(2), or "Reset".
	Action string
	// Differences name each field that differs, if the states do.
	Differences []string

	cause  error
	report string
}

// Error returns the whole report, with the steps that led to the failure.
func (f *Failure) Error() string { return f.report }

// Unwrap returns the driver's error, if it gave one.
func (f *Failure) Unwrap() error { return f.cause }

// failure describes what went wrong where the worker stands.
func (w *worker) failure(cause error) error {
	if w.machine == nil {
		return fmt.Errorf("making a driver: %w", cause)
	}
	f := &Failure{Path: w.pathInChunk, Step: w.step, Action: "Reset", cause: cause}
	for _, chunk := range w.file.Chunks[:w.chunk] {
		f.Path += chunk.Paths
	}
	g, s := w.graph, w.file.Schema
	edges, state := w.path.Edges[:w.step], w.path.Start
	if w.step > 0 {
		f.Action, state = notation.Label(g, s, edges[w.step-1]), g.Target[edges[w.step-1]]
	}
	if cause == errMismatch || cause == errBadClone {
		for i, got := range w.machine.Actual() {
			if !w.isOmitted[i] {
				f.Differences = append(f.Differences, notation.Diff(s.Variables[i].Name, g.Values.Value(g.State(state)[i]), got)...)
			}
		}
	}

	var report strings.Builder
	fmt.Fprintf(&report, "path %d, step %d, %s: %v\n", f.Path, f.Step, f.Action, cause)
	for _, difference := range f.Differences[:min(len(f.Differences), maxShownDifferences)] {
		fmt.Fprintf(&report, "  %s\n", difference)
	}
	if more := len(f.Differences) - maxShownDifferences; more > 0 {
		fmt.Fprintf(&report, "  and %d more\n", more)
	}
	if cause == errMismatch && len(f.Differences) == 0 {
		report.WriteString("  A value has the wrong Go form: None inside a valid Optional, say, or the wrong variant of a union.\n")
	}
	if w.step > 0 && g.IsAmbiguous(notation.StateAfter(g, w.path.Start, edges[:w.step-1]), edges[w.step-1]) {
		report.WriteString("  This label has several targets here. A driver learns which one through Steer(target State).\n")
	}
	if len(w.omitted) > 0 {
		fmt.Fprintf(&report, "  Not compared: %s\n", strings.Trim(fmt.Sprint(w.omitted), "[]"))
	}
	report.WriteString("\nThe spec's steps:\n" + notation.Trace(g, s, w.path.Start, edges, maxShownSteps))
	f.report = report.String()
	return f
}

// driverFrames cuts a stack down to the calls between the panic and the runner.
func driverFrames(stack []byte) string {
	text := string(stack)
	if _, after, found := strings.Cut(text, "\npanic("); found {
		if lines := strings.SplitN(after, "\n", 3); len(lines) == 3 {
			text = lines[2]
		}
	}
	text, _, _ = strings.Cut(text, "\ngithub.com/tlacover/tlacover/go/runner.(*worker)")
	return text
}
