package validate

import (
	"slices"

	"github.com/tlacover/tlacover/go/internal/format/events"
)

// reorder looks for an event on the way to the furthest node that should have come last, and takes the others again without it.
// A read may see any one of a thousand writes that overlap, and going back step by step would try all orders of the latest ones first.
// It only adds nodes, so the search stays complete.
func (s *search) reorder() error {
	stuck := s.furthest
	var later []*item
	latestStart := events.Dawn
	for n := stuck; n.start() != nil && n.start().depth >= s.floor && n.event != nil && n.event.Timing >= events.Timed; n = n.start() {
		if len(later) > 0 && n.event.End.Compare(latestStart) >= 0 &&
			slices.ContainsFunc(s.statesAfter(n.event, stuck.state), func(state []V) bool { return s.statesAfter(stuck.due(), state) != nil }) {
			slices.Reverse(later)
			return s.follow(n.start(), append(later, n.event))
		}
		if later = append(later, n.event); n.event.Start.Compare(latestStart) > 0 {
			latestStart = n.event.Start
		}
	}
	return nil
}

// statesAfter returns a few that an event can lead to. It has none where the spec fails, since the search may never come there.
func (s *search) statesAfter(e *item, state []V) (states [][]V) {
	if s.bind(e) != nil {
		return nil
	}
	claims, _ := s.claimsOf(e, e.Changes, state)
	for _, c := range claims {
		if s.Guard(func() {
			s.eachStep(s.Stepper, c, state, func(next []V, _ V) bool {
				states = append(states, slices.Clone(next))
				return len(states) < s.batch
			})
		}) != nil {
			return nil
		}
	}
	return states
}

// follow takes events in order, for as long as they can be.
func (s *search) follow(n *node, order []*item) error {
	for _, e := range order {
		if !n.open.has(e) && !n.spare.has(e) {
			break
		}
		next, err := s.take(n, e)
		s.pushReads()
		if next == nil || s.end != nil {
			return err
		}
		n = next
	}
	return nil
}
