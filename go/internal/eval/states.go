package eval

import (
	"slices"
	"sync/atomic"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
)

const (
	pageBits = 14
	// maxPages leave room for the workers to pass the limit of 2^28 states before they notice.
	maxPages = 1 << (29 - pageBits)
	noParent = ^uint32(0)
)

// A stateSet numbers states as they come. Workers may use it at once.
type stateSet struct {
	// width counts the variables, and columns the observed definitions too.
	width, columns int
	// A page has, for each of its states, the columns and then the number of the state that it was first reached from.
	pages [maxPages]atomic.Pointer[[]heap.V]
	index heap.Index
	count atomic.Uint32
}

func newStateSet(width, observed int) *stateSet {
	return &stateSet{width: width, columns: width + observed}
}

func (s *stateSet) len() int { return int(s.count.Load()) }

func (s *stateSet) row(number uint32) []heap.V {
	start := int(number&(1<<pageBits-1)) * (s.columns + 1)
	return (*s.pages[number>>pageBits].Load())[start : start+s.columns+1]
}

func (s *stateSet) state(number uint32) []heap.V { return s.row(number)[:s.width] }

func (s *stateSet) parent(number uint32) uint32 { return uint32(s.row(number)[s.columns]) }

// observed is for the worker that expands the state to fill in.
func (s *stateSet) observed(number uint32) []heap.V { return s.row(number)[s.width:s.columns] }

// add returns a state's number, which is new if the state is.
func (s *stateSet) add(state []heap.V, parent uint32) uint32 {
	sum := uint64(0)
	for _, v := range state {
		sum = heap.Hash(sum, v)
	}
	return s.index.Intern(heap.Scramble(sum), func(number uint32) bool { return slices.Equal(s.state(number), state) }, func() uint32 {
		number := s.count.Add(1) - 1
		if page := &s.pages[number>>pageBits]; page.Load() == nil {
			rows := make([]heap.V, (s.columns+1)<<pageBits)
			page.CompareAndSwap(nil, &rows)
		}
		row := s.row(number)
		// An exploration that is cut short exports states that were never expanded.
		for i := copy(row, state); i < s.columns; i++ {
			row[i] = heap.False
		}
		row[s.columns] = heap.V(parent)
		return number
	})
}

// dropBefore frees the pages before that of a state.
func (s *stateSet) dropBefore(number uint32) {
	for page := range number >> pageBits {
		s.pages[page].Store(nil)
	}
}
