package validate

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/format/loose"
	"github.com/tlacover/tlacover/go/internal/model/graph"
)

// A miss is how far an event got from some node. The later ones are nearer.
type miss int

const (
	notBegun miss = iota + 1
	notEnabled
	endsOtherwise
)

// nearest is the node that a rejection shows: the one that came closest to explaining the furthest event.
type nearest struct {
	node     *node
	miss     miss
	distance int
}

// consider is told of each node at which an event fails, with the claims that its state does not fit.
func (s *search) consider(n *node, e *item, m miss, claims []claim) {
	if n.depth != s.furthest.depth || e != s.furthest.due() || m < s.nearest.miss || m == notEnabled && n.chain != nil && n.chain.hasStrayed {
		return
	}
	_, distance := s.nearestClaim(claims, n.state)
	if m == notEnabled && n.chain != nil {
		// Steps with the event's own arguments have brought it on its way.
		distance = int(n.chain.start.cost - n.cost)
	}
	if m > s.nearest.miss || distance < s.nearest.distance {
		s.nearest = nearest{n, m, distance}
	}
}

// nearestClaim returns the one that differs from a state in the fewest places, and their number.
func (s *search) nearestClaim(claims []claim, state []V) (best claim, fewest int) {
	for i, c := range claims {
		count := 0
		s.eachDifference(c, state, func(string, V, V) { count++ })
		if i == 0 || count < fewest {
			best, fewest = c, count
		}
	}
	return best, fewest
}

// eachDifference goes into functions for as long as the claim and the state have the same keys.
func (s *search) eachDifference(c claim, state []V, visit func(path string, said, held V)) {
	var compare func(path string, said, held V)
	compare = func(path string, said, held V) {
		switch {
		case s.matches(c.rules, said, held):
		case s.Domain(said) == heap.None || s.Domain(said) != s.Domain(held):
			visit(path, said, held)
		default:
			for _, pair := range s.Pairs(said) {
				if other := s.Apply(held, pair.Key); other != pair.Value {
					compare(path+"["+s.Format(pair.Key)+"]", pair.Value, other)
				}
			}
		}
	}
	for i, sure := range c.sure {
		if said := cmp.Or(sure, c.guessed[i]); said != heap.None {
			compare(s.Columns[i].Name, said, state[i])
		}
	}
}

// explain tells why an event fails from a node, or from a nearer one, which it returns.
func (s *search) explain(n *node, e *item) (*node, string, error) {
	if err := s.bind(e); err != nil {
		return nil, "", err
	}
	if s.nearest.node != nil && n == s.furthest && e == n.due() {
		n = s.nearest.node
	}
	start := n
	if n.chain != nil {
		start = n.chain.start
	}
	claims, err := s.claimsOf(e, e.Before, start.state)
	if claims != nil && !s.fitsAny(claims, start.state) {
		return n, s.contrast("As it begins, the event says that %s is %s, but the nearest behaviour has %s.", claims, start.state), nil
	}
	if claims != nil {
		claims, err = s.claimsOf(e, e.Changes, start.state)
	}
	if claims == nil {
		return n.withStep(), "In the state before it, " + err.Error() + ".", nil
	}
	c, _ := s.nearestClaim(claims, n.state)
	reasons := s.describeChanges(c, start.state, e)
	if n.chain != nil && n.chain.isPastOwn {
		reasons = append(reasons, s.contrast("The event says that %s is %s, but the nearest outcome has %s.", s.withoutResult(slices.Clone(claims)), n.state))
		if n.role != graph.Called {
			return n, strings.Join(reasons, "\n"), nil
		}
		n = n.parent
	}
	why, err := s.whyNot(n.state, c)
	return n.withStep(), strings.Join(append(reasons, why), "\n"), err
}

func (s *search) describeChanges(c claim, before []V, e *item) (sentences []string) {
	for i, sure := range c.sure {
		if v := cmp.Or(sure, c.guessed[i]); v != heap.None && !e.IsInitial {
			sentences = append(sentences, s.describeChange(s.Columns[i].Name, before[i], v))
		}
	}
	return sentences
}

// contrast has a sentence for each of the first places at which a state differs from the nearest claim.
func (s *search) contrast(format string, claims []claim, state []V) string {
	const maxDifferences = 5
	var sentences []string
	c, _ := s.nearestClaim(claims, state)
	s.eachDifference(c, state, func(path string, said, held V) {
		text := s.Format(held)
		// A long value is cut short, and only its size may matter.
		if v := (stored{s.Heap, held}); loose.IsOpen(stored{s.Heap, said}) && len(v.Elements()) > 0 {
			text = fmt.Sprintf("one of size %d: %s", len(v.Elements()), text)
		}
		sentences = append(sentences, fmt.Sprintf(format, path, s.Format(said), text))
	})
	return strings.Join(sentences[:min(len(sentences), maxDifferences)], "\n")
}

// withNearest adds what is known to a search that has no verdict. With endless chains, that is all that a wrong log ever gets.
func (s *search) withNearest(undecided error) error {
	n, details, err := s.explain(s.furthest, s.furthest.due())
	if err != nil {
		return fmt.Errorf("%w\nThe nearest behaviour cannot be shown: %v", undecided, err)
	}
	return fmt.Errorf("%w.\nThis is the nearest that it came to %s:\n%s\n\nThe last steps before that:\n  %s",
		undecided, cmp.Or(s.titleOf(s.furthest.due().Event), "this line"), details, s.lastSteps(n))
}
