package eval

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
)

const (
	pageBits   = 14
	stripeBits = 8
	// maxPages leave room for the workers to pass the limit of 2^28 states before they notice.
	maxPages = 1 << (29 - pageBits)
	noParent = ^uint32(0)
)

// A stateSet numbers states as they come. Workers may use it at once.
type stateSet struct {
	width int
	// A page has, for each of its states, the variables and then the number of the state that it was first reached from.
	pages   [maxPages]atomic.Pointer[[]heap.V]
	stripes [1 << stripeBits]stripe
	count   atomic.Uint32
}

// A stripe is an open-addressed index: hash << 32 | number + 1.
type stripe struct {
	sync.Mutex
	slots []uint64
	count int
	_     [24]byte
}

func newStateSet(width int) *stateSet { return &stateSet{width: width} }

func (s *stateSet) len() int { return int(s.count.Load()) }

func (s *stateSet) row(number uint32) []heap.V {
	start := int(number&(1<<pageBits-1)) * (s.width + 1)
	return (*s.pages[number>>pageBits].Load())[start : start+s.width+1]
}

func (s *stateSet) state(number uint32) []heap.V { return s.row(number)[:s.width] }

func (s *stateSet) parent(number uint32) uint32 { return uint32(s.row(number)[s.width]) }

// add returns a state's number, which is new if the state is.
func (s *stateSet) add(state []heap.V, parent uint32) uint32 {
	sum := uint64(0)
	for _, v := range state {
		sum = (sum>>32 ^ sum ^ uint64(v)<<16) * 0x9E3779B97F4A7C15
	}
	sum = (sum ^ sum>>29) * 0xBF58476D1CE4E5B9
	own, hash := &s.stripes[sum>>(32-stripeBits)&(1<<stripeBits-1)], sum>>32
	own.Lock()
	defer own.Unlock()
	if own.count >= len(own.slots)/4*3 {
		own.slots = heap.Grow(own.slots)
	}
	mask := uint64(len(own.slots) - 1)
	at := hash & mask
	for ; own.slots[at] != 0; at = (at + 1) & mask {
		if slot := own.slots[at]; slot>>32 == hash && slices.Equal(s.state(uint32(slot)-1), state) {
			return uint32(slot) - 1
		}
	}
	number := s.count.Add(1) - 1
	if page := &s.pages[number>>pageBits]; page.Load() == nil {
		rows := make([]heap.V, (s.width+1)<<pageBits)
		page.CompareAndSwap(nil, &rows)
	}
	row := s.row(number)
	row[copy(row, state)] = heap.V(parent)
	own.slots[at] = hash<<32 | uint64(number+1)
	own.count++
	return number
}

// seal frees the index. No state may be added afterwards.
func (s *stateSet) seal() {
	for i := range s.stripes {
		s.stripes[i].slots = nil
	}
}

// dropBefore frees the pages before that of a state.
func (s *stateSet) dropBefore(number uint32) {
	for page := range number >> pageBits {
		s.pages[page].Store(nil)
	}
}
