package covering

import (
	"iter"
	"slices"

	"github.com/tlacover/tlacover/go/internal/format/coverfile"
)

// forks tells at which depths the later paths of a chunk branch off a path, so that
// clones can wait there. The paths are the leaves of a trie, in depth-first order.
type forks struct {
	// For each path, the length of the prefix that it shares with the one before,
	// and the next path that shares less. A path that shares nothing ends the lists.
	shared, nextLower []int
	depths            []int
}

func (f *forks) plan(paths iter.Seq[coverfile.Path]) {
	f.shared = f.shared[:0]
	for path := range paths {
		f.shared = append(f.shared, path.Shared)
	}
	end := len(f.shared)
	f.shared = append(f.shared, 0)
	f.nextLower = slices.Grow(f.nextLower[:0], end)[:end]
	for path := end - 1; path >= 0; path-- {
		next := path + 1
		for next < end && f.shared[next] >= f.shared[path] {
			next = f.nextLower[next]
		}
		f.nextLower[path] = next
	}
}

// depthsOn returns where, past its shared prefix, later paths branch off a path. They ascend.
func (f *forks) depthsOn(path int) []int {
	f.depths = f.depths[:0]
	for next := path + 1; f.shared[next] > f.shared[path]; next = f.nextLower[next] {
		f.depths = append(f.depths, f.shared[next])
	}
	slices.Reverse(f.depths)
	return f.depths
}

// isNeededAfter reports whether a later path branches off where this one does.
func (f *forks) isNeededAfter(path int) bool {
	next := path + 1
	for f.shared[next] > f.shared[path] {
		next = f.nextLower[next]
	}
	return f.shared[next] == f.shared[path]
}
