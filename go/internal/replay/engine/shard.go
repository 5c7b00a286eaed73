package engine

import (
	"fmt"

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

// chunks returns the indexes of the shard's chunks. They are neighbours, whose paths have
// many states in common. Each shard in turn takes its part of the work that is left.
func (s Shard) chunks(all []coverfile.Chunk) []int {
	if s.Count >= len(all) {
		// A shard too many repeats another's work: replaying nothing must never pass.
		return []int{s.Index % len(all)}
	}
	var left int64
	for _, chunk := range all {
		left += work(chunk)
	}
	var own []int
	next := 0
	for shard := range s.Index + 1 {
		later := s.Count - 1 - shard
		wanted := left / int64(later+1)
		for own = own[:0]; next < len(all)-later && (later == 0 || len(own) == 0 || work(all[next])/2 < wanted); next++ {
			own, wanted, left = append(own, next), wanted-work(all[next]), left-work(all[next])
		}
	}
	return own
}

func work(chunk coverfile.Chunk) int64 { return chunk.Steps + chunk.Paths }
