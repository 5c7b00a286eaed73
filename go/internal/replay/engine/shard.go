package engine

import (
	"fmt"
	"slices"

	"github.com/tlacover/tlacover/go/internal/format/coverfile"
)

// A Shard is one of the processes that share a cover. Its Index counts from 0.
type Shard struct{ Index, Count int }

// WholeCover is the only shard.
var WholeCover = Shard{0, 1}

// String is what follows a test's name in its summary.
func (s Shard) String() string {
	if s == WholeCover {
		return ""
	}
	return fmt.Sprintf(", shard %d of %d", s.Index+1, s.Count)
}

// chunks returns the indexes of the shard's chunks. Each chunk in turn goes to
// the shard with the least work so far.
func (s Shard) chunks(all []coverfile.Chunk) []int {
	if s.Count >= len(all) {
		// A shard too many repeats another's work: replaying nothing must never pass.
		return []int{s.Index % len(all)}
	}
	var own []int
	work := make([]int64, s.Count)
	for i, chunk := range all {
		idlest := slices.Index(work, slices.Min(work))
		work[idlest] += chunk.Steps + chunk.Paths
		if idlest == s.Index {
			own = append(own, i)
		}
	}
	return own
}
