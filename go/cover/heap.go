package cover

import "math/bits"

// radixHeap is a priority queue of nodes whose least distance never falls.
type radixHeap struct {
	least uint32
	// buckets[i] holds the distances that first differ from least in bit i-1.
	buckets [33][]queuedNode
}

type queuedNode struct{ distance, node uint32 }

func (h *radixHeap) reset() {
	h.least = 0
	for i := range h.buckets {
		h.buckets[i] = h.buckets[i][:0]
	}
}

func (h *radixHeap) push(entry queuedNode) {
	i := bits.Len32(entry.distance ^ h.least)
	h.buckets[i] = append(h.buckets[i], entry)
}

// popNearest removes all entries of the least distance. The result is valid
// until the next push.
func (h *radixHeap) popNearest() []queuedNode {
	for i := 1; len(h.buckets[0]) == 0 && i < len(h.buckets); i++ {
		bucket := h.buckets[i]
		if len(bucket) == 0 {
			continue
		}
		h.least = none
		for _, entry := range bucket {
			h.least = min(h.least, entry.distance)
		}
		for _, entry := range bucket {
			h.push(entry)
		}
		h.buckets[i] = bucket[:0]
	}
	nearest := h.buckets[0]
	h.buckets[0] = nearest[:0]
	return nearest
}
