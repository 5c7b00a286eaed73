package heap

import (
	"slices"
	"sync"
	"sync/atomic"
)

const (
	chunkBits  = 20
	chunkWords = 1 << chunkBits
	// A worker takes so many words at once.
	regionWords = 1 << 14
	recentBits  = 13

	// MaxListed is the most elements of a set.
	MaxListed = 1 << 23
)

// A Limit is the value of a panic for what a heap cannot do.
type Limit string

func (l Limit) Error() string { return string(l) }

// The limits.
const (
	ErrFull     Limit = "the values that the model computes need more than 4 GiB; use smaller bounds"
	ErrTooLong  Limit = "a string or a sequence has more than 67 million elements; look for one that keeps growing"
	ErrTooDeep  Limit = "a value is nested more than 100000 deep; look for one that keeps growing"
	ErrUnlisted Limit = "an infinite or huge set that is compared or taken apart"

	maxLength, maxDepth = 1 << 26, 100_000
)

// A Store is what the workers' heaps share.
type Store struct {
	chunks    [1 << (32 - tagBits - chunkBits)][]V
	nodes     Index
	keysFirst bool

	// texts only grows, so it is read without the lock. The atoms up to lastDeclared are those of the spec's own.
	texts        atomic.Pointer[[]string]
	lastDeclared V

	mu sync.Mutex
	// used counts the words that regions have taken, and textWords about those of the texts.
	used, textWords int
	indexOfText     map[string]int
}

// NewStore orders strings and model values as texts does. Any others come after those, by length and then by content.
// With keysFirst, functions are ordered by all their keys before any value.
func NewStore(texts []string, keysFirst bool) *Store {
	s := &Store{keysFirst: keysFirst, indexOfText: map[string]int{}}
	s.texts.Store(new([]string))
	for _, text := range texts {
		s.lastDeclared = max(s.lastDeclared, s.Text(text, true))
	}
	return s
}

// Text returns a string or a model value.
func (s *Store) Text(text string, isModel bool) V {
	const wordsPerText = 20
	s.mu.Lock()
	defer s.mu.Unlock()
	index, isKnown := s.indexOfText[text]
	if !isKnown {
		if len(text) > maxLength {
			panic(ErrTooLong)
		}
		s.textWords += wordsPerText + len(text)/4
		if s.textWords > len(s.chunks)*chunkWords {
			panic(ErrFull)
		}
		texts := append(*s.texts.Load(), text)
		index = len(texts) - 1
		s.indexOfText[text] = index
		s.texts.Store(&texts)
	}
	return atomOf(index, isModel)
}

// TextOf undoes Text.
func (s *Store) TextOf(v V) string { return (*s.texts.Load())[v>>tagBits/2-1] }

// region returns fresh memory of at least so many words, and its position.
func (s *Store) region(words int) ([]V, int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if words > maxLength {
		panic(ErrTooLong)
	}
	words = max(words, regionWords)
	if left := -s.used & (chunkWords - 1); words > left {
		s.used += left
		if s.used+words > len(s.chunks)*chunkWords {
			panic(ErrFull)
		}
		// A node that is larger than a chunk keeps the next positions unused.
		s.chunks[s.used>>chunkBits] = make([]V, max(words, chunkWords))
	}
	start := s.used
	s.used += words
	if words > chunkWords {
		s.used += -s.used & (chunkWords - 1)
	}
	memory := s.chunks[start>>chunkBits][start&(chunkWords-1):][:words]
	if start == 0 {
		return memory[1:], 1 // No node may be None.
	}
	return memory, start
}

// A Heap is one worker's way into a Store.
type Heap struct {
	*Store
	Empty, EmptySequence V

	free     []V
	position int
	// recent spares the large index for values that this worker makes again and again.
	recent [1 << recentBits]uint64
	// stack holds the parts of values that are being made.
	stack  []V
	listed map[V]V
	// depth counts the values that Compare has gone into.
	depth int
}

// NewHeap returns a heap for one goroutine.
func (s *Store) NewHeap() *Heap {
	h := &Heap{Store: s, listed: map[V]V{}}
	h.Empty, h.EmptySequence = h.Make(Set), h.Make(Sequence)
	return h
}

// Make returns the node with the given words, which must be canonical.
func (h *Heap) Make(kind Kind, words ...V) V {
	header := V(len(words))<<kindBits | V(kind)
	sum, loose := uint64(header), V(0)
	for _, word := range words {
		sum = Hash(sum, word)
		loose |= word & (word >> 1)
	}
	tag := V(tagNode)
	if loose&1 != 0 || kind > Function {
		if tag = tagLoose; kind <= Function {
			if tight, isChanged := h.tightenAll(words); isChanged {
				return h.Make(kind, tight...)
			}
		}
	}
	sum = Scramble(sum)
	hash := sum >> 32
	recent := &h.recent[hash&(1<<recentBits-1)]
	if *recent>>32 != hash || !h.holds(V(*recent), header, words) {
		*recent = hash<<32 | uint64(h.share(sum, header, tag, words))
	}
	return V(*recent)
}

func (h *Heap) holds(v, header V, words []V) bool {
	if v == None {
		return false
	}
	node := h.node(v)
	return node[0] == header && slices.Equal(node[1:1+len(words)], words)
}

// share returns a node, which it adds if no worker has made it.
func (h *Heap) share(sum uint64, header, tag V, words []V) V {
	if len(h.free) <= len(words) {
		h.free, h.position = h.region(len(words) + 2)
	}
	return V(h.nodes.Intern(sum, func(v uint32) bool { return h.holds(V(v), header, words) }, func() uint32 {
		v := V(h.position)<<tagBits | tag
		h.free[0] = header
		size := 1 + copy(h.free[1:], words)
		h.free, h.position = h.free[size:], h.position+size
		return uint32(v)
	}))
}

// Seal frees the index. Nothing may be made afterwards.
func (s *Store) Seal() { s.nodes.Seal() }

// Mark returns the height of the stack of parts.
func (h *Heap) Mark() int { return len(h.stack) }

// Push adds parts to the stack.
func (h *Heap) Push(parts ...V) { h.stack = append(h.stack, parts...) }

// Since returns the parts above a mark. They are valid until the next Push.
func (h *Heap) Since(mark int) []V { return h.stack[mark:] }

// Drop removes the parts above a mark.
func (h *Heap) Drop(mark int) { h.stack = h.stack[:mark] }

// Pop makes a node of the parts above a mark, and drops them.
func (h *Heap) Pop(kind Kind, mark int) V {
	v := h.Make(kind, h.stack[mark:]...)
	h.stack = h.stack[:mark]
	return v
}
