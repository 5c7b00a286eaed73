// Package verdict holds what an engine finds of a model, whichever it is: a graph, a failure, or a limit that it has met.
package verdict

import (
	"fmt"

	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/spec/stream"
	"github.com/tlacover/tlacover/go/internal/spec/streampb"
)

// A Pass is the graph of a model that has passed its checks.
type Pass struct {
	Graph    *graph.Graph
	Declared *streampb.Schema
	Actions  []*streampb.Action
	Reads
}

// Reads are what TLC read beyond the sources and the jars.
type Reads struct {
	// Files are absolute paths.
	Files []string
	// Untracked describes the rest, in which a change cannot be noticed.
	Untracked []string
}

// Deadlock words that failure, for the config at a path.
func Deadlock(config string) string {
	return "Deadlock reached. If that is no fault and the model may end, put CHECK_DEADLOCK FALSE in " + config + "."
}

// TooManyStates is the error for a model past that limit.
func TooManyStates(limit int) error {
	return fmt.Errorf("the model has more than %d states, the limit (--max-states, or max_states in Bazel)", limit)
}

// WithGrowth adds to a limit's error what keeps growing in the states so far, which may be nil, and the fix.
func WithGrowth(limit error, states *stream.Builder) error {
	growth := ""
	if states != nil {
		growth = states.Growth()
	}
	if growth == "" {
		return fmt.Errorf("%w; use smaller bounds, or raise the limit", limit)
	}
	return fmt.Errorf("%w, and %s; bound it in the spec or with a CONSTRAINT, or raise the limit", limit, growth)
}
