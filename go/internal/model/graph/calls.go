package graph

import (
	"cmp"
	"slices"
)

// A call is what a driver is asked to do: a label without its result. It has the number of its first label.

// GroupByCall is for a graph whose labels end with a result.
func (g *Graph) GroupByCall() {
	g.callOf = make([]uint32, len(g.Labels))
	for i := 1; i < len(g.Labels); i++ {
		a, b := g.Labels[i-1], g.Labels[i]
		g.callOf[i] = uint32(i)
		if last := len(a.Parameters) - 1; a.Action == b.Action && slices.Equal(a.Parameters[:last], b.Parameters[:last]) {
			g.callOf[i] = g.callOf[i-1]
		}
	}
}

// Call returns a label's call.
func (g *Graph) Call(label uint32) uint32 {
	if g.callOf == nil {
		return label
	}
	return g.callOf[label]
}

// EdgesOf returns the range of a state's edges that have a call.
func (g *Graph) EdgesOf(state, call uint32) (first, end uint32) {
	first, last := g.FirstEdge[state], g.FirstEdge[state+1]
	position, _ := slices.BinarySearch(g.EdgeLabel[first:last], call)
	first += uint32(position)
	for end = first; end < last && g.Call(g.EdgeLabel[end]) == call; {
		end++
	}
	return first, end
}

// An Attempt is a call in a state.
type Attempt struct{ State, Call uint32 }

// Compare orders attempts by their states.
func (a Attempt) Compare(b Attempt) int {
	return cmp.Or(cmp.Compare(a.State, b.State), cmp.Compare(a.Call, b.Call))
}

// IsDropped reports whether the call can leave the config's constraints from this state.
func (g *Graph) IsDropped(state, call uint32) bool {
	_, found := slices.BinarySearchFunc(g.Dropped, Attempt{state, call}, Attempt.Compare)
	return found
}

// Forbids reports whether the spec has no step for a call in a state, within the constraints or beyond them.
func (g *Graph) Forbids(state, call uint32) bool {
	first, end := g.EdgesOf(state, call)
	return first == end && !g.IsDropped(state, call)
}

// A step of a walk is an edge or else a refusal: a call that the spec forbids, and that leaves the state as it is.
const refusalBit = 1 << 31

// Refusal returns the step at which a call is refused.
func Refusal(call uint32) uint32 { return refusalBit | call }

// IsRefusal tells such a step from an edge.
func IsRefusal(step uint32) bool { return step&refusalBit != 0 }

// LabelNumber returns the index in Labels for a step of a walk.
func (g *Graph) LabelNumber(step uint32) uint32 {
	if IsRefusal(step) {
		return step &^ refusalBit
	}
	return g.EdgeLabel[step]
}

// After returns the state to which a step leads from its source.
func (g *Graph) After(source, step uint32) uint32 {
	if IsRefusal(step) {
		return source
	}
	return g.Target[step]
}

// StateAfter returns the state in which a walk ends.
func (g *Graph) StateAfter(start uint32, steps []uint32) uint32 {
	for _, step := range slices.Backward(steps) {
		if !IsRefusal(step) {
			return g.Target[step]
		}
	}
	return start
}
