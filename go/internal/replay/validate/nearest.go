package validate

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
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
	_, differences := s.nearestClaim(claims, n.state)
	distance := sizeOf(differences)
	if m == notEnabled && n.chain != nil {
		// Steps with the event's own arguments have brought it on its way.
		distance = int(n.chain.start.cost - n.cost)
	}
	if m > s.nearest.miss || distance < s.nearest.distance {
		s.nearest = nearest{n, m, distance}
	}
}

// nearestClaim returns the one that differs least from a state.
func (s *search) nearestClaim(claims []claim, state []V) (best claim, fewest []difference) {
	for i, c := range claims {
		if found := s.differences(s.Columns, c, state); i == 0 || sizeOf(found) < sizeOf(fewest) {
			best, fewest = c, found
		}
	}
	return best, fewest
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
		_, differences := s.nearestClaim(claims, start.state)
		return n, strings.Join(s.contrast("The event says that it begins with %s = %s, but the nearest behaviour has %s.", differences), "\n"), nil
	}
	if claims != nil {
		claims, err = s.claimsOf(e, e.Changes, start.state)
	}
	if claims == nil {
		return n.withStep(), "In the state before it, " + err.Error() + ".", nil
	}
	c, reasons := claims[0], s.describeChanges(claims[0], start.state, e)
	if n.chain != nil && n.chain.isPastOwn {
		var differences []difference
		c, differences = s.nearestClaim(s.withoutResult(claims), n.state)
		reasons = s.contrast("The event says that it ends with %s = %s, but the nearest outcome has %s.", differences)
		if n.role != graph.Called {
			return n, strings.Join(reasons, "\n"), nil
		}
		n = n.parent
	}
	why, err := s.whyNot(n.state, c)
	return n.withStep(), strings.Join(append(reasons, why), "\n"), err
}

func (s *search) describeChanges(c claim, before []V, e *item) (sentences []string) {
	var kept []string
	for i, sure := range c.sure {
		name, after := s.Columns[i].Name, cmp.Or(sure, c.guessed[i])
		if after == heap.None || e.IsInitial {
			continue
		}
		switch path, _, part := s.Parting(before[i], after); {
		case s.matches(c.rules, after, before[i]):
			kept = append(kept, name)
		case path != "":
			sentences = append(sentences, fmt.Sprintf("The event says that %s changes, with %s%s = %s.", name, name, path, s.Format(part)))
		default:
			sentences = append(sentences, fmt.Sprintf("The event says that %s becomes %s.", name, s.Format(after)))
		}
	}
	if len(kept) == 1 {
		return append(sentences, "The event says that "+kept[0]+" stays as it is.")
	}
	if kept != nil {
		sentences = append(sentences, "The event fits the present values of "+strings.Join(kept, ", ")+".")
	}
	return sentences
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
