// Package explore takes a driver along random behaviours of a spec whose graph is too large to cover.
package explore

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"github.com/tlacover/tlacover/go/internal/eval/steps"
	"github.com/tlacover/tlacover/go/internal/progress"
	"github.com/tlacover/tlacover/go/internal/replay/walk"
)

// These hold unless the test gives others.
const DefaultSeed, DefaultSteps, DefaultDepth = 1, 1_000_000, 1000

const (
	episodeSteps, maxEmptyRuns = 20_000, 100_000
	// A worker takes a new evaluator once its values have so many words.
	maxWords = 1 << 22
	// So many distinct states are counted, at 20 bytes or so each.
	maxDistinct = 1 << 24
	shrinkTime  = 10 * time.Second
	// Episodes' seeds are so far apart that those of neighbouring seeds never meet.
	seedStride = 0x9E3779B97F4A7C15
	// One episode in so many searches the spec alone. The number is a prime, so that shards get these in turn.
	searchOdds = 53
	// The seed of any other episode starts with this mark. So a seed says all about its episode, and a user's seed searches.
	plainMark, markShift = 0xB1A1, 48
)

var (
	errNoWork   = errors.New("the model has no step, so exploring it would prove nothing; check Init, Next and the config's constants")
	errDeadlock = fmt.Errorf("%w: no step is possible here. If the model may end, put CHECK_DEADLOCK FALSE in its config", steps.ErrSpec)
)

// A Budget says how much is explored.
type Budget struct {
	Seed uint64
	// Steps are those of all shards together, and Depth is the most in one run.
	Steps int64
	Depth int
	// IsDefault is set if the test has not given Steps. Calls with internal steps take far longer, so they get a tenth.
	IsDefault bool
	// Duration, unless it is 0, takes the place of Steps.
	Duration time.Duration
}

type exploration struct {
	*Explorer
	Budget
	options  walk.Options
	reporter *progress.Reporter
	deadline time.Time
	// taken counts this shard's episodes that have begun. Those after the failed one are given up.
	taken, failedEpisode atomic.Int64

	mutex    sync.Mutex
	tally    Tally
	distinct map[uint64]struct{}
	// searched has the steps on the spec alone, by episode.
	searched map[int64]int64
	failed   *walk.Fault
	// failedSteps are those of its episode.
	failedSteps int64
	// model is the one in which it was found, or any if there is none.
	model *model
}

// Run explores this shard's part. If the code or the spec fails, the error is a *report.Report.
func (e *Explorer) Run(options walk.Options, budget Budget, reporter *progress.Reporter) (Tally, error) {
	if budget.IsDefault && e.spec.HasInternalSteps() {
		budget.Steps /= 10
	}
	x := &exploration{Explorer: e, Budget: budget, options: options, reporter: reporter, distinct: map[uint64]struct{}{}, searched: map[int64]int64{}}
	x.deadline = time.Now().Add(budget.Duration)
	x.failedEpisode.Store(math.MaxInt64)
	var workers sync.WaitGroup
	for range options.Workers {
		workers.Add(1)
		go func() {
			defer workers.Done()
			x.work()
		}()
	}
	workers.Wait()
	if x.failed != nil && !x.failed.IsOnTrace {
		return Tally{}, x.failed.Cause
	}
	if x.failed != nil {
		seed, taken := x.seedOf(x.failedEpisode.Load()), x.takenBeforeFailure()
		// The test may be ended before the report is ready.
		reporter.Notice("shrinking a failure after " + taken)
		r := x.model.explain(x.failed, "a run, after "+taken, shrinkTime)
		r.Flags = []string{fmt.Sprintf("-tlacover.seed=%d", seed)}
		return Tally{}, r
	}
	if x.tally.Steps == 0 {
		return Tally{}, errNoWork
	}
	x.tally.States = int64(len(x.distinct))
	return x.sumUp(), nil
}

func (x *exploration) seedOf(episode int64) uint64 {
	seed := x.Seed + uint64(episode)*seedStride
	if episode%searchOdds == 0 {
		return seed
	}
	return plainMark<<markShift | seed&(1<<markShift-1)
}

// takenBeforeFailure tells how much exploring the failure took. It knows the searches of this shard only.
func (x *exploration) takenBeforeFailure() string {
	failed, searched := x.failedEpisode.Load(), int64(0)
	for episode, steps := range x.searched {
		if episode <= failed {
			searched += steps
		}
	}
	text := progress.Count(failed*episodeSteps+x.failedSteps, "step") + " of exploration"
	if searched > 0 {
		text += fmt.Sprintf(" and %d on the spec alone", searched)
	}
	return text
}

// next returns an episode's number, and its steps. Each shard has one at least, since exploring nothing must never pass.
func (x *exploration) next() (number, steps int64) {
	own, shard := x.taken.Add(1)-1, x.options.Shard
	number = own*int64(shard.Count) + int64(shard.Index)
	switch steps = min(episodeSteps, x.Steps-number*episodeSteps); {
	case number > x.failedEpisode.Load() || x.Duration > 0 && own > 0 && time.Now().After(x.deadline):
		return number, 0
	case x.Duration > 0:
		return number, episodeSteps
	case own == 0 && steps <= 0:
		return number, min(episodeSteps, x.Steps)
	}
	return number, steps
}

func (x *exploration) work() {
	var m *model
	for number, steps := x.next(); steps > 0; number, steps = x.next() {
		if m == nil || m.Used() > maxWords {
			var err error
			if m, err = x.newModel(x.options); err != nil {
				x.finish(number, &episode{}, &walk.Fault{Cause: err})
				return
			}
		}
		e := m.newEpisode(x.seedOf(number), x.Depth)
		e.addSearches(x.seedOf(number)>>markShift != plainMark)
		e.goesOn = func() bool {
			return e.Steps < steps && number < x.failedEpisode.Load() && (x.Duration == 0 || e.Steps == 0 || time.Now().Before(x.deadline))
		}
		failed := m.subject.Walk(func(w *walk.Walker) (err error) {
			e.walker = w
			// A model may have initial states from which no step leads.
			for err == nil && e.goesOn() && e.Runs <= e.Steps+maxEmptyRuns {
				err = e.run()
			}
			return err
		})
		x.finish(number, e, failed)
		if failed != nil || e.Steps == 0 {
			return
		}
	}
}

func (x *exploration) finish(number int64, e *episode, failed *walk.Fault) {
	x.mutex.Lock()
	defer x.mutex.Unlock()
	if e.Searched > 0 {
		x.searched[number] = e.Searched
	}
	switch {
	case number > x.failedEpisode.Load():
	case failed != nil:
		x.failed, x.model, x.failedSteps = failed, e.model, e.Steps
		x.failedEpisode.Store(number)
	default:
		x.tally.add(e.Tally)
		if len(x.distinct) < maxDistinct {
			maps.Copy(x.distinct, e.seen)
		}
		if x.failed == nil {
			x.model = e.model
		}
		x.reporter.Status(fmt.Sprintf("exploring: %d steps", x.tally.Steps))
	}
}
