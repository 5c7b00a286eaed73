package runner

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/tlacover/tlacover/go/cover"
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

// A finding is the walks that show a fault, and what is to blame.
type finding struct {
	walks []cover.Path
	*fault
	explanation string
}

// An inquiry retries a fault on new drivers.
type inquiry struct {
	*session
	found    *fault
	where    string
	shrinker *shrink.Shrinker
	attempts int
	deadline time.Time
	// obstacle is why no more drivers can be tried.
	obstacle error
	// needsWholeTest is set if the finding's walks alone may not repeat it.
	needsWholeTest bool
}

func (s *session) investigate(found *fault) error {
	if !found.isOnWalk {
		return found.asError()
	}
	path := int64(found.position)
	for _, chunk := range s.file.Chunks[:found.chunk] {
		path += chunk.Paths
	}
	q := &inquiry{session: s, found: found, where: fmt.Sprintf("step %d of path %d", len(found.walk.Edges), path)}
	s.report.Status("retrying a failure")
	// The test may be ended before the report is ready.
	early := time.AfterFunc(maxSearchTime/2, func() { s.report.Notice("retrying a failure at " + s.headline(found)) })
	defer early.Stop()
	q.shrinker = shrink.New(s.graph, q.isExhausted)
	q.deadline = time.Now().Add(maxSearchTime)

	result := q.explain()
	if q.obstacle != nil {
		result = q.asFound("This is %s. It could not be retried: %v", q.where, q.obstacle)
	}
	failure := s.failure(result)
	if failure.Path = path; !q.needsWholeTest {
		failure.steps = s.formatSteps(result.walks)
	}
	return failure
}

func (q *inquiry) explain() finding {
	walk := q.found.walk
	shortest := q.shrinker.Shortcut(walk, max(0, len(walk.Edges)-1))
	if errors.Is(q.found.cause, errHung) {
		return q.explainHang(shortest)
	}
	if q.found.cause == errBadClone {
		q.needsWholeTest = true
		return q.asFound("This is %s.", q.where)
	}
	earlier := q.earlierWalks()
	if result, isExplained := q.retryWhatPassed(earlier); isExplained {
		return result
	}
	if t := q.probe(shortest); t.fault != nil {
		if nearer := q.nearest(t); nearer.isSteady() {
			return q.conclude(nearer, "This is the shortest path on which this action was found to fail. The first failure was %s.", q.where)
		}
		return q.conclude(t, "This is the shortest path to the step that failed, which was %s.", q.where)
	}
	if t := q.probe(walk); t.fault != nil {
		return q.conclude(q.shorten(t), "The shortest path to %s passes, so the code remembers something that the state "+
			"does not show.\nThis is the shortest failing trace that was found.", q.where)
	}
	return q.explainByHistory(earlier)
}

// explainHang retries only once, since each hang takes long and leaves a goroutine behind.
func (q *inquiry) explainHang(shortest cover.Path) finding {
	if len(shortest.Edges) < len(q.found.walk.Edges) {
		f := q.attempt(shortest)
		if f != nil && errors.Is(f.cause, errHung) && len(f.walk.Edges) == len(shortest.Edges) {
			return finding{[]cover.Path{shortest}, f, "This is the shortest path to the step that hung, which was " + q.where + "."}
		}
	}
	return q.asFound("This is %s.", q.where)
}

// retryWhatPassed checks that new drivers start clean, or else no retry means anything.
func (q *inquiry) retryWhatPassed(earlier []cover.Path) (finding, bool) {
	passed := q.found.walk
	if len(earlier) > 0 {
		passed = earlier[len(earlier)-1]
	} else if len(passed.Edges) > 0 {
		passed.Edges = passed.Edges[:len(passed.Edges)-1]
	} else {
		return finding{}, false
	}
	if q.try(passed) == nil {
		return finding{}, false
	}
	q.needsWholeTest = true
	if t := q.probe(passed); t.isSteady() {
		return q.asFound("Reset is to blame: steps that passed before %s now fail on every new driver, at\n  %s\n"+
			"Something outlives both Reset and the driver, such as a package variable, a file or a port.",
			q.where, q.headline(t.fault)), true
	}
	return q.asFound("The failure is nondeterministic: steps that passed before %s now fail at times.\n%s", q.where, causesOfChance), true
}

const causesOfChance = "Look for map order, goroutines, clocks, randomness, or something that drivers share (try runner.Workers(1))."

// explainByHistory is for a walk that passes on new drivers.
func (q *inquiry) explainByHistory(earlier []cover.Path) finding {
	const blame = "Reset is to blame: %s passes on a new driver, and fails after an earlier path.\nReset must undo all that these steps do."
	if len(earlier) > 0 && !q.found.isClone {
		if t := q.probe(earlier[len(earlier)-1], q.found.walk); t.isSteady() {
			return q.conclude(q.shorten(t), blame, q.where)
		}
	}
	if !q.historyRepeats() {
		return q.asFound("The failure is nondeterministic: %s passes when it is retried, alone or after the same paths.\n%s",
			q.where, causesOfChance)
	}
	if t := q.probe(append(earlier, q.found.walk)...); t.isSteady() {
		return q.conclude(q.shorten(t), blame, q.where)
	}
	q.needsWholeTest = true
	if q.found.isClone {
		return q.asFound("Clone is to blame: %s passes on a new driver, and fails on a clone.\n"+
			"Clone must copy all that a step can change, even what State does not show.", q.where)
	}
	return q.asFound("Reset is to blame: %s passes on a new driver, and fails after the many paths before it.", q.where)
}

func (q *inquiry) asFound(format string, args ...any) finding {
	return finding{[]cover.Path{q.found.walk}, q.found, fmt.Sprintf(format, args...)}
}

func (q *inquiry) conclude(t trial, format string, args ...any) finding {
	if !t.isSteady() {
		format, args = "The failure is nondeterministic: this trace failed here in %d of %d runs.\n%s", []any{t.failed, t.runs, causesOfChance}
	}
	return finding{t.walks, t.fault, fmt.Sprintf(format, args...)}
}

// historyRepeats reports whether a new driver fails in the same place after the same chunks.
func (q *inquiry) historyRepeats() (same bool) {
	chunks := q.found.history
	next := func() (chunk int, ok bool) {
		if ok = len(chunks) > 0; ok {
			chunk, chunks = chunks[0], chunks[1:]
		}
		return chunk, ok
	}
	started := time.Now()
	supervise([]job{newWorker(q.session).job(next)}, q.stepTimeout, func(f *fault) { same = f.isAt(q.found) })
	q.deadline = q.deadline.Add(time.Since(started))
	return same
}

// earlierWalks returns the last paths that the failed driver had passed.
func (q *inquiry) earlierWalks() (walks []cover.Path) {
	reader := q.file.NewPathReader(q.graph)
	for _, chunk := range slices.Backward(q.found.history) {
		var own []cover.Path
		for path := range reader.Chunk(chunk) {
			if chunk == q.found.chunk && len(own) == q.found.position {
				break
			}
			own = append(own, cover.Path{Start: path.Start, Edges: slices.Clone(path.Edges)})
		}
		if walks = append(own, walks...); countSteps(walks) >= maxEarlierSteps {
			break
		}
	}
	return walks
}
