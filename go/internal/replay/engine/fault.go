package engine

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/model/notation"
	"github.com/tlacover/tlacover/go/tla"
)

// The causes of a fault that are not the driver's own error.
var (
	ErrMismatch = errors.New("the state differs from the spec's")
	ErrBadClone = errors.New("the state was right, but a clone made here is not; Clone must copy all that a step can change")
	ErrHung     = errors.New("the step hangs")

	ErrWrongResult = errors.New("the result differs from the spec's")
	ErrInvariant   = errors.New("an invariant of the driver is violated")
	errNotRefused  = errors.New("the spec forbids this step here, but the driver took it; it must return runner.ErrRefused")
	errRefusalActs = errors.New("the step was refused, but the state has changed")
)

// ErrRefused is runner.ErrRefused.
var ErrRefused = errors.New("the step is refused")

// IsOfState reports whether a cause is a state that differs.
func IsOfState(cause error) bool {
	return cause == ErrMismatch || cause == ErrBadClone || cause == errRefusalActs
}

// A Fault is where a driver stopped, and why.
type Fault struct {
	Cause error
	// history has the session's pieces that the driver had begun, and piece is the last of them, or -1.
	history []int
	piece   int
	// Position counts the walks before this one, in its chunk or trace.
	Position int
	// Walk ends with the step that failed. Without IsOnWalk, no step did.
	Walk              cover.Path
	IsOnWalk, IsClone bool
	// IsAtEnd is set if the walk has passed, and the driver's end has not.
	IsAtEnd bool
	// Actual is the driver's state, and Result what it returned, if that is what is wrong.
	Actual []tla.Value
	Result tla.Value

	hasDriver bool
	// isDetour is set if the Walk is not the start of the cover's path. It then comes after the previous one, if that is known.
	isDetour bool
	previous []cover.Path
}

// AsError is for a fault that is on no walk.
func (f *Fault) AsError() error {
	if !f.hasDriver {
		return fmt.Errorf("making a driver: %w", f.Cause)
	}
	return f.Cause
}

// IsAt reports whether there is a fault, and at the same step as the other.
func (f *Fault) IsAt(other *Fault) bool {
	return f != nil && f.piece == other.piece && f.IsAtEnd == other.IsAtEnd && f.Position == other.Position && len(f.Walk.Edges) == len(other.Walk.Edges)
}

// Action returns the label of the step that failed.
func (s *Subject) Action(f *Fault) string {
	if f.IsAtEnd {
		return "TearDown"
	}
	if edges := f.Walk.Edges; len(edges) > 0 {
		return notation.Call(s.Graph.Values, s.Model.Schema, s.Graph.Label(edges[len(edges)-1]))
	}
	return "Reset"
}

// Headline describes a fault in one line.
func (s *Subject) Headline(f *Fault) string {
	cause, _, _ := strings.Cut(f.Cause.Error(), "\n")
	if f.IsAtEnd {
		return fmt.Sprintf("after step %d, TearDown: %s", len(f.Walk.Edges), cause)
	}
	return fmt.Sprintf("step %d, %s: %s", len(f.Walk.Edges), s.Action(f), cause)
}

// UpTo returns the walks of an attempt as far as its fault.
func UpTo(walks []cover.Path, f *Fault) []cover.Path {
	return append(slices.Clone(walks[:f.Position]), f.Walk)
}

// CountSteps adds up the lengths of walks.
func CountSteps(walks []cover.Path) (steps int) {
	for _, walk := range walks {
		steps += len(walk.Edges)
	}
	return steps
}
