package validate

import (
	"cmp"
	"math"
	"slices"

	"github.com/tlacover/tlacover/go/internal/format/events"
)

// These bound the search for a suspect.
const maxSuspects, levelsBack, maxWorkOnSuspect = 16, 32, 50_000

// suspect returns the event to blame, and a node from which it fails. That need not be the one that ends first:
// an event with a wrong outcome may have had its right effect, on which others have built while it was slow to end.
func (s *search) suspect() (*node, *item, error) {
	open := s.furthest.open
	horizon := open[len(open)-1].End
	for _, e := range open[:min(len(open), maxSuspects)] {
		if len(open) == 1 || len(s.past) == 0 || horizon == events.Never || len(e.Changes) == 0 {
			continue
		}
		if from, err := s.excuse(e, horizon); from != nil || err != nil {
			return from, e, err
		}
	}
	return s.furthest, open[0], nil
}

// excuse searches the last levels again without what an event says of variables. If that gets past a time, it returns where the event was taken.
func (s *search) excuse(e *item, horizon events.Time) (*node, error) {
	changes := e.Changes
	e.Changes = nil
	defer func() { e.Changes = changes }()

	again := &search{typer: s.typer, stop: s.stop, maxStates: s.maxStates, generation: s.generation, renewAt: math.MaxInt}
	again.resultColumn = s.resultColumn
	s.past[max(0, len(s.past)-levelsBack)].each(func(old *node) {
		if again.furthest == nil {
			again.floor = old.depth
		}
		if n := again.add(old.position, old.state, old.depth); n != nil {
			n.parent, n.event, n.label, again.furthest = old.parent, old.event, old.label, n
			again.push(n)
		}
	})
	// The map's order must not choose the report.
	slices.SortFunc(again.levels[0].pending, func(a, b *node) int { return cmp.Or(cmp.Compare(a.key, b.key), s.CompareAll(a.state, b.state)) })
	for work := 0; again.end == nil && again.furthest.open[0].End.Compare(horizon) <= 0; work++ {
		n := again.pop()
		if n == nil || work == maxWorkOnSuspect {
			return nil, nil
		}
		if err := again.expand(n); err != nil {
			return nil, err
		}
	}
	for n := cmp.Or(again.end, again.furthest); n != nil; n = n.parent {
		if n.event == e.Event {
			return n.parent, nil
		}
	}
	return nil, nil
}
