package cover

import (
	"math/bits"
	"slices"
)

// radixHeap is a priority queue of nodes whose least key never falls.
type radixHeap struct {
	least uint32
	// buckets[i] holds the keys that first differ from least in bit i-1.
	buckets [33][]queuedNode
}

type queuedNode struct{ key, node uint32 }

func (h *radixHeap) reset() {
	h.least = 0
	for i := range h.buckets {
		h.buckets[i] = h.buckets[i][:0]
	}
}

func (h *radixHeap) push(entry queuedNode) {
	i := bits.Len32(entry.key ^ h.least)
	bucket := h.buckets[i]
	if len(bucket) == cap(bucket) {
		// Doubling leaves less garbage than append's gentler growth.
		bucket = slices.Grow(bucket, len(bucket))
	}
	h.buckets[i] = append(bucket, entry)
}

// popLeast removes all entries of the least key. The result is valid
// until the next push.
func (h *radixHeap) popLeast() []queuedNode {
	for i := 1; len(h.buckets[0]) == 0 && i < len(h.buckets); i++ {
		bucket := h.buckets[i]
		if len(bucket) == 0 {
			continue
		}
		h.least = none
		for _, entry := range bucket {
			h.least = min(h.least, entry.key)
		}
		for _, entry := range bucket {
			h.push(entry)
		}
		h.buckets[i] = bucket[:0]
	}
	entries := h.buckets[0]
	h.buckets[0] = entries[:0]
	return entries
}
