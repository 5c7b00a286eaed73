package covering

import (
	"github.com/tlacover/tlacover/go/internal/format/coverfile"
	"github.com/tlacover/tlacover/go/internal/replay/walk"
)

// ownPieces returns the shard's part of the cover. Long paths are cut as little as keeps all shards and workers busy.
func ownPieces(chunks []coverfile.Chunk, options walk.Options) []piece {
	own := share(options.Shard, cut(piecesOf(chunks), options.Shard.Count))
	if options.KeepsPathsWhole {
		return own
	}
	return cut(own, options.Workers)
}

// share returns neighbours, whose paths have many states in common. Each shard in turn takes its part of the work that is left.
func share(s walk.Shard, all []piece) []piece {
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
