package coverfile

import (
	"iter"
	"math/bits"
)

// A bitset is a set of the numbers below a size.
type bitset []uint64

func newBitset(size int) bitset { return make(bitset, size/64+1) }

func (s bitset) add(n int)      { s[n>>6] |= 1 << (n & 63) }
func (s bitset) remove(n int)   { s[n>>6] &^= 1 << (n & 63) }
func (s bitset) has(n int) bool { return s[n>>6]&(1<<(n&63)) != 0 }

// next returns the least member that is at least first, or end if there is none below that.
func (s bitset) next(first, end int) int {
	for n := first; n < end; n = (n | 63) + 1 {
		if rest := s[n>>6] >> (n & 63); rest != 0 {
			return min(n+bits.TrailingZeros64(rest), end)
		}
	}
	return end
}

func (s bitset) hasAny(first, end int) bool { return s.next(first, end) < end }

// between yields the members that are at least first and below end.
func (s bitset) between(first, end int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for n := s.next(first, end); n < end && yield(n); n = s.next(n+1, end) {
		}
	}
}

func (s bitset) count() (members int) {
	for _, word := range s {
		members += bits.OnesCount64(word)
	}
	return members
}

// A rankedSet numbers the members of a bitset that no longer changes.
type rankedSet struct {
	bitset
	// before counts the members in the words before each.
	before []uint32
}

func (s bitset) ranked() *rankedSet {
	before := make([]uint32, len(s))
	for i := 1; i < len(s); i++ {
		before[i] = before[i-1] + uint32(bits.OnesCount64(s[i-1]))
	}
	return &rankedSet{s, before}
}

// rank returns the number of members below n.
func (s *rankedSet) rank(n int) uint32 {
	return s.before[n>>6] + uint32(bits.OnesCount64(s.bitset[n>>6]&(1<<(n&63)-1)))
}
