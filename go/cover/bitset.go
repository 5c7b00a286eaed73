package cover

// bitset is a set of states or edges.
type bitset []uint64

func newBitset(size int) bitset { return make(bitset, (size+63)/64) }

func (b bitset) has(i uint32) bool { return b[i/64]>>(i%64)&1 != 0 }

func (b bitset) add(i uint32) { b[i/64] |= 1 << (i % 64) }
