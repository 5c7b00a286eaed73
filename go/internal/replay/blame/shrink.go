package blame

import (
	"slices"

	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/replay/walk"
)

// beginShrinking reports whether the trial that is to be shrunk was complete.
func (q *inquiry) beginShrinking() bool {
	q.isShrinking = q.isShrinking || q.stopReason == nil
	return q.stopReason == nil
}

// nearest looks for an edge of the same action that fails nearer to the start than a steady trial.
func (q *inquiry) nearest(t trial) trial {
	if !t.isSteady() || !q.beginShrinking() {
		return trial{}
	}
	for other := range q.Shortcuts.Alike(t.fault.Trace) {
		if q.isExhausted() {
			break
		}
		if f := q.try(searchRuns, other); f != nil && len(f.Trace) == len(other) {
			return q.probe(searchRuns, other)
		}
	}
	return trial{}
}

// shortestPrefix is for a fault at the end of a trace, which does not show the step that caused it.
func (q *inquiry) shortestPrefix(t trial) trial {
	whole := t.fault.Trace
	for length := 0; length < whole.Len() && t.isSteady() && q.beginShrinking() && !q.isExhausted(); length += 1 + length/8 {
		if q.try(searchRuns, whole[:length+1]) == nil {
			continue
		}
		if shorter := q.probe(searchRuns, whole[:length+1]); shorter.isSteady() {
			return shorter
		}
	}
	return t
}

type shrinker struct {
	*inquiry
	fault *walk.Fault
	// best are the fault's traces. Each one that is accepted is shorter, so the search ends.
	best []trace.Trace
}

// shrink drops whole traces from a trial with a fault, and then steps from each that is left.
func (q *inquiry) shrink(t trial) trial {
	if !q.beginShrinking() {
		return t
	}
	s := &shrinker{q, t.fault, t.fault.Traces()}
	s.dropTraces()
	for q.Subject.HasInternalSteps && s.improve(s.dropBackwards) {
	}
	// Pairs take many attempts, and shortcuts leave few of them.
	for s.improve(s.keepSuffix, s.dropLoops, s.dropRuns) || q.Shortcuts == nil && s.improve(s.dropPairs) {
	}
	shorter := q.probe(searchRuns, s.best...)
	switch {
	case q.stopReason != nil:
		t.fault = s.fault
	case shorter.isSteady(), shorter.fault != nil && !t.isSteady():
		return shorter
	}
	return t
}

// improve applies some edits to each trace, last first, and reports whether one helped.
func (s *shrinker) improve(edits ...func(i int)) bool {
	before := s.fault
	for i := len(s.best) - 1; i >= 0; i-- {
		for _, edit := range edits {
			edit(i)
		}
	}
	return s.fault != before
}

func (s *shrinker) accepts(candidate []trace.Trace) bool {
	f := s.try(searchRuns, candidate...)
	// What needed several traces and now fails on the first is another bug.
	if f == nil || len(f.Earlier) == 0 && len(s.best) > 1 {
		return false
	}
	s.fault, s.best = f, f.Traces()
	return true
}

func (s *shrinker) acceptsInPlaceOf(i int, t trace.Trace) bool {
	return len(t) < len(s.best[i]) && s.accepts(slices.Replace(slices.Clone(s.best), i, i+1, t))
}

// has reports whether the search goes on, and a trace still has a step. The fault may have moved to an earlier trace.
func (s *shrinker) has(i, step int) bool {
	return i < len(s.best) && step < len(s.best[i]) && !s.isExhausted()
}

func (s *shrinker) dropTraces() {
	for size := len(s.best) / 2; size > 0; size /= 2 {
		for from := 0; s.has(from+size, 0); {
			if !s.accepts(slices.Concat(s.best[:from], s.best[from+size:])) {
				from += size
			}
		}
	}
}

// keepSuffix reaches a trace's last steps by the shortest way.
func (s *shrinker) keepSuffix(i int) {
	for kept := 0; s.Shortcuts != nil && s.has(i, kept+1); kept += 1 + kept/4 {
		if s.acceptsInPlaceOf(i, s.shortcut(s.best[i], s.best[i].Len()-kept)) {
			return
		}
	}
}

// dropLoops leaves out the steps between two visits to a state.
func (s *shrinker) dropLoops(i int) {
	lastVisit := map[uint32]int{}
	for step := 0; s.has(i, step); step++ {
		t := s.best[i]
		if t[step].IsRefusal {
			// There can be thousands, which dropRuns takes out faster.
			continue
		}
		state := t[step].StateID
		// Dropping a loop leaves visits in the map that are no longer on the trace.
		from, isSeen := lastVisit[state]
		if isSeen && from < step && t[from].StateID == state && s.acceptsInPlaceOf(i, slices.Concat(t[:from+1], t[step+1:])) {
			step = from
		}
		lastVisit[state] = step
	}
}

// dropRuns leaves out halves, then quarters, and so on down to single steps.
func (s *shrinker) dropRuns(i int) {
	if !s.has(i, 0) {
		return
	}
	for size := len(s.best[i]) / 2; size > 0; size /= 2 {
		for from := 1; s.has(i, from); {
			if t := s.best[i]; !s.acceptsInPlaceOf(i, slices.Concat(t[:from], t[min(from+size, len(t)):])) {
				from += size
			}
		}
	}
}

// dropBackwards leaves out single steps, the last first. That keeps most calls enabled, and with internal steps one that is not takes long to rule out.
func (s *shrinker) dropBackwards(i int) {
	if !s.has(i, 0) {
		return
	}
	for step := len(s.best[i]) - 2; step > 0; step-- {
		if s.has(i, step) {
			s.acceptsInPlaceOf(i, slices.Delete(slices.Clone(s.best[i]), step, step+1))
		}
	}
}

// dropPairs finds two steps that can only go together, such as a lock and its unlock.
func (s *shrinker) dropPairs(i int) {
	for first := 1; s.has(i, first); first++ {
		for second := first + 1; s.has(i, second); second++ {
			if t := s.best[i]; s.acceptsInPlaceOf(i, slices.Concat(t[:first], t[first+1:second], t[second+1:])) {
				return
			}
		}
	}
}
