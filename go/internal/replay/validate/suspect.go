package validate

import (
	"cmp"
	"errors"
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/steps"
	"github.com/tlacover/tlacover/go/internal/format/events"
)

// These bound the search for a suspect.
const maxSuspects, levelsBack, maxWorkOnSuspect = 16, 32, 50_000

// suspect returns the event to blame, and a node from which it fails. That need not be the one that ends first:
// an event with a wrong outcome may have had its right effect, on which others have built while it was slow to end.
func (s *search) suspect() (*node, *item, error) {
	open := s.furthest.open.first(maxSuspects)
	horizon := s.furthest.open.at(s.furthest.open.len() - 1).End
	for _, e := range open {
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

	var nodes []*node
	s.past[max(0, len(s.past)-levelsBack)].each(func(n *node) { nodes = append(nodes, n) })
	nodes = slices.DeleteFunc(nodes, func(n *node) bool { return n.chain != nil })
	if len(nodes) == 0 {
		return nil, nil
	}
	// The map's order must not choose the report.
	slices.SortFunc(nodes, func(a, b *node) int {
		return cmp.Or(cmp.Compare(a.hash, b.hash), s.CompareAll(a.state, b.state), b.spare.len()-a.spare.len())
	})
	again := s.aside(nodes[0].depth)
	for _, old := range nodes {
		if n, isNew := again.add(old); isNew {
			again.furthest = n
			again.push(n)
		}
	}
	for work := 0; again.end == nil && again.furthest.due().End.Compare(horizon) <= 0; work++ {
		n := again.pop()
		if n == nil || work == maxWorkOnSuspect {
			return nil, nil
		}
		// The verdict stands, whatever this looser search meets.
		if err := again.goOn(n); errors.Is(err, ErrUndecided) || errors.Is(err, steps.ErrSpec) {
			return nil, nil
		} else if err != nil {
			return nil, err
		}
	}
	for n := cmp.Or(again.end, again.furthest); n != nil; n = n.start() {
		if n.event == e {
			return n.start(), nil
		}
	}
	return nil, nil
}
