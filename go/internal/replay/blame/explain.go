package blame

import (
	"fmt"
	"time"

	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/replay/walk"
)

const causesOfChance = "Look for map order, goroutines, clocks, randomness, or something that drivers share (try runner.Workers(1))."

func (q *inquiry) explain() Finding {
	found := q.Fault
	switch {
	case found.IsTimeout():
		return q.explainTimeout()
	case found.Cause == walk.ErrBadClone:
		q.needsWholeTest = true
		return q.asFound("This is %s.", q.Where)
	case found.IsAtEnd:
		return q.explainEnd()
	}
	if finding, isExplained := q.retryWhatPassed(); isExplained {
		return finding
	}
	if finding, isExplained := q.retryShortest(); isExplained {
		return finding
	}
	switch t := q.probe(searchRuns, found.Trace); {
	case t.fault == nil && found.IsOfSpec() && q.Subject.HasInternalSteps:
		return q.asFound("This is %s. The spec fails further on, after internal steps that the code need not take.", q.Where)
	case t.fault == nil:
		return q.explainByHistory(found.Earlier)
	case q.Shortcuts == nil:
		return q.conclude(q.shrink(t), "This is the shortest failing trace that was found. The first failure was %s.")
	case q.Subject.FollowsChoices:
		return q.conclude(q.shrink(t), "This is the shortest failing trace that was found among the code's own choices. The first failure was %s.")
	default:
		return q.conclude(q.shrink(t), "The shortest path to %s passes, so the code remembers something that the state "+
			"does not show.\nThis is the shortest failing trace that was found.")
	}
}

// shortest returns the shortest way to the step that failed.
func (q *inquiry) shortest() trace.Trace {
	return q.shortcut(q.Fault.Trace, max(0, q.Fault.Trace.Len()-1))
}

func (q *inquiry) retryShortest() (Finding, bool) {
	if q.Shortcuts == nil {
		return Finding{}, false
	}
	t := q.probe(searchRuns, q.shortest())
	if t.fault == nil {
		return Finding{}, false
	}
	if nearer := q.nearest(t); nearer.isSteady() {
		return q.conclude(nearer, "This is the shortest path on which this action was found to fail. The first failure was %s."), true
	}
	return q.conclude(t, "This is the shortest path to the step that failed, which was %s."), true
}

// explainEnd is for a bubble that did not end well.
func (q *inquiry) explainEnd() Finding {
	if t := q.probe(searchRuns, q.Fault.Trace); t.fault != nil {
		return q.conclude(q.shrink(q.shortestPrefix(t)),
			"TearDown must end every goroutine. This is the shortest trace that was found to show a leak. The first was seen after %s.")
	}
	return q.explainByHistory(nil)
}

// explainTimeout retries once at most, since each hang takes long and leaves a goroutine behind.
func (q *inquiry) explainTimeout() Finding {
	if q.Shortcuts == nil {
		return q.asFound("This is %s. A step that hangs is not retried.", q.Where)
	}
	if shortest := q.shortest(); len(shortest) < len(q.Fault.Trace) {
		f, _ := q.Subject.Try([]trace.Trace{shortest}, searchRuns)
		if f != nil && f.IsTimeout() && f.IsAtEnd == q.Fault.IsAtEnd && len(f.Trace) == len(shortest) {
			return Finding{Fault: f, Explanation: "This is the shortest path to the step that hung, which was " + q.Where + "."}
		}
	}
	return q.asFound("This is %s.", q.Where)
}

// retryWhatPassed checks that new drivers start clean, or else no retry means anything.
// Each try is one run: given many, code that makes its own choices could find its way to the fault.
func (q *inquiry) retryWhatPassed() (Finding, bool) {
	passed := q.Fault.Trace[:q.Fault.Trace.Len()]
	if earlier := q.Fault.Earlier; len(earlier) > 0 {
		passed = earlier[len(earlier)-1]
	}
	if len(passed) == 0 || q.Fault.IsOfSpec() || q.try(1, passed) == nil {
		return Finding{}, false
	}
	if t := q.probe(1, passed); t.isSteady() {
		q.needsWholeTest = true
		return q.asFound("Reset is to blame: steps that passed before %s now fail on every new driver, at\n  %s\n"+
			"Something outlives both Reset and the driver, such as a package variable, a file or a port.",
			q.Where, q.Subject.Headline(t.fault)), true
	}
	// A trace that did not come from a cover's paths can be long, and is worth shrinking even so.
	if q.Repeats == nil {
		return Finding{}, false
	}
	q.needsWholeTest = true
	return q.asFound("The failure is nondeterministic: steps that passed before %s now fail at times.\n%s", q.Where, causesOfChance), true
}

// explainByHistory is for a trace that passes on new drivers.
func (q *inquiry) explainByHistory(earlier []trace.Trace) Finding {
	const blame = "Reset is to blame: %s passes on a new driver, and fails after an earlier path.\nReset must undo all that these steps do."
	if len(earlier) > 0 && !q.Fault.IsOnClone {
		if t := q.probe(searchRuns, earlier[len(earlier)-1], q.Fault.Trace); t.isSteady() {
			return q.conclude(q.shrink(t), blame)
		}
	}
	if q.Repeats == nil {
		return q.asFound("The failure does not repeat: %s passes on a new driver.\n"+
			"Either Reset leaves something of an earlier path behind, or the code is nondeterministic.\n%s", q.Where, causesOfChance)
	}
	started := time.Now()
	if !q.Repeats() {
		return q.asFound("The failure is nondeterministic: %s passes when it is retried, alone or after the same paths.\n%s", q.Where, causesOfChance)
	}
	// That may have been most of a replay, and must leave time for shrinking.
	q.deadline = q.deadline.Add(time.Since(started))
	if t := q.probe(searchRuns, append(earlier, q.Fault.Trace)...); t.isSteady() {
		return q.conclude(q.shrink(t), blame)
	}
	q.needsWholeTest = true
	if q.Fault.IsOnClone {
		return q.asFound("Clone is to blame: %s passes on a new driver, and fails on a clone.\n"+
			"Clone must copy all that a step can change, even what State does not show.", q.Where)
	}
	return q.asFound("Reset is to blame: %s passes on a new driver, and fails after the many paths before it.", q.Where)
}

func (q *inquiry) asFound(format string, args ...any) Finding {
	alone := *q.Fault
	alone.Earlier = nil
	return Finding{Fault: &alone, Explanation: fmt.Sprintf(format, args...)}
}

// conclude takes a format with a place for Where.
func (q *inquiry) conclude(t trial, format string) Finding {
	explanation := fmt.Sprintf(format, q.Where)
	if !t.isSteady() {
		explanation = fmt.Sprintf("The failure is nondeterministic: this trace failed here in %d of %d runs.\n%s", t.failed, t.tries, causesOfChance)
	}
	return Finding{Fault: t.fault, Explanation: explanation}
}
