package host

import (
	"fmt"
	"os"
	"strconv"

	"github.com/tlacover/tlacover/go/internal/replay/walk"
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

// CurrentShard returns the part of the cover that this process is to replay.
func CurrentShard() (walk.Shard, error) {
	countText := os.Getenv(bazelShardCount)
	if countText == "" {
		countText = os.Getenv(ownShardCount)
	}
	if countText == "" {
		return walk.OnlyShard, nil
	}
	indexText := os.Getenv("TEST_SHARD_INDEX")
	count, countErr := strconv.Atoi(countText)
	index, indexErr := strconv.Atoi(indexText)
	if countErr != nil || indexErr != nil || index < 0 || index >= count {
		return walk.Shard{}, fmt.Errorf("TEST_SHARD_INDEX=%q is not one of %s=%q; set both, counting from 0, or neither",
			indexText, bazelShardCount, countText)
	}
	return walk.Shard{Index: index, Count: count}, announceSharding()
}
