package explore

import (
	"math/rand/v2"
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
)

// A swarm says which steps a part of a run prefers, as in Groce's swarm testing.
// A uniform choice seldom gets deep, since it mixes every action with all that undo it.
type swarm struct {
	// These are by action. One with a weight of 0 is taken only if no other can be.
	weights, taken []int
	// A hash with this salt picks one value in so many, and a step with such an argument is avoided. That leaves some processes out.
	oneIn, salt uint64
	// allowsStuttering is set if a step that changes nothing is as good as another.
	allowsStuttering bool
}

func (s *swarm) draw(random *rand.Rand) {
	const maxBoost = 256
	total := 1
	for _, count := range s.taken {
		total += count
	}
	for i, count := range s.taken {
		// An action that has seldom been taken is likely to be seldom enabled, and must not miss its chance.
		s.weights[i] = min(total/(count+1), maxBoost) << random.IntN(6)
		if random.IntN(5) == 0 {
			s.weights[i] = 0
		}
	}
	s.oneIn, s.salt, s.allowsStuttering = []uint64{0, 6, 4, 3}[random.IntN(4)], random.Uint64(), random.IntN(6) == 0
}

// makeUniform makes all steps alike.
func (s *swarm) makeUniform() {
	for i := range s.weights {
		s.weights[i] = 1
	}
	s.oneIn, s.allowsStuttering = 0, true
}

// avoids looks at a label's arguments, and into those that are sets, picks or records.
func (s *swarm) avoids(values *translator, label V) bool {
	if s.oneIn == 0 {
		return false
	}
	isAvoided := func(v V) bool {
		return values.Kind(v) < heap.Set && v != heap.True && v != heap.False && mix(s.salt+values.hashOf(values.out.Export(v)))%s.oneIn == 0
	}
	for _, argument := range values.Words(label)[1:] {
		if isAvoided(argument) || values.Kind(argument) >= heap.Set && slices.ContainsFunc(values.Words(argument), isAvoided) {
			return true
		}
	}
	return false
}
