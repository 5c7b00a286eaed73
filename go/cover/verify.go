package cover

import (
	"fmt"
	"iter"
)

// Verify checks that every path is a walk from an initial state, that every
// edge is used and that every initial state starts a path. It does not check
// that the cover is the smallest.
func Verify(g Graph, paths iter.Seq[Path]) error {
	if err := g.validate(); err != nil {
		return err
	}
	states := g.numStates()
	initial, started := newBitset(int(states)), newBitset(int(states))
	for _, state := range g.Initial {
		initial.add(state)
	}
	used := newBitset(len(g.Target))
	var index int64
	for path := range paths {
		state := path.Start
		if state >= states || !initial.has(state) {
			return fmt.Errorf("path %d starts at state %d, which is not initial", index, state)
		}
		started.add(state)
		for step, edge := range path.Edges {
			if edge < g.FirstEdge[state] || edge >= g.FirstEdge[state+1] {
				return fmt.Errorf("path %d, step %d: edge %d does not leave state %d", index, step, edge, state)
			}
			used.add(edge)
			state = g.Target[edge]
		}
		index++
	}
	for state := range states {
		for edge := g.FirstEdge[state]; edge < g.FirstEdge[state+1]; edge++ {
			if !used.has(edge) {
				return fmt.Errorf("no path uses edge %d, from state %d to state %d", edge, state, g.Target[edge])
			}
		}
	}
	for _, state := range g.Initial {
		if !started.has(state) {
			return fmt.Errorf("no path starts at initial state %d", state)
		}
	}
	return nil
}
