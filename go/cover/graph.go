package cover

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Graph is a directed graph in compressed rows. Self-loops, parallel edges and
// cycles are allowed.
type Graph struct {
	// Initial lists the states at which a path may start, each once.
	Initial []uint32
	// FirstEdge has one entry more than there are states: the edges of state s
	// are FirstEdge[s] .. FirstEdge[s+1]-1.
	FirstEdge []uint32
	// Target holds the state that each edge leads to.
	Target []uint32
}

// These limits let the solver count in 32 bits. No tentative distance exceeds
// 12 times the number of nodes, no imbalance exceeds the number of edges and
// initial states, and no flow exceeds twice that number.
const (
	maxStates = 1 << 28
	maxEdges  = math.MaxInt32 - maxStates - 1
)

// none stands for no state, no edge or no distance.
const none = math.MaxUint32

func (g Graph) numStates() uint32 { return uint32(len(g.FirstEdge) - 1) }

func (g Graph) successors(state uint32) []uint32 {
	return g.Target[g.FirstEdge[state]:g.FirstEdge[state+1]]
}

// validate checks everything but reachability.
func (g Graph) validate() error {
	states, edges := len(g.FirstEdge)-1, len(g.Target)
	switch {
	case states < 1:
		return errors.New("the graph has no states")
	case len(g.Initial) == 0:
		return errors.New("the graph has no initial state")
	case states > maxStates:
		return fmt.Errorf("the graph has %d states; the limit is %d", states, maxStates)
	case edges > maxEdges:
		return fmt.Errorf("the graph has %d edges; the limit is %d", edges, maxEdges)
	case g.FirstEdge[0] != 0:
		return fmt.Errorf("FirstEdge starts at %d, not at 0", g.FirstEdge[0])
	case g.FirstEdge[states] != uint32(edges):
		return fmt.Errorf("FirstEdge ends at %d, but there are %d edges", g.FirstEdge[states], edges)
	}
	for state := range states {
		if g.FirstEdge[state] > g.FirstEdge[state+1] {
			return fmt.Errorf("FirstEdge decreases after state %d", state)
		}
	}
	for edge, target := range g.Target {
		if target >= uint32(states) {
			return fmt.Errorf("edge %d leads to state %d, but there are %d states", edge, target, states)
		}
	}
	listed := newBitset(states)
	for _, state := range g.Initial {
		if state >= uint32(states) {
			return fmt.Errorf("state %d is initial, but there are %d states", state, states)
		}
		if listed.has(state) {
			return fmt.Errorf("initial state %d is listed twice", state)
		}
		listed.add(state)
	}
	return nil
}

// depths returns each state's distance from the nearest initial state, or an
// error if some state is unreachable. It overwrites queue.
func (g Graph) depths(queue []uint32) ([]uint32, error) {
	depth := slices.Repeat([]uint32{none}, int(g.numStates()))
	queue = append(queue[:0], g.Initial...)
	for _, state := range queue {
		depth[state] = 0
	}
	for i := 0; i < len(queue); i++ {
		state := queue[i]
		for _, target := range g.successors(state) {
			if depth[target] == none {
				depth[target] = depth[state] + 1
				queue = append(queue, target)
			}
		}
	}
	for state, d := range depth {
		if d == none {
			return nil, fmt.Errorf("state %d is unreachable from the initial states", state)
		}
	}
	return depth, nil
}
