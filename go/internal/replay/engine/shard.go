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

// pieces returns the shard's part of the cover, for so many workers. Long paths are cut as little as keeps all busy.
func (s Shard) pieces(chunks []coverfile.Chunk, workers int) []piece {
	return cut(s.share(cut(piecesOf(chunks), s.Count)), workers)
}

// share returns neighbours, whose paths have many states in common. Each shard in turn takes its part of the work that is left.
func (s Shard) share(all []piece) []piece {
	if s.Count >= len(all) {
		// A shard too many repeats another's work: replaying nothing must never pass.
		return []piece{all[s.Index%len(all)]}
	}
	left := workOf(all)
	var own []piece
	next := 0
	for shard := range s.Index + 1 {
		later := s.Count - 1 - shard
		wanted := left / int64(later+1)
		for own = own[:0]; next < len(all)-later && (later == 0 || len(own) == 0 || all[next].work/2 < wanted); next++ {
			own, wanted, left = append(own, all[next]), wanted-all[next].work, left-all[next].work
		}
	}
	return own
}
