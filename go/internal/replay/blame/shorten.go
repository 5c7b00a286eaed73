package blame

import (
	"slices"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/replay/engine"
)

// nearest looks for an edge of the same action that fails nearer to the start than a steady trial.
func (q *Inquiry) nearest(t trial) trial {
	if !t.isSteady() {
		return trial{}
	}
	for walk := range q.shrinker.Alike(t.walks[0]) {
		if q.isExhausted() {
			break
		}
		if f := q.try(walk); f != nil && len(f.Walk.Edges) == len(walk.Edges) {
			return q.probe(walk)
		}
	}
	return trial{}
}

// shortestPrefix is for a fault at the end of a walk, which does not show the step that caused it.
func (q *Inquiry) shortestPrefix(t trial) trial {
	walk := t.walks[0]
	for length := 0; length < len(walk.Edges) && t.isSteady() && !q.isExhausted(); length += 1 + length/8 {
		if prefix := (cover.Path{Start: walk.Start, Edges: walk.Edges[:length]}); q.try(prefix) != nil {
			if shorter := q.probe(prefix); shorter.isSteady() {
				return shorter
			}
		}
	}
	return t
}

// shorten drops whole walks from a steady trial, then steps from each that is left.
func (q *Inquiry) shorten(t trial) trial {
	if !t.isSteady() {
		return t
	}
	best := t.walks
	// What needed several walks and now fails on the first is another bug.
	accept := func(candidate []cover.Path) bool {
		f := q.try(candidate...)
		if f == nil || f.Position == 0 && len(t.walks) > 1 {
			return false
		}
		best = engine.UpTo(candidate, f)
		return true
	}
	for size := len(best) / 2; size > 0; size /= 2 {
		for from := 0; from+size < len(best) && !q.isExhausted(); {
			if !accept(slices.Delete(slices.Clone(best), from, from+size)) {
				from += size
			}
		}
	}
	for i := len(best) - 1; i >= 0; i = min(i, len(best)) - 1 {
		q.shrinker.Walk(best[i], func(walk cover.Path) (cover.Path, bool) {
			if i >= len(best) || !accept(slices.Replace(slices.Clone(best), i, i+1, walk)) || i >= len(best) {
				return walk, false
			}
			return best[i], true
		})
	}
	if shorter := q.probe(best...); shorter.isSteady() {
		return shorter
	}
	return t
}
