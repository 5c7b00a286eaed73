package engines

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/tlacover/tlacover/go/internal/eval"
	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/machine"
	"github.com/tlacover/tlacover/go/internal/eval/tree"
	"github.com/tlacover/tlacover/go/internal/spec/stream"
	"github.com/tlacover/tlacover/go/internal/spec/verdict"
)

// An unsupportedError is a construct that the evaluator leaves to TLC. Its place may be empty.
type unsupportedError struct{ place, what string }

func (e *unsupportedError) Error() string {
	return strings.TrimPrefix(e.place+": tlacover's own evaluator does not support "+e.what, ": ")
}

func (n *native) cite(place tree.Place) string {
	if place.Line == 0 {
		return ""
	}
	return fmt.Sprintf("%s:%d:%d", cmp.Or(n.sources.Paths[place.Module], place.Module+".tla"), place.Line, place.Column)
}

// describe words a failure, without its trace.
func (n *native) describe(f *eval.Failure) string {
	switch f.Kind {
	case eval.Invariant:
		return "Invariant " + f.Name + " is violated."
	case eval.InitialProperty:
		return "Property " + f.Name + " is violated by the initial state."
	case eval.StepProperty:
		return "Action property " + f.Name + " is violated."
	case eval.Deadlock:
		return verdict.Deadlock(n.sources.Config.Path)
	case eval.FalseAssumption:
		return "Assumption " + n.cite(f.Place) + " is false."
	case eval.MergingView:
		return "the VIEW " + f.Name + " is not a tuple of variables, and merges the last state here with a different one. " +
			"No program can follow such an edge. Make the view a tuple of whole variables, or remove it."
	}
	if f.Cause.Kind == machine.Unsupported {
		return (&unsupportedError{n.cite(f.Cause.Place), f.Cause.Message}).Error()
	}
	return f.Cause.Describe(n.cite)
}

// explain turns the evaluator's failure into a verdict, with its trace.
func (n *native) explain(f *eval.Failure) error {
	failure := &verdict.Failure{Text: n.describe(f), IsViolation: f.Kind < eval.FalseAssumption, IsOfSteps: true}
	switch {
	case f.Cause == nil:
	case f.Cause.Kind == machine.Internal:
		return f.Cause
	case f.Cause.Kind == machine.Unsupported:
		return &unsupportedError{n.cite(f.Cause.Place), f.Cause.Message}
	case f.Cause.Message == heap.ErrFull.Error():
		return &unsupportedError{"", "more than 4 GiB of values"}
	default:
		failure.IsViolation = f.Cause.Kind == machine.Assertion
	}
	if f.Trace == nil {
		return failure
	}
	trace, err := stream.AdoptWalk(n.parsed.Declared, n.parsed.GetCandidates(), f.Trace)
	if err != nil {
		return fmt.Errorf("%s\n\nThe trace cannot be shown: %w", failure.Text, err)
	}
	return failure.With(trace, n.sources.Module, n.parsed.Declared)
}
