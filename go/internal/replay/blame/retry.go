package blame

import (
	"cmp"
	"errors"
	"time"

	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/replay/walk"
)

const (
	// A failure counts as deterministic if so many new drivers show it, or the fewer once time is up.
	repeats, fewestRepeats = 20, 2
	// Code that makes its own choices gets so many runs to make those of a trace.
	searchRuns = 32
)

// A trial is what came of trying traces several times.
type trial struct {
	// fault is the first that was seen, and failed counts the tries that ended at the same step.
	fault         *walk.Fault
	failed, tries int
}

func (t trial) isSteady() bool { return t.fault != nil && t.failed == t.tries }

func (q *inquiry) isExhausted() bool {
	return q.stopReason != nil || q.attempts >= q.MaxAttempts || time.Now().After(q.deadline)
}

// try returns a fault of the kind that is being explained, or nil.
func (q *inquiry) try(runs int, traces ...trace.Trace) *walk.Fault {
	if q.stopReason != nil {
		return nil
	}
	q.attempts++
	switch f, _ := q.Subject.Try(traces, runs); {
	case f == nil:
	case !f.IsOnTrace:
		q.stopReason = f.Cause
	case f.IsTimeout():
		q.stopReason = errors.New("a new driver hung at " + q.Subject.Headline(f))
	case f.IsAtEnd && !q.Fault.IsAtEnd:
		// A trace that is cut short may leave a goroutine behind. That is another failure than the one at hand.
	case f.IsOfSpec() == q.Fault.IsOfSpec():
		return f
	}
	return nil
}

func (q *inquiry) probe(runs int, traces ...trace.Trace) (t trial) {
	// Repeats may use only a part of the time that is left, so that shrinking gets some.
	until := time.Now().Add(time.Until(q.deadline) / 4)
	for ; t.tries < fewestRepeats || t.tries < repeats && time.Now().Before(until); t.tries++ {
		f := q.try(runs, traces...)
		t.fault = cmp.Or(t.fault, f)
		if f.IsAt(t.fault) {
			t.failed++
		}
	}
	return t
}
