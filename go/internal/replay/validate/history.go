package validate

import (
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/machine"
	"github.com/tlacover/tlacover/go/internal/model/graph"
)

// A history sums up a behaviour, whose early steps are long forgotten when it is accepted. Nodes share it, so it never changes.
type history struct {
	coverage              machine.Coverage
	internal, environment int64
}

// extended returns a history with what cover adds, and with one more step if the role is an unobserved one.
func (s *search) extended(h *history, role graph.Role, cover func(machine.Coverage)) *history {
	s.covered = append(s.covered[:0], h.coverage...)
	cover(s.covered)
	isMore := !slices.Equal(s.covered, h.coverage)
	if !isMore && role == graph.Called {
		return h
	}
	longer := *h
	if isMore {
		longer.coverage = slices.Clone(s.covered)
	}
	switch role {
	case graph.Internal:
		longer.internal++
	case graph.Environment:
		longer.environment++
	}
	return &longer
}
