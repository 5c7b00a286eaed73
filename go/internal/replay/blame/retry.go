package blame

import (
	"errors"
	"time"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/replay/engine"
)

// A trial is what came of trying walks several times.
type trial struct {
	// walks end at the first fault, if there was one.
	walks []cover.Path
	fault *engine.Fault
	// failed counts the runs that ended at that fault.
	failed, runs int
}

func (t trial) isSteady() bool { return t.fault != nil && t.failed == t.runs }

func (q *Inquiry) isExhausted() bool {
	return q.obstacle != nil || q.attempts >= maxAttempts || time.Now().After(q.deadline)
}

func (q *Inquiry) try(walks ...cover.Path) *engine.Fault {
	if q.obstacle != nil {
		return nil
	}
	q.attempts++
	f := q.session.Attempt(walks...)
	if f != nil && f.IsAtEnd && !q.found.IsAtEnd && !errors.Is(f.Cause, engine.ErrHung) {
		// A walk that is cut short may leave a goroutine behind. That is another failure than the one at hand.
		return nil
	}
	if f != nil && !f.IsOnWalk {
		q.obstacle = f.AsError()
	} else if f != nil && errors.Is(f.Cause, engine.ErrHung) {
		q.obstacle = errors.New("a new driver hung at " + q.session.Headline(f))
	}
	if q.obstacle != nil {
		return nil
	}
	return f
}

func (q *Inquiry) probe(walks ...cover.Path) trial {
	t := trial{walks: walks}
	// Repeats may use only a part of the time that is left, so that the search gets some.
	until := time.Now().Add(time.Until(q.deadline) / 4)
	for ; t.runs < fewestRepeats || t.runs < repeats && time.Now().Before(until); t.runs++ {
		f := q.try(walks...)
		if f != nil && t.fault == nil {
			t.walks, t.fault = engine.UpTo(walks, f), f
		}
		if f != nil && f.IsAt(t.fault) {
			t.failed++
		}
	}
	return t
}
