// Package choices plans a replay in which the code, and not the cover, picks among the outcomes that the spec allows.
package choices

import (
	"slices"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/model/graph"
)

// A Move is a step of a walk, with its two states.
type Move struct{ Source, Step, Target uint32 }

// An Offer is all that a call may do.
type Offer struct {
	Moves []Move
	// MayLeave is set if it can also lead out of the constraints, where the cover knows no states.
	MayLeave bool
}

// OfferOf returns what a call may do if the code is in one of some states.
// It is not safe to make if there is one in which the outcome could not be judged.
func OfferOf(g *graph.Graph, states []uint32, call uint32, isRefusable bool) (offer Offer, isSafe bool) {
	for _, state := range states {
		first, end := g.EdgesOf(state, call)
		isDropped := g.IsDropped(state, call)
		if first == end && (isDropped || !isRefusable) {
			return Offer{}, false
		}
		if offer.MayLeave = offer.MayLeave || isDropped; first == end {
			offer.Moves = append(offer.Moves, Move{state, graph.Refusal(call), state})
		}
		for edge := first; edge < end; edge++ {
			offer.Moves = append(offer.Moves, Move{state, edge, g.Target[edge]})
		}
	}
	return offer, true
}

func targetsOf(moves []Move) []uint32 {
	states := make([]uint32, len(moves))
	for i, move := range moves {
		states[i] = move.Target
	}
	slices.Sort(states)
	return slices.Compact(states)
}

// A Belief keeps every behaviour that explains what a driver has done since Reset. There are several only if variables are omitted.
type Belief struct {
	// States are those that the code may be in.
	States []uint32
	// Walk is one of the behaviours.
	Walk cover.Path
	// OnSettled, unless it is nil, takes the moves that a step may have been, once no later step can tell more.
	OnSettled func([]Move)
	// open has the latest steps, whose moves do not all lead to one state.
	open []openStep
}

type openStep struct {
	moves []Move
	// chosen is the one in Walk.
	chosen Move
}

// Begin starts afresh.
func (b *Belief) Begin(start uint32) {
	b.States, b.Walk, b.open = []uint32{start}, cover.Path{Start: start, Edges: b.Walk.Edges[:0]}, b.open[:0]
}

// WalkThrough returns a behaviour that goes on with a move from one of the States. It is valid until the next call.
func (b *Belief) WalkThrough(next Move) cover.Path {
	steps := b.Walk.Edges[len(b.Walk.Edges)-len(b.open):]
	for i, state := len(b.open)-1, next.Source; i >= 0 && b.open[i].chosen.Target != state; i-- {
		step := &b.open[i]
		step.chosen = step.moves[slices.IndexFunc(step.moves, func(m Move) bool { return m.Target == state })]
		steps[i], state = step.chosen.Step, step.chosen.Source
	}
	b.Walk.Edges = slices.Grow(b.Walk.Edges, 1)
	return cover.Path{Start: b.Walk.Start, Edges: append(b.Walk.Edges, next.Step)}
}

// Advance takes the moves that fit a step.
func (b *Belief) Advance(fitting []Move) {
	b.Walk = b.WalkThrough(fitting[0])
	b.open = append(b.open, openStep{slices.Clone(fitting), fitting[0]})
	if b.States = targetsOf(fitting); len(b.States) == 1 {
		b.Settle()
	}
}

// Settle drops the moves that later steps have ruled out. Only Begin may follow, unless there is just one state.
func (b *Belief) Settle() {
	for i := len(b.open) - 1; i >= 0 && b.OnSettled != nil; i-- {
		step := &b.open[i]
		if i+1 < len(b.open) {
			step.moves = slices.DeleteFunc(step.moves, func(m Move) bool {
				return !slices.ContainsFunc(b.open[i+1].moves, func(next Move) bool { return next.Source == m.Target })
			})
		}
		b.OnSettled(step.moves)
	}
	b.open = b.open[:0]
}
