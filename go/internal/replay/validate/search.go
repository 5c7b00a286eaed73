package validate

import (
	"slices"
	"sync/atomic"

	"github.com/tlacover/tlacover/go/internal/eval/machine"
)

// A tuning bears on a search's speed, and never on its verdict.
type tuning struct {
	// So many events are taken from a node at a time. Most of the others are never needed.
	batch int
	// The search tries reorder, and then symmetry, after so many nodes that got it no further.
	patience int64
	// It takes a new store once this many words are in use, and this many times as many as it has moved there.
	renewalWords, renewalGrowth int
}

var defaultTuning = tuning{batch: 8, patience: 500, renewalWords: 1 << 21, renewalGrowth: 4}

// A search looks depth first for a behaviour that explains the events.
type search struct {
	typer
	*frontier
	Options
	stop *atomic.Bool

	// generation counts the stores, and the next one is due at renewAt words.
	generation, renewAt int
	// heldBytes is for the events that belong to no level.
	heldBytes func() int
	// suspended is the main frontier, during a search with symmetry.
	suspended *frontier
	symmetry  *symmetry

	// furthest has the latest event that must come next, and was found after so many nodes.
	furthest      *node
	furthestSince int64
	// end is set once a node has no open event.
	end      *node
	searched int64

	// unobserved are the actions that may have internal or environment steps.
	unobserved []int
	// These start anew with each furthest node. numbered counts the chains, and never does.
	unobservedStates int
	nearest          nearest
	numbered         int64
	// blindSpot says why some steps could not be searched. A rejection is then no verdict.
	blindSpot string

	covered machine.Coverage
	next    []V
	reads   []*node
}

// run returns an error only if it cannot go on, or if the spec is at fault.
func (s *search) run(start *position) error {
	root := &node{position: start, state: make([]V, len(s.Columns)), depth: -1, history: &history{coverage: s.NewCoverage()}}
	s.furthest = root
	first := start.due()
	if !first.IsInitial {
		first = nil
	}
	_, err := s.take(root, first)
	var reordered *node
	classes := interchangeable(s.Spec.Tree)
	for goesOn := true; goesOn && err == nil && s.end == nil; {
		switch stalled := s.searched - s.furthestSince; {
		case stalled > s.patience && s.furthest != reordered:
			reordered = s.furthest
			err = s.reorder()
		case stalled > s.patience && classes != nil:
			goesOn, err = s.searchWithSymmetry(classes)
		default:
			goesOn, err = s.advance()
		}
	}
	return err
}

// advance expands one node, and reports false if none is left.
func (s *search) advance() (bool, error) {
	if err := s.makeRoom(); err != nil {
		return false, err
	}
	n := s.pop()
	if n == nil {
		return false, nil
	}
	if s.stop.Load() {
		return false, &machine.Error{Kind: machine.Stopped}
	}
	s.searched++
	if s.searched%256 == 0 {
		s.showProgress()
	}
	return true, s.goOn(n)
}

func (s *search) goOn(n *node) error {
	if n.chain != nil {
		return s.followChain(n)
	}
	return s.expand(n)
}

// expand takes a batch of events. The unfinished ones are left until nothing else has helped.
func (s *search) expand(n *node) error {
	if n.tried == 0 && len(s.Spec.Tree.Environment) > 0 {
		s.beginChain(n, nil)
	}
	set, from := n.open, int(n.tried)
	if from >= n.open.len() {
		set, from = n.spare, from-n.open.len()
	}
	var taken []*item
	for i := from; i < min(from+s.batch, set.len()); i++ {
		taken = append(taken, set.at(i))
	}
	n.tried += int32(len(taken))
	if from+s.batch < set.len() {
		s.push(n)
	} else if set == n.open && n.spare != nil {
		s.postpone(n)
	}
	if set == n.open && from == 0 {
		taken = n.open.appendReaders(taken, s.batch)
	}
	for _, e := range slices.Backward(taken) {
		if _, err := s.take(n, e); err != nil {
			return err
		}
	}
	s.pushReads()
	return nil
}

// pushReads comes last, since an event that can only read is best taken while it still can.
func (s *search) pushReads() {
	for _, read := range s.reads {
		s.push(read)
	}
	s.reads = nil
}
