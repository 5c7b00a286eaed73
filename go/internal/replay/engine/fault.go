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
)

// A Fault is where a driver stopped, and why.
type Fault struct {
	Cause error
	// History has the cover's chunks that the driver had begun, and Chunk is the last of them, or -1.
	History []int
	Chunk   int
	// Position counts the walks before this one, in its chunk or trace.
	Position int
	// Walk ends with the step that failed. Without IsOnWalk, no step did.
	Walk              cover.Path
	IsOnWalk, IsClone bool
	// Actual is the driver's state, if that is what is wrong.
	Actual []tla.Value

	hasDriver bool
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
	return f != nil && f.Chunk == other.Chunk && f.Position == other.Position && len(f.Walk.Edges) == len(other.Walk.Edges)
}

// Action returns the label of the step that failed.
func (s *Subject) Action(f *Fault) string {
	if edges := f.Walk.Edges; len(edges) > 0 {
		return notation.Label(s.Graph, s.Model.Schema, edges[len(edges)-1])
	}
	return "Reset"
}

// Headline describes a fault in one line.
func (s *Subject) Headline(f *Fault) string {
	cause, _, _ := strings.Cut(f.Cause.Error(), "\n")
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
