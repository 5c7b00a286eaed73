package lanes

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tlacover/tlacover/go/tla"
)

// A clue is a value that may name a step's node: an argument, or a field of a message that the step takes or sends.
type clue struct {
	// source says where it comes from, in the same way for all steps.
	source     string
	value      tla.Value
	isArgument bool
}

func (f *finder) cluesOf(step int, t traffic) (clues []clue) {
	for i, argument := range f.steps[step].Arguments {
		clues = append(clues, clue{fmt.Sprint(f.steps[step].Action, " ", i), argument, true})
	}
	for i, messages := range [][]tla.Value{t.taken[step], t.sent[step]} {
		for _, message := range messages {
			for j, key := range message.Keys() {
				clues = append(clues, clue{source: fmt.Sprint(i, " ", key), value: message.Elements()[j]})
			}
		}
	}
	return clues
}

func (c *family) laneOf(v tla.Value) int {
	if i := slices.IndexFunc(c.keys, v.Equal); i >= 0 {
		return c.firstLane + i
	}
	return None
}

// placeTheRest is for steps that change no node's state, such as those that only send, or ignore a message.
// It learns from the other steps which argument, or which field of a message, names the node.
func (f *finder) placeTheRest(t traffic) {
	type reading struct {
		source string
		*family
	}
	right, wrong := map[reading]int{}, map[reading]int{}
	for step, lane := range f.LaneOf {
		for _, c := range f.cluesOf(step, t) {
			for _, nodes := range f.families {
				if lane != None && nodes.laneOf(c.value) == lane {
					right[reading{c.source, nodes}]++
				} else if lane != None {
					wrong[reading{c.source, nodes}]++
				}
			}
		}
	}
	for step := range f.steps {
		if f.LaneOf[step] != None || f.steps[step].Action == "" {
			continue
		}
		learned, firstArgument, byLog, best := None, None, None, 0
		for _, nodes := range f.families {
			for _, c := range f.cluesOf(step, t) {
				r, lane := reading{c.source, nodes}, nodes.laneOf(c.value)
				if score := right[r] - 4*wrong[r]; lane != None && score > best {
					learned, best = lane, score
				}
				if c.isArgument && wrong[r] == 0 && firstArgument == None {
					firstArgument = lane
				}
			}
			if changed := f.changedKeys(nodes, step, func(v int) bool { return !f.isNetwork[v] }); len(changed) == 1 {
				byLog = nodes.firstLane + changed[0]
			}
		}
		if f.changesSharedState(step) {
			learned, firstArgument = None, None
		}
		// Adding 1 makes None the zero that cmp.Or skips.
		f.LaneOf[step] = cmp.Or(byLog+1, learned+1, firstArgument+1) - 1
	}
}

// changesSharedState is true of the steps of a coordinator, say, which has variables of its own.
func (f *finder) changesSharedState(step int) bool {
	for v := range f.variables {
		if f.familyOf(v) == nil && !f.isContainer[v] && !f.steps[step].State[v].Equal(f.steps[step-1].State[v]) {
			return true
		}
	}
	return false
}
