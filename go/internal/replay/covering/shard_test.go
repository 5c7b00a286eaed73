package covering

import (
	"math/rand/v2"
	"testing"

	"github.com/tlacover/tlacover/go/internal/format/coverfile"
	"github.com/tlacover/tlacover/go/internal/replay/walk"
)

func TestEachChunkGoesToOneShardAndEachShardGetsItsShare(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for round := range 300 {
		all := make([]coverfile.Chunk, 1+random.IntN(40))
		var total, largest int64
		for i := range all {
			// Every other round has chunks of very different sizes.
			all[i] = coverfile.Chunk{Paths: 1, Steps: random.Int64N(100) << random.IntN(1+round%2*20)}
			total, largest = total+all[i].Steps+1, max(largest, all[i].Steps+1)
		}
		for count := 1; count <= len(all); count++ {
			next := 0
			for index := range count {
				var work int64
				for _, p := range share(walk.Shard{Index: index, Count: count}, piecesOf(all)) {
					if chunk := p.chunk; chunk != next {
						t.Fatalf("shard %d of %d has chunk %d, not %d, of %v", index, count, chunk, next, all)
					}
					next, work = next+1, work+p.work
				}
				if work == 0 || work > total/int64(count)+2*largest {
					t.Fatalf("shard %d of %d has %d of the work of %v", index, count, work, all)
				}
			}
			if next != len(all) {
				t.Fatalf("%d shards take %d chunks of %v", count, next, all)
			}
		}
	}
}

func TestPiecesHaveEachStepOnceAndKeepAllWorkersBusy(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 300 {
		all := make([]coverfile.Chunk, 1+random.IntN(5))
		var total int64
		for i := range all {
			all[i] = coverfile.Chunk{Paths: 1, Steps: 100_000 + random.Int64N(1_000_000)}
			total += all[i].Steps
		}
		shards, workers := 1+random.IntN(6), 1+random.IntN(8)
		next := make([]int64, len(all))
		for index := range shards {
			own := ownPieces(all, walk.Options{Shard: walk.Shard{Index: index, Count: shards}, Workers: workers})
			if len(own) < workers {
				t.Fatalf("shard %d of %d has %d pieces of %v for %d workers", index, shards, len(own), all, workers)
			}
			for _, p := range own {
				if p.from != next[p.chunk] || p.to <= p.from || p.isCut && shards*workers == 1 {
					t.Fatalf("shard %d of %d, with %d workers, has %+v of %v", index, shards, workers, p, all)
				}
				next[p.chunk], total = p.to, total-(p.to-p.from)
			}
		}
		if total != 0 {
			t.Fatalf("%d shards with %d workers leave %d steps of %v", shards, workers, total, all)
		}
	}
}
