package host

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

const bazelOutputs = "TEST_UNDECLARED_OUTPUTS_DIR"

// An Output is where a failure's files go.
type Output struct {
	// Base is their path without an extension.
	Base string
	// BazelFolder is where Bazel moves them after the test, from the workspace's root, or "".
	BazelFolder string
}

// NewOutput makes the chosen folder, or else takes Bazel's or a new temporary one.
func NewOutput(chosenFolder, test string) (o Output, err error) {
	folder := cmp.Or(chosenFolder, os.Getenv(bazelOutputs))
	if chosenFolder == "" && folder != "" && IsBazel() {
		o.BazelFolder, err = bazelFolder()
		if err != nil {
			return o, err
		}
	}
	if folder == "" {
		folder, err = os.MkdirTemp("", "tlacover-failure-")
	} else {
		err = os.MkdirAll(folder, 0o755)
	}
	if err == nil {
		o.Base, err = filepath.Abs(filepath.Join(folder, fileName(test)))
	}
	if err != nil {
		return o, fmt.Errorf("%w; name a folder that can be written, with -tlacover.output in a test or --output in the command", err)
	}
	return o, nil
}

func bazelFolder() (string, error) {
	repository, label, _ := strings.Cut(os.Getenv("TEST_TARGET"), "//")
	path := filepath.Join(strings.Split(label, ":")...)
	if repository = strings.TrimLeft(repository, "@"); repository != "" {
		path = filepath.Join("external", repository, path)
	}
	shard, err := CurrentShard()
	if shard.Count > 1 {
		path = filepath.Join(path, fmt.Sprintf("shard_%d_of_%d", shard.Index+1, shard.Count))
	}
	return filepath.Join("bazel-testlogs", path, "test.outputs") + "/", err
}

var unsafeInName = regexp.MustCompile(`[^\w-]+`)

var savedNames = struct {
	sync.Mutex
	count map[string]int
}{count: map[string]int{}}

// fileName returns a name that no other failure in this process has.
func fileName(test string) string {
	const maxLength = 100
	name := unsafeInName.ReplaceAllString(test, "_")
	name = name[:min(len(name), maxLength)]
	savedNames.Lock()
	defer savedNames.Unlock()
	savedNames.count[name]++
	if savedNames.count[name] > 1 {
		name += "." + strconv.Itoa(savedNames.count[name])
	}
	return name
}
