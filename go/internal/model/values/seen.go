package values

// A Seen is a set of values of one table. Its zero value is empty.
type Seen struct {
	// Pages of bits by Ref. Those in use are few: nodes are dense, and integers mostly small.
	pages []*[pageBits / 64]uint64
}

const pageBits = 1 << 18

// Add puts r in the set and reports whether it is new.
func (s *Seen) Add(r Ref) bool {
	index := int(r / pageBits)
	if index >= len(s.pages) {
		s.pages = append(s.pages, make([]*[pageBits / 64]uint64, index+1-len(s.pages))...)
	}
	if s.pages[index] == nil {
		s.pages[index] = new([pageBits / 64]uint64)
	}
	word, bit := &s.pages[index][r%pageBits/64], uint64(1)<<(r%64)
	isNew := *word&bit == 0
	*word |= bit
	return isNew
}

// Has reports whether r is in the set.
func (s *Seen) Has(r Ref) bool {
	index := int(r / pageBits)
	return index < len(s.pages) && s.pages[index] != nil && s.pages[index][r%pageBits/64]&(1<<(r%64)) != 0
}
