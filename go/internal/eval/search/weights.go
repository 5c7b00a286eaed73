package search

import (
	"math/rand/v2"

	"github.com/tlacover/tlacover/go/internal/eval/machine"
)

// weights say which moves a part of a walk prefers. They are drawn anew every few steps, as in Groce's swarm testing.
type weights struct {
	moves []*machine.Move
	// These are by move. One with a weight of 0 is taken only if no other can be.
	weight, taken []int
	// Of a move's steps that had to bring news, news counts those that did, and tested all.
	news, tested []int
	// mayRepeat is set for a move whose steps need bring no news, so that a message is sometimes lost or a process restarted.
	mayRepeat []bool

	total, redrawOdds int
	allowsStuttering  bool
}

func newWeights(moves []*machine.Move) weights {
	each := func() []int { return make([]int, len(moves)) }
	return weights{moves: moves, weight: each(), taken: each(), news: each(), tested: each(), mayRepeat: make([]bool, len(moves))}
}

func (w *weights) draw(random *rand.Rand) {
	const maxBoost, scale = 256, 16
	w.redrawOdds, w.allowsStuttering = leastRedrawOdds<<random.IntN(5), random.IntN(6) == 0
	allMayRepeat := random.IntN(100) < laxPercent
	var factor int
	var mayRepeat bool
	for i, move := range w.moves {
		// An action's branches follow it, and share its lot.
		if move.Branch == machine.NoBranch {
			factor, mayRepeat = scale<<random.IntN(maxDoublings), allMayRepeat || random.IntN(10) == 0
			if random.IntN(5) == 0 {
				factor = 0
			}
		}
		// A move that has seldom been taken is likely to be seldom enabled, and must not miss its chance.
		w.weight[i], w.mayRepeat[i] = factor*min((w.total+1)/(w.taken[i]+1), maxBoost), mayRepeat
		if !mayRepeat {
			// One that seldom brings news is costly to try.
			w.weight[i] = int(int64(w.weight[i]) * int64(w.news[i]+4) / int64(w.tested[i]+4))
		}
	}
}

// needsNews is false for a rare move, whatever has been drawn.
func (w *weights) needsNews(move int) bool {
	const rareOdds = 500
	return !w.mayRepeat[move] && w.taken[move]*rareOdds > w.total
}

func (w *weights) noteNews(move int, isNews bool) {
	w.tested[move]++
	if isNews {
		w.news[move]++
	}
}

// noteTaken also lowers the move's weight, so that a walk does not take it again and again.
func (w *weights) noteTaken(move int) {
	w.total++
	w.taken[move]++
	w.weight[move] -= w.weight[move] * fatiguePercent / 100
}

// rarityOf is 1 for a move that has had its share of the steps.
func (w *weights) rarityOf(move int) float64 {
	const most = 20
	return min(float64(w.total+100)/float64(w.taken[move]+10)/float64(len(w.moves)), most)
}

// PickByWeight takes one index out of those that are left, by its weight. If all those are 0, any will do.
func PickByWeight(random *rand.Rand, weights, left []int) (picked int, rest []int) {
	total := 0
	for _, i := range left {
		total += weights[i]
	}
	at := 0
	if total == 0 {
		at = random.IntN(len(left))
	} else {
		for total = random.IntN(total); total >= weights[left[at]]; at++ {
			total -= weights[left[at]]
		}
	}
	picked, left[at] = left[at], left[len(left)-1]
	return picked, left[:len(left)-1]
}
