package blame

import (
	"errors"
	"fmt"
	"time"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/replay/engine"
)

func (q *Inquiry) explain() Finding {
	walk := q.found.Walk
	shortest := q.shrinker.Shortcut(walk, max(0, len(walk.Edges)-1))
	if errors.Is(q.found.Cause, engine.ErrHung) {
		return q.explainHang(shortest)
	}
	if q.found.Cause == engine.ErrBadClone {
		q.needsWholeTest = true
		return q.asFound("This is %s.", q.where)
	}
	if q.found.IsAtEnd {
		return q.explainEnd()
	}
	earlier := q.session.EarlierWalks(q.found, maxEarlierSteps)
	if result, isExplained := q.retryWhatPassed(earlier); isExplained {
		return result
	}
	if t := q.probe(shortest); t.fault != nil {
		result := q.conclude(t, "This is the shortest path to the step that failed, which was %s.", q.where)
		result.shorter = func() Finding {
			if nearer := q.nearest(t); nearer.isSteady() {
				return q.conclude(nearer, "This is the shortest path on which this action was found to fail. The first failure was %s.", q.where)
			}
			return result
		}
		return result
	}
	if t := q.probe(walk); t.fault != nil && q.session.FollowsChoices {
		return q.concludeToShorten(t, "This is the shortest failing trace that was found among the code's own choices. The first failure was %s.", q.where)
	} else if t.fault != nil {
		return q.concludeToShorten(t, "The shortest path to %s passes, so the code remembers something that the state "+
			"does not show.\nThis is the shortest failing trace that was found.", q.where)
	}
	return q.explainByHistory(earlier)
}

// explainEnd is for a bubble that did not end well.
func (q *Inquiry) explainEnd() Finding {
	if t := q.probe(q.found.Walk); t.fault != nil {
		result := q.conclude(t, "TearDown must end every goroutine. This is the shortest trace that was found to show it, which was first after %s.", q.where)
		explanation := result.Explanation
		result.shorter = func() Finding { return q.conclude(q.shorten(q.shortestPrefix(t)), "%s", explanation) }
		return result
	}
	return q.explainByHistory(nil)
}

// explainHang retries only once, since each hang takes long and leaves a goroutine behind.
func (q *Inquiry) explainHang(shortest cover.Path) Finding {
	if len(shortest.Edges) < len(q.found.Walk.Edges) {
		f := q.session.Attempt(shortest)
		if f != nil && errors.Is(f.Cause, engine.ErrHung) && f.IsAtEnd == q.found.IsAtEnd && len(f.Walk.Edges) == len(shortest.Edges) {
			return Finding{Walks: []cover.Path{shortest}, Fault: f, Explanation: "This is the shortest path to the step that hung, which was " + q.where + "."}
		}
	}
	return q.asFound("This is %s.", q.where)
}

// retryWhatPassed checks that new drivers start clean, or else no retry means anything.
func (q *Inquiry) retryWhatPassed(earlier []cover.Path) (Finding, bool) {
	passed := q.found.Walk
	if len(earlier) > 0 {
		passed = earlier[len(earlier)-1]
	} else if len(passed.Edges) > 0 {
		passed.Edges = passed.Edges[:len(passed.Edges)-1]
	} else {
		return Finding{}, false
	}
	if q.try(passed) == nil {
		return Finding{}, false
	}
	q.needsWholeTest = true
	if t := q.probe(passed); t.isSteady() {
		return q.asFound("Reset is to blame: steps that passed before %s now fail on every new driver, at\n  %s\n"+
			"Something outlives both Reset and the driver, such as a package variable, a file or a port.",
			q.where, q.session.Headline(t.fault)), true
	}
	return q.asFound("The failure is nondeterministic: steps that passed before %s now fail at times.\n%s", q.where, causesOfChance), true
}

const causesOfChance = "Look for map order, goroutines, clocks, randomness, or something that drivers share (try runner.Workers(1))."

// explainByHistory is for a walk that passes on new drivers.
func (q *Inquiry) explainByHistory(earlier []cover.Path) Finding {
	const blame = "Reset is to blame: %s passes on a new driver, and fails after an earlier path.\nReset must undo all that these steps do."
	if len(earlier) > 0 && !q.found.IsClone {
		if t := q.probe(earlier[len(earlier)-1], q.found.Walk); t.isSteady() {
			return q.concludeToShorten(t, blame, q.where)
		}
	}
	if !q.historyRepeats() {
		return q.asFound("The failure is nondeterministic: %s passes when it is retried, alone or after the same paths.\n%s",
			q.where, causesOfChance)
	}
	if t := q.probe(append(earlier, q.found.Walk)...); t.isSteady() {
		return q.concludeToShorten(t, blame, q.where)
	}
	q.needsWholeTest = true
	if q.found.IsClone {
		return q.asFound("Clone is to blame: %s passes on a new driver, and fails on a clone.\n"+
			"Clone must copy all that a step can change, even what State does not show.", q.where)
	}
	return q.asFound("Reset is to blame: %s passes on a new driver, and fails after the many paths before it.", q.where)
}

func (q *Inquiry) asFound(format string, args ...any) Finding {
	return Finding{Walks: []cover.Path{q.found.Walk}, Fault: q.found, Explanation: fmt.Sprintf(format, args...)}
}

func (q *Inquiry) conclude(t trial, format string, args ...any) Finding {
	if !t.isSteady() {
		format, args = "The failure is nondeterministic: this trace failed here in %d of %d runs.\n%s", []any{t.failed, t.runs, causesOfChance}
	}
	return Finding{Walks: t.walks, Fault: t.fault, Explanation: fmt.Sprintf(format, args...)}
}

func (q *Inquiry) concludeToShorten(t trial, format string, args ...any) Finding {
	result := q.conclude(t, format, args...)
	result.shorter = func() Finding { return q.conclude(q.shorten(t), format, args...) }
	return result
}

// historyRepeats reports whether a new driver fails in the same place after the same chunks.
func (q *Inquiry) historyRepeats() bool {
	started := time.Now()
	defer func() { q.deadline = q.deadline.Add(time.Since(started)) }()
	return q.session.Repeats(q.found)
}
