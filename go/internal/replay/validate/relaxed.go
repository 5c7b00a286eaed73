package validate

import (
	"errors"

	"github.com/tlacover/tlacover/go/internal/eval/steps"
	"github.com/tlacover/tlacover/go/internal/format/events"
)

// maxRelaxedWork bounds the nodes that isHopeless expands.
const maxRelaxedWork = 50_000

// aside returns a search with a frontier of its own, whose findings leave this one as it is. It never renews the store.
func (s *search) aside(floor int) *search {
	return &search{
		typer: s.typer, frontier: s.empty(floor), Options: s.Options, stop: s.stop,
		generation: s.generation, heldBytes: s.heldBytes, unobserved: s.unobserved, numbered: s.numbered,
	}
}

// isHopeless reports whether no unsearched node of a frontier gets further, even if the events that name interchangeable atoms
// said only their actions. A few names are enough to spoil the symmetry, while a wrong log is often wrong whoever took its steps.
func (s *search) isHopeless(main *frontier, classes [][]atom) (bool, error) {
	relaxed := s.aside(main.floor)
	relaxed.furthest, relaxed.symmetry = s.furthest, newSymmetry(classes)
	relaxed.symmetry.isRelaxed = true
	relaxed.seed(main)
	for work := 0; work < maxRelaxedWork && relaxed.end == nil && relaxed.furthest == s.furthest; work++ {
		n := relaxed.pop()
		if n == nil {
			return !relaxed.hasGaps && relaxed.blindSpot == "", nil
		}
		// The real events may never come to what this search meets.
		if err := relaxed.goOn(n); errors.Is(err, ErrUndecided) || errors.Is(err, steps.ErrSpec) {
			return false, nil
		} else if err != nil {
			return false, err
		}
	}
	return false, nil
}

// claimsAt is claimsIfAny, but for an event that a relaxed search takes by its action alone.
func (s *search) claimsAt(e *item, changes []events.Change, state []V) ([]claim, error) {
	if s.symmetry == nil || !s.symmetry.isRelaxed || s.symmetry.namedBy(e) == nil {
		return s.claimsIfAny(e, changes, state)
	}
	var bare claim
	for _, c := range e.calls {
		bare.calls = append(bare.calls, call{action: c.action})
	}
	return []claim{bare}, nil
}
