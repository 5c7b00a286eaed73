package engine

import (
	"math/rand/v2"
	"testing"

	"github.com/tlacover/tlacover/go/internal/format/coverfile"
)

func TestEachChunkGoesToOneShardAndEachShardGetsItsShare(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for round := range 300 {
		all := make([]coverfile.Chunk, 1+random.IntN(40))
		var total, largest int64
		for i := range all {
			// Every other round has chunks of very different sizes.
			all[i] = coverfile.Chunk{Paths: 1, Steps: random.Int64N(100) << random.IntN(1+round%2*20)}
			total, largest = total+work(all[i]), max(largest, work(all[i]))
		}
		for count := 1; count <= len(all); count++ {
			next := 0
			for index := range count {
				var share int64
				for _, chunk := range (Shard{index, count}).chunks(all) {
					if chunk != next {
						t.Fatalf("shard %d of %d has chunk %d, not %d, of %v", index, count, chunk, next, all)
					}
					next, share = next+1, share+work(all[chunk])
				}
				if share == 0 || share > total/int64(count)+2*largest {
					t.Fatalf("shard %d of %d has %d of the work of %v", index, count, share, all)
				}
			}
			if next != len(all) {
				t.Fatalf("%d shards take %d chunks of %v", count, next, all)
			}
		}
	}
}
