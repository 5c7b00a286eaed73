package choices

import (
	"fmt"

	"github.com/tlacover/tlacover/go/internal/model/graph"
)

// A fate is the most that is known of an edge.
type fate uint8

const (
	unreached fate = iota
	offered
	// An edge is possible if it fits what the code did, and so does another.
	possible
	taken
)

type record struct {
	fates                    []fate
	refused                  map[Move]bool
	trips, steps, leftBounds int64
}

func newRecord(g *graph.Graph) record {
	return record{fates: make([]fate, len(g.Target)), refused: map[Move]bool{}}
}

func (r *record) note(offer, fitting []Move) {
	if r.steps++; len(fitting) == 0 {
		r.leftBounds++
	}
	r.raise(offer, offered)
}

func (r *record) raise(moves []Move, to fate) {
	for _, move := range moves {
		if !graph.IsRefusal(move.Step) {
			r.fates[move.Step] = max(r.fates[move.Step], to)
		} else if to >= possible {
			r.refused[move] = true
		}
	}
}

// Credit is for a Belief's OnSettled.
func (p *Plan) Credit(moves []Move) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if len(moves) == 1 {
		p.raise(moves, taken)
	} else {
		p.raise(moves, possible)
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
}

// Tally is for a plan whose trips have all ended.
func (p *Plan) Tally(actions int) (*Tally, error) {
	if p.isTooWide {
		return nil, fmt.Errorf("the omitted variables leave more than %d sets of states that the code may be in; "+
			"compare more of them, or add --observe or --result", p.maxPlaces())
	}
	g, t := p.graph, &Tally{Refusals: make([]int64, actions), Trips: p.trips, Steps: p.steps, LeftBounds: p.leftBounds}
	for move := range p.refused {
		t.Refusals[g.Label(move.Step).Action]++
	}
	for state := range uint32(g.NumStates()) {
		for edge := g.FirstEdge[state]; edge < g.FirstEdge[state+1]; edge++ {
			switch p.fates[edge] {
			case unreached:
				t.Unreached++
			case offered:
				t.NeverChosen = append(t.NeverChosen, Move{state, edge, g.Target[edge]})
			case possible:
				t.Undecided++
			case taken:
				t.Taken++
			}
		}
	}
	return t, nil
}
