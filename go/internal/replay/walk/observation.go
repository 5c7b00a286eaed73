package walk

import (
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/tla"
)

// An observation is all that a driver has shown of one call.
type observation struct {
	// step is one that the call may take. It gives the call, and whether that is the environment's.
	step      trace.Step
	mayRefuse bool
	// choice picks among the outcomes of an environment's step, unless it is anyChoice.
	choice    int
	isRefused bool
	result    tla.Value
	// state has no value for a variable that is not compared.
	state []tla.Value
}

const anyChoice = -1

// A gauge measures how far the states of a model are from an observed one.
type gauge struct {
	table *values.Table
	state []tla.Value
	known map[cell]int
}

type cell struct {
	variable int
	value    values.Ref
}

// distanceTo is 0 just if the state fits.
func (g *gauge) distanceTo(state []values.Ref) (sum int) {
	for i, observed := range g.state {
		if observed.Kind() == tla.KindInvalid {
			continue
		}
		part, isKnown := g.known[cell{i, state[i]}]
		if !isKnown {
			part = distance(g.table.Value(state[i]), observed)
			g.known[cell{i, state[i]}] = part
		}
		sum += part
	}
	return sum
}

// distance is about the number of edits that turn one value into the other.
func distance(a, b tla.Value) int {
	const farthestNumber = 16
	switch {
	case a.Equal(b):
		return 0
	case a.Kind() != b.Kind():
		return 1
	case a.Kind() == tla.KindInt:
		return min(max(a.Int()-b.Int(), b.Int()-a.Int()), farthestNumber)
	case a.Kind() == tla.KindSet:
		own, others := a.Elements(), b.Elements()
		return 2*len(tla.SetOf(append(own, others...)...).Elements()) - len(own) - len(others)
	case a.Kind() != tla.KindFunction:
		return 1
	}
	sum, elements := len(b.Keys()), a.Elements()
	for i, key := range a.Keys() {
		if other, has := b.At(key); has {
			sum += distance(elements[i], other) - 1
		} else {
			sum++
		}
	}
	return max(sum, 1)
}
