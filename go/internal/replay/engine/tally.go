package engine

import (
	"math/bits"
	"sync/atomic"

	"github.com/tlacover/tlacover/go/internal/replay/choices"
)

// A Tally counts what was replayed. Edges are distinct ones, and clones spared the SharedSteps.
type Tally struct {
	Edges, Paths, Steps, SharedSteps int64
	// Pieces counts the parts of long paths that were replayed apart.
	Pieces int
	// Refusals counts distinct ones, by action.
	Refusals []int64
	// Choices is nil unless the runner followed the code.
	Choices *choices.Tally
}

func (s *Session) sumUp(crew []*worker) Tally {
	tally := Tally{Refusals: make([]int64, len(s.refusals))}
	for _, w := range crew {
		tally.Paths += w.paths
		tally.Steps += w.steps
		tally.SharedSteps += w.sharedSteps
	}
	for i := range crew[0].usedEdges {
		var used uint64
		for _, w := range crew {
			used |= w.usedEdges[i]
		}
		tally.Edges += int64(bits.OnesCount64(used))
	}
	for _, p := range s.pieces {
		if p.isCut {
			tally.Pieces++
		}
	}
	for i := range s.refusals {
		tally.Refusals[i] = s.refusals[i].Load()
	}
	return tally
}

// A sharedSet holds small numbers, for several goroutines.
type sharedSet []atomic.Uint64

// add reports whether the number is new.
func (s sharedSet) add(number uint32) bool {
	bit := uint64(1) << (number % 64)
	return s[number/64].Or(bit)&bit == 0
}
