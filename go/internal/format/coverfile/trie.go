package coverfile

// A trieStep is a step that paths have in common. Its fields are used twice, to keep it small.
type trieStep struct {
	// place is its edge's position among those of the source and, once it has arrived, its target.
	place      uint32
	firstChild uint32
	// next is its sibling and, once it has arrived, the next step that waits for the same block.
	next uint32
}

const (
	noStep        = 0
	triePageSteps = 1 << 12
)

// A trie holds steps in pages, so that growing copies nothing. Their indexes count from 1.
type trie struct {
	pages []*[triePageSteps]trieStep
	size  uint32
}

func (t *trie) at(index uint32) *trieStep { return &t.pages[index/triePageSteps][index%triePageSteps] }

func (t *trie) add(step trieStep) uint32 {
	t.size++
	if int(t.size/triePageSteps) == len(t.pages) {
		t.pages = append(t.pages, new([triePageSteps]trieStep))
	}
	*t.at(t.size) = step
	return t.size
}
