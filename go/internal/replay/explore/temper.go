package explore

import (
	"math/rand/v2"
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
)

// A temper says which steps a stretch of a run prefers. A uniform choice seldom gets deep,
// since it mixes every action with all that undo it: this is Groce's swarm testing.
type temper struct {
	// These are by action. One with a weight of 0 is taken only if no other can be.
	weights, taken []int
	// A step is shunned if it has a shunned argument, which one value in so many is. That leaves some processes out.
	oneIn, salt uint64
	// takesIdle is set if a step that changes nothing is as good as another.
	takesIdle bool
}

func (t *temper) draw(dice *rand.Rand) {
	const maxBoost = 256
	total := 1
	for _, count := range t.taken {
		total += count
	}
	for i, count := range t.taken {
		// An action that has seldom been taken is likely to be seldom enabled, and must not miss its chance.
		if t.weights[i] = min(total/(count+1), maxBoost) << dice.IntN(6); dice.IntN(5) == 0 {
			t.weights[i] = 0
		}
	}
	t.oneIn, t.salt, t.takesIdle = []uint64{0, 6, 4, 3}[dice.IntN(4)], dice.Uint64(), dice.IntN(6) == 0
}

// forget makes all steps alike.
func (t *temper) forget() {
	for i := range t.weights {
		t.weights[i] = 1
	}
	t.oneIn, t.takesIdle = 0, true
}

// pickAction takes one out of those that are left.
func (t *temper) pickAction(dice *rand.Rand, left []int) (action int, rest []int) {
	total := 0
	for _, action := range left {
		total += t.weights[action]
	}
	at := 0
	if total == 0 {
		at = dice.IntN(len(left))
	} else {
		for total = dice.IntN(total); total >= t.weights[left[at]]; at++ {
			total -= t.weights[left[at]]
		}
	}
	action, left[at] = left[at], left[len(left)-1]
	return action, left[:len(left)-1]
}

// shuns looks at a label's arguments, and into those that are sets, picks or records.
func (t *temper) shuns(values *translator, label V) bool {
	if t.oneIn == 0 {
		return false
	}
	isShunned := func(v V) bool {
		return values.Kind(v) < heap.Set && v != heap.True && v != heap.False && mix(t.salt+values.hashOf(values.out.Export(v)))%t.oneIn == 0
	}
	for _, argument := range values.Words(label)[1:] {
		if isShunned(argument) || values.Kind(argument) >= heap.Set && slices.ContainsFunc(values.Words(argument), isShunned) {
			return true
		}
	}
	return false
}
