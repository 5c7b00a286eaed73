package heap

import (
	"sync"
	"sync/atomic"
)

const stripeBits = 8

// An Index gives each thing one number, for all workers. Most things are known already, and finding those takes
// no lock, so that the cores do not fight over one.
type Index struct {
	// tables are open-addressed. A slot is hash << 32 | number + 1.
	tables [1 << stripeBits]atomic.Pointer[[]uint64]
	locks  [1 << stripeBits]struct {
		sync.Mutex
		count int
		_     [48]byte
	}
}

// Hash adds a word to a sum.
func Hash(sum uint64, v V) uint64 { return (sum>>32 ^ sum ^ uint64(v)<<16) * 0x9E3779B97F4A7C15 }

// Scramble finishes a sum, so that all its bits count.
func Scramble(sum uint64) uint64 { return (sum ^ sum>>29) * 0xBF58476D1CE4E5B9 }

// Intern returns the number for which isIt holds. If there is none, it calls add, under a lock.
func (x *Index) Intern(scrambled uint64, isIt func(number uint32) bool, add func() uint32) uint32 {
	stripe, hash := scrambled>>(32-stripeBits)&(1<<stripeBits-1), scrambled>>32
	if table := x.tables[stripe].Load(); table != nil {
		if number, free := probe(*table, hash, isIt); free == nil {
			return number
		}
	}
	lock := &x.locks[stripe]
	lock.Lock()
	defer lock.Unlock()
	table := x.tables[stripe].Load()
	if table == nil || lock.count >= len(*table)/4*3 {
		table = grown(table)
		x.tables[stripe].Store(table)
	}
	number, free := probe(*table, hash, isIt)
	if free != nil {
		number = add()
		atomic.StoreUint64(free, hash<<32|uint64(number+1))
		lock.count++
	}
	return number
}

// probe returns a number, or else the slot in which it belongs.
func probe(table []uint64, hash uint64, isIt func(uint32) bool) (number uint32, free *uint64) {
	for mask, at := uint64(len(table)-1), hash; ; at++ {
		slot := atomic.LoadUint64(&table[at&mask])
		if slot == 0 {
			return 0, &table[at&mask]
		}
		if slot>>32 == hash && isIt(uint32(slot)-1) {
			return uint32(slot) - 1, nil
		}
	}
}

func grown(old *[]uint64) *[]uint64 {
	if old == nil {
		old = new([]uint64)
	}
	table := make([]uint64, max(64, 2*len(*old)))
	for _, slot := range *old {
		if slot != 0 {
			_, free := probe(table, slot>>32, func(uint32) bool { return false })
			*free = slot
		}
	}
	return &table
}

// Seal frees the index. Nothing may be interned afterwards.
func (x *Index) Seal() {
	for i := range x.tables {
		x.tables[i].Store(nil)
	}
}
