package cover

import "math/bits"

// bitset is a set of states or edges.
type bitset []uint64

func newBitset(size int) bitset { return make(bitset, (size+63)/64) }

func (b bitset) has(i uint32) bool { return b[i/64]>>(i%64)&1 != 0 }

func (b bitset) add(i uint32) { b[i/64] |= 1 << (i % 64) }

func (b bitset) remove(i uint32) { b[i/64] &^= 1 << (i % 64) }

// appendTo appends the members in ascending order.
func (b bitset) appendTo(members []uint32) []uint32 {
	for i, word := range b {
		for ; word != 0; word &= word - 1 {
			members = append(members, uint32(64*i+bits.TrailingZeros64(word)))
		}
	}
	return members
}

// oneIf compiles to no branch, for conditions that the processor cannot foresee.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
