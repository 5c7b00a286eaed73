package runner

import (
	"errors"
	"slices"
	"time"

	"github.com/tlacover/tlacover/go/cover"
)

// A trial is what came of trying walks several times.
type trial struct {
	// walks end at the first fault, if there was one.
	walks []cover.Path
	fault *fault
	// failed counts the runs that ended at that fault.
	failed, runs int
}

func (t trial) isSteady() bool { return t.fault != nil && t.failed == t.runs }

func (q *inquiry) isExhausted() bool {
	return q.obstacle != nil || q.attempts >= maxAttempts || time.Now().After(q.deadline)
}

func (q *inquiry) try(walks ...cover.Path) *fault {
	if q.obstacle != nil {
		return nil
	}
	q.attempts++
	f := q.attempt(walks...)
	if f != nil && !f.isOnWalk {
		q.obstacle = f.asError()
	} else if f != nil && errors.Is(f.cause, errHung) {
		q.obstacle = errors.New("a new driver hung at " + q.headline(f))
	}
	if q.obstacle != nil {
		return nil
	}
	return f
}

func (q *inquiry) probe(walks ...cover.Path) trial {
	t := trial{walks: walks}
	// Repeats may use only a part of the time that is left, so that the search gets some.
	until := time.Now().Add(time.Until(q.deadline) / 4)
	for ; t.runs < fewestRepeats || t.runs < repeats && time.Now().Before(until); t.runs++ {
		f := q.try(walks...)
		if f != nil && t.fault == nil {
			t.walks, t.fault = upTo(walks, f), f
		}
		if f != nil && f.isAt(t.fault) {
			t.failed++
		}
	}
	return t
}

// nearest looks for an edge of the same action that fails nearer to the start than a steady trial.
func (q *inquiry) nearest(t trial) trial {
	if !t.isSteady() {
		return trial{}
	}
	for walk := range q.shrinker.Alike(t.walks[0]) {
		if q.isExhausted() {
			break
		}
		if f := q.try(walk); f != nil && len(f.walk.Edges) == len(walk.Edges) {
			return q.probe(walk)
		}
	}
	return trial{}
}

// shorten drops whole walks from a steady trial, then steps from each that is left.
func (q *inquiry) shorten(t trial) trial {
	if !t.isSteady() {
		return t
	}
	best := t.walks
	// What needed several walks and now fails on the first is another bug.
	accept := func(candidate []cover.Path) bool {
		f := q.try(candidate...)
		if f == nil || f.position == 0 && len(t.walks) > 1 {
			return false
		}
		best = upTo(candidate, f)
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
