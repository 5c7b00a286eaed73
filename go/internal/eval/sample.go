package eval

import (
	"context"
	"encoding/binary"
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/machine"
	"github.com/tlacover/tlacover/go/internal/eval/tree"
)

// MaxSampledSteps is the most steps from one state, or initial states, that an audit compares. It is also about how many it compares in all.
const MaxSampledSteps = 20_000

// A Sample is the states that TLC is to audit. The first ones take every branch of Next that has been taken.
type Sample struct {
	States []uint32
	// Failures has, by position in States, what the evaluator finds wrong there. Such a state may lack edges.
	Failures map[int]*Failure
}

// pick adds to the states of the branches some that are spread over the expanded ones. Their number does not depend on timing.
func (e *explorer) pick(expanded int, stateAt func(int) uint32) Sample {
	const fewest, most = 20, 500
	takenAt, edges := map[int]uint32{}, 0
	for _, w := range e.workers {
		for branch, state := range w.takenAt {
			if state != noParent {
				takenAt[branch] = state
			}
		}
		edges += w.edgeCount
	}
	states := slices.Compact(slices.Sorted(maps.Values(takenAt)))
	wanted := min(expanded, len(takenAt)+min(max(MaxSampledSteps*expanded/(edges+1), fewest), most))
	// That many candidates are distinct, so they are enough. Their order spreads any first few too.
	for _, i := range rand.New(rand.NewPCG(1, 1)).Perm(wanted) {
		if state := stateAt(i * expanded / wanted); len(states) < wanted && !slices.Contains(states, state) {
			states = append(states, state)
		}
	}
	return Sample{States: states}
}

// Wander returns the part of a graph that some random behaviours see, always the same unless ctx ends first.
// The states that they do not go through have no edges. A failure ends only its behaviour, unless it comes before the first step.
func Wander(ctx context.Context, t *tree.Tree, options Options) (*Result, error) {
	const maxEdges, maxSteps, depth, maxFailures = 200_000, 20_000, 200, 10
	options.IsSampled, options.SkipsTemporal, options.MaxStates = true, true, 10*MaxSampledSteps
	e := newExplorer(t, options)
	defer context.AfterFunc(ctx, func() { e.stop.Store(true) })()
	w, f := e.newWorker(false)
	e.workers = []*worker{w}
	if f == nil {
		f = w.begin()
	}
	e.initial = e.states.len()
	if f != nil && !f.isStopped() {
		return nil, &f.Failure
	}
	if e.stop.Load() {
		return nil, &Cut{Cause: context.Cause(ctx)}
	}
	r := &wanderer{worker: w, choices: map[uint32][][]uint32{}, failures: map[uint32]*Failure{}}
	dice := rand.New(rand.NewPCG(1, 1))
	var choices [][]uint32
	for step := 0; step < maxSteps && w.edgeCount < maxEdges && e.initial > 0 && !e.stop.Load(); step++ {
		state := uint32(dice.IntN(e.initial))
		if len(choices) > 0 && step%depth != 0 {
			targets := choices[dice.IntN(len(choices))]
			state = targets[dice.IntN(len(targets))]
		}
		choices = r.choicesFrom(state)
	}
	for state := range uint32(e.states.len()) {
		if _, isListed := r.choices[state]; !isListed {
			w.edges = append(binary.AppendUvarint(w.edges, uint64(state)), 0)
		}
	}
	e.stop.Store(false)
	sample := e.pick(len(r.expanded), func(i int) uint32 { return r.expanded[i] })
	failed := slices.Sorted(maps.Keys(r.failures))
	for _, state := range failed[:min(len(failed), maxFailures)] {
		if !slices.Contains(sample.States, state) {
			sample.States = append(sample.States, state)
		}
	}
	sample.Failures = map[int]*Failure{}
	for i, state := range sample.States {
		sample.Failures[i] = r.failures[state]
	}
	return e.export(sample)
}

type wanderer struct {
	*worker
	expanded []uint32
	// choices has the targets of each action, for the states whose edges are listed.
	choices  map[uint32][][]uint32
	failures map[uint32]*Failure
}

// choicesFrom groups the steps by action, so that an action with few of them is not drowned out.
func (r *wanderer) choicesFrom(state uint32) [][]uint32 {
	if choices, isListed := r.choices[state]; isListed {
		return choices
	}
	choices, first := make([][]uint32, len(r.explorer.tree.Actions)), r.edgeCount
	r.onEdge = func(label heap.V, target uint32) {
		if action := r.Words(label)[0].Small(); target != state {
			choices[action] = append(choices[action], target)
		}
		if r.edgeCount-first > MaxSampledSteps {
			panic(&machine.Error{Kind: machine.Unsupported, Message: "listing so many steps from one state"})
		}
	}
	f := r.guarded(func() { r.expand(state) })
	if r.isListing {
		r.edges, r.isListing = append(r.edges, 0), false
	}
	r.choices[state] = slices.DeleteFunc(choices, func(targets []uint32) bool { return targets == nil })
	r.expanded = append(r.expanded, state)
	if f != nil && f.Kind != Deadlock {
		r.failures[state] = &f.Failure
	}
	return r.choices[state]
}
