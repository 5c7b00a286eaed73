// Package blame retries a fault on new drivers, to tell a wrong step from hidden state, a faulty Reset or Clone,
// and chance. It then shrinks the trace.
package blame

import (
	"iter"
	"time"

	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/replay/walk"
)

// A Case is a fault on a trace, with what the search that found it can add.
type Case struct {
	Subject *walk.Subject
	Fault   *walk.Fault
	// Where names the fault's step, as in "step 3 of path 7".
	Where string
	// Retries end after so much time, or so many attempts.
	MaxTime     time.Duration
	MaxAttempts int

	// Shortcuts is nil unless the whole graph is known.
	Shortcuts Shortcuts
	// Repeats, unless it is nil, reports whether a new driver has the same fault after all that the first one did.
	Repeats func() bool
}

// Shortcuts are the shortest traces in a graph.
type Shortcuts interface {
	To(state uint32) trace.Trace
	// Alike yields, shortest first, the traces that are shorter than t and end with the same action.
	Alike(t trace.Trace) iter.Seq[trace.Trace]
}

// A Finding is the fault to report, and what is to blame.
type Finding struct {
	*walk.Fault
	Explanation string
	// NeedsWholeTest is set if the fault's traces alone may not repeat it.
	NeedsWholeTest bool
}

type inquiry struct {
	Case
	attempts int
	deadline time.Time
	// stopReason is why no more drivers can be tried.
	stopReason     error
	isShrinking    bool
	needsWholeTest bool
}

// Explain finds out what it takes to repeat a fault, and the shortest traces that do.
func Explain(c Case) Finding {
	q := &inquiry{Case: c, deadline: time.Now().Add(c.MaxTime)}
	c.Subject.IsHurried = true
	finding := q.explain()
	c.Subject.IsHurried = false
	// A search for internal steps that was cut short may have missed a chain.
	if (finding.Remark != "" || c.Subject.Unbounded != nil) && !finding.IsTimeout() && !finding.IsAt(c.Fault) {
		if again, _ := c.Subject.Try(finding.Traces(), searchRuns); again.IsAt(finding.Fault) {
			finding.Fault = again
		} else {
			finding = q.asFound("This is %s. It could not be shrunk.", q.Where)
		}
	}
	// A retry that could not be made looks like one that passed. That misleads blame, but only ends shrinking.
	if q.stopReason != nil && !q.isShrinking {
		finding = q.asFound("This is %s. It could not be retried: %v", q.Where, q.stopReason)
	}
	finding.Explanation = c.Subject.Remarks(finding.Fault) + finding.Explanation
	finding.NeedsWholeTest = q.needsWholeTest
	return finding
}

// shortcut replaces a trace's first steps with the shortest way to where they lead.
func (q *inquiry) shortcut(t trace.Trace, steps int) trace.Trace {
	return append(q.Shortcuts.To(t[steps].StateID), t[steps+1:]...)
}
