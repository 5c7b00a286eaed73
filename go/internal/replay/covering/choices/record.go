package choices

import (
	"fmt"
	"slices"

	"github.com/tlacover/tlacover/go/internal/model/graph"
)

// A status is the most that is known of an edge.
type status uint8

const (
	unreached status = iota
	offered
	// An edge is possible if it fits what the code did, and so does another.
	possible
	taken
)

type record struct {
	statuses                    []status
	refused                     map[graph.Attempt]bool
	internalSteps, shortsighted int64
	trips, steps, leftBounds    int64
}

func newRecord(g *graph.Graph) record {
	return record{statuses: make([]status, len(g.Target)), refused: map[graph.Attempt]bool{}}
}

func (r *record) note(offer, fitting []Move) {
	r.steps++
	if len(fitting) == 0 {
		r.leftBounds++
	} else {
		r.internalSteps += int64(max(len(fitting[0].chain)-1, 0))
	}
	r.raise(offer, offered)
}

func (r *record) raise(moves []Move, to status) {
	for _, move := range moves {
		if !graph.IsRefusal(move.Edge) {
			r.statuses[move.Edge] = max(r.statuses[move.Edge], to)
		} else if to >= possible {
			r.refused[graph.Attempt{State: move.Source, Call: move.Edge}] = true
		}
		for _, step := range move.chain {
			if step.Role == graph.Internal {
				r.statuses[step.OutcomeID] = max(r.statuses[step.OutcomeID], to)
			}
		}
	}
}

// credit takes the moves that each of some steps may have been, once no later step can tell more.
func (r *record) credit(steps [][]Move) {
	for i := len(steps) - 1; i >= 0; i-- {
		if i+1 < len(steps) {
			steps[i] = slices.DeleteFunc(steps[i], func(m Move) bool {
				return !slices.ContainsFunc(steps[i+1], func(next Move) bool { return next.Source == m.Target })
			})
		}
		r.raise(steps[i], possible)
		if len(steps[i]) == 1 {
			r.raise(steps[i], taken)
		} else if len(steps[i]) > 1 && !slices.ContainsFunc(steps[i], func(m Move) bool { return !m.isLike(steps[i][0]) }) {
			// Only the internal steps after it are in doubt.
			r.raise([]Move{{Source: steps[i][0].Source, Edge: steps[i][0].Edge}}, taken)
		}
	}
}

// A Tally tells what became of the model's edges.
type Tally struct {
	Taken, Undecided, Unreached int64
	// NeverChosen are the edges whose calls were made, and always did something else.
	NeverChosen []Move
	// Refusals counts distinct ones, by action.
	Refusals []int64
	// LeftBounds counts the steps that fit no edge, where the spec also has an outcome beyond the constraints.
	Trips, Steps, LeftBounds int64
	// Shortsighted counts the places from which internal steps lead further than the search for calls.
	InternalSteps, Shortsighted int64
}

// Tally is for a plan whose trips have all ended.
func (p *Plan) Tally(actions int) (*Tally, error) {
	if p.isTooWide {
		return nil, fmt.Errorf("the omitted variables leave more than %d sets of states that the code may be in; "+
			"compare more of them, or add --observe or --result", p.maxPlaces())
	}
	g, t := p.graph, &Tally{Refusals: make([]int64, actions), Trips: p.trips, Steps: p.steps, LeftBounds: p.leftBounds}
	t.InternalSteps, t.Shortsighted = p.internalSteps, p.shortsighted
	for attempt := range p.refused {
		t.Refusals[g.Label(attempt.Call).Action]++
	}
	for state := range uint32(g.NumStates()) {
		for edge := g.FirstEdge[state]; edge < g.FirstEdge[state+1]; edge++ {
			switch p.statuses[edge] {
			case unreached:
				t.Unreached++
			case offered:
				t.NeverChosen = append(t.NeverChosen, Move{Source: state, Edge: edge, Target: g.Target[edge]})
			case possible:
				t.Undecided++
			case taken:
				t.Taken++
			}
		}
	}
	return t, nil
}
