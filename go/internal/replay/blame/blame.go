// Package blame retries a fault on new drivers, to tell a wrong step from hidden state, a faulty Reset or Clone, and chance.
package blame

import (
	"time"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/replay/engine"
	"github.com/tlacover/tlacover/go/internal/replay/shrink"
)

const (
	// A failure counts as deterministic if so many new drivers show it, or the fewer once time is up.
	repeats, fewestRepeats = 20, 2

	maxAttempts   = 2000
	maxSearchTime = 10 * time.Second
	// maxEarlierSteps bounds how far back the path is looked for that Reset fails to undo.
	maxEarlierSteps = 100_000
)

// A Finding is the walks that show a fault, and what is to blame.
type Finding struct {
	Walks []cover.Path
	*engine.Fault
	Explanation string
	// NeedsWholeTest is set if the walks alone may not repeat the fault.
	NeedsWholeTest bool

	// shorter looks for walks that show the same with fewer steps. It is nil if there can be none.
	shorter func() Finding
}

// An Inquiry retries a fault on new drivers.
type Inquiry struct {
	// Path is the index of the cover's path that failed.
	Path int64

	session     *engine.Session
	found       *engine.Fault
	where       string
	shrinker    *shrink.Shrinker
	attempts    int
	deadline    time.Time
	earlyNotice *time.Timer
	// obstacle is why no more drivers can be tried.
	obstacle       error
	needsWholeTest bool
}

// Open starts the clock for a fault on one of a session's paths. The caller must call Close.
func Open(s *engine.Session, found *engine.Fault) *Inquiry {
	q := &Inquiry{session: s, found: found}
	q.Path, q.where = s.Locate(found)
	s.Progress.Status("retrying a failure")
	// The test may be ended before the report is ready.
	q.earlyNotice = time.AfterFunc(maxSearchTime/2, func() { s.Progress.Notice("retrying a failure: " + s.Headline(found)) })
	q.shrinker = shrink.New(s.Graph, q.isExhausted)
	q.deadline = time.Now().Add(maxSearchTime)
	return q
}

// Close ends the inquiry.
func (q *Inquiry) Close() { q.earlyNotice.Stop() }

// Blame finds out what it takes to repeat the fault: a path, an earlier path, a clone or chance.
func (q *Inquiry) Blame() Finding { return q.settle(q.explain()) }

// Shrink returns a finding with the same blame, and the shortest walks that were found.
func (q *Inquiry) Shrink(blamed Finding) Finding {
	if blamed.shorter == nil {
		return blamed
	}
	return q.settle(blamed.shorter())
}

// settle trusts no retry once one of them has met an obstacle.
func (q *Inquiry) settle(f Finding) Finding {
	if q.obstacle != nil {
		f = q.asFound("This is %s. It could not be retried: %v", q.where, q.obstacle)
	}
	f.NeedsWholeTest = q.needsWholeTest
	return f
}
