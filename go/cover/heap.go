package cover

import "math/bits"

// radixHeap is a priority queue of nodes whose least key never falls. Its buckets
// share one stock of blocks, as nearly all entries may pass through each of them.
type radixHeap struct {
	least uint32
	// buckets[i] holds the keys that first differ from least in bit i-1.
	buckets [33]*block
	spare   *block
}

type block struct {
	next    *block
	length  int
	entries [254]queuedNode
}

type queuedNode struct{ key, node uint32 }

// rewind lets an empty heap take any key again.
func (h *radixHeap) rewind() { h.least = 0 }

func (h *radixHeap) push(key, node uint32) {
	bucket := &h.buckets[bits.Len32(key^h.least)]
	top := *bucket
	if top == nil || top.length == len(top.entries) {
		if top = h.spare; top == nil {
			top = new(block)
		}
		h.spare = top.next
		top.next, top.length = *bucket, 0
		*bucket = top
	}
	top.entries[top.length] = queuedNode{key, node}
	top.length++
}

// popLeast removes all entries of the least key, which it leaves in h.least, and
// returns their nodes in buffer. It returns no nodes if the heap is empty.
func (h *radixHeap) popLeast(buffer []uint32) []uint32 {
	nodes := buffer[:0]
	i := 0
	for h.buckets[i] == nil {
		if i++; i == len(h.buckets) {
			return nodes
		}
	}
	top := h.buckets[i]
	h.buckets[i], h.least = nil, none
	for b := top; b != nil; b = b.next {
		for _, entry := range b.entries[:b.length] {
			h.least = min(h.least, entry.key)
		}
	}
	for top != nil {
		for _, entry := range top.entries[:top.length] {
			if entry.key == h.least {
				nodes = append(nodes, entry.node)
			} else {
				h.push(entry.key, entry.node)
			}
		}
		emptied := top
		top, emptied.next, h.spare = top.next, h.spare, emptied
	}
	return nodes
}
