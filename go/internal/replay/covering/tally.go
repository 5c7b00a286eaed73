package covering

import (
	"math/bits"
	"sync/atomic"

	"github.com/tlacover/tlacover/go/internal/progress"
	"github.com/tlacover/tlacover/go/internal/replay/report"
	"github.com/tlacover/tlacover/go/internal/replay/walk"
)

// A Tally counts what was replayed without a mismatch. Its counts are those of runner.Result.
type Tally struct {
	Edges, TotalEdges, Paths, Steps, SharedSteps, Refusals, NeverChosen int64
	Omitted                                                             []string
	report.Summary
	// Checks tell what was checked of the cover's model, and what limits that.
	Checks []string
}

func (s *Session) sumUp(workers []*worker) (tally Tally) {
	for _, w := range workers {
		tally.Paths += w.paths
		tally.Steps += w.steps
		tally.SharedSteps += w.sharedSteps
	}
	for i := range workers[0].usedEdges {
		var used uint64
		for _, w := range workers {
			used |= w.usedEdges[i]
		}
		tally.Edges += int64(bits.OnesCount64(used))
	}
	cuts := countCuts(s.pieces)
	tally.Note(cuts > 0, "long paths were cut, and replayed in %s", progress.Count(cuts, "piece"))
	refusals := make([]int64, len(s.refusals))
	for i := range refusals {
		refusals[i] = s.refusals[i].Load()
	}
	s.countRefusals(&tally, refusals)
	return s.complete(tally)
}

func (s *Session) countRefusals(tally *Tally, byAction []int64) {
	tally.Refusals = tally.AddRefusals(s.Subject, byAction, func(action int) bool { return s.Shard != walk.OnlyShard && s.forbidsAnywhere(action) })
}

func (s *Session) complete(tally Tally) Tally {
	tally.TotalEdges, tally.Omitted, tally.Checks = int64(s.file.Edges), s.Omitted, []string{s.file.Summary(s.graph)}
	tally.Limits = append(s.file.Checks.Limits(), tally.Limits...)
	tally.AddComparisons(s.Subject)
	return tally
}

// A sharedSet holds small numbers, for several goroutines.
type sharedSet []atomic.Uint64

// add reports whether the number is new.
func (s sharedSet) add(number uint32) bool {
	bit := uint64(1) << (number % 64)
	return s[number/64].Or(bit)&bit == 0
}
