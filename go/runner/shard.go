package runner

import (
	"fmt"
	"os"
	"slices"
	"strconv"

	"github.com/tlacover/tlacover/go/internal/format/coverfile"
)

// Bazel's count of shards, and where it is moved to.
const (
	bazelShardCount = "TEST_TOTAL_SHARDS"
	ownShardCount   = "TLACOVER_TOTAL_SHARDS"
)

// The main function that rules_go generates deals test functions out to shards.
// A model test would then run in one shard only, replay that shard's part and
// pass. Hiding the count from it makes every shard run every function.
func init() {
	if count, ok := os.LookupEnv(bazelShardCount); ok {
		os.Setenv(ownShardCount, count)
		os.Unsetenv(bazelShardCount)
		// If this fails, Bazel reports that the test does not support sharding.
		announceSharding()
	}
}

func announceSharding() error {
	if path := os.Getenv("TEST_SHARD_STATUS_FILE"); path != "" {
		return os.WriteFile(path, nil, 0o644)
	}
	return nil
}

type shard struct{ index, count int }

var wholeCover = shard{0, 1}

func (s shard) String() string {
	if s == wholeCover {
		return ""
	}
	return fmt.Sprintf(", shard %d of %d", s.index+1, s.count)
}

func currentShard() (shard, error) {
	countText := os.Getenv(bazelShardCount)
	if countText == "" {
		countText = os.Getenv(ownShardCount)
	}
	if countText == "" {
		return wholeCover, nil
	}
	indexText := os.Getenv("TEST_SHARD_INDEX")
	count, countErr := strconv.Atoi(countText)
	index, indexErr := strconv.Atoi(indexText)
	if countErr != nil || indexErr != nil || index < 0 || index >= count {
		return shard{}, fmt.Errorf("TEST_SHARD_INDEX=%q is not one of %s=%q; set both, counting from 0, or neither",
			indexText, bazelShardCount, countText)
	}
	return shard{index, count}, announceSharding()
}

// chunks returns the indexes of the shard's chunks. Each chunk in turn goes to
// the shard with the least work so far.
func (s shard) chunks(all []coverfile.Chunk) []int {
	if s.count >= len(all) {
		// A shard too many repeats another's work: replaying nothing must never pass.
		return []int{s.index % len(all)}
	}
	var own []int
	work := make([]int64, s.count)
	for i, chunk := range all {
		idlest := slices.Index(work, slices.Min(work))
		work[idlest] += chunk.Steps + chunk.Paths
		if idlest == s.index {
			own = append(own, i)
		}
	}
	return own
}
