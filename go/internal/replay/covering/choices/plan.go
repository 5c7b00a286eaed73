// Package choices picks the calls of a replay in which the code, and not the cover, picks among their outcomes.
package choices

import (
	"encoding/binary"
	"slices"
	"sync"

	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/replay/walk"
)

const (
	// A call is repeated so often for each outcome, while one is missing. A fair choice then hides one with a chance under 1 in 20,000.
	triesPerOutcome = 10
	// Once so many repeated calls have all done what they did before, the code counts as deterministic, and repeats end.
	repeatsToTrust = 1000
	// A place is given up after so many trips in a row that the code's choices led elsewhere.
	maxMisses = 50
)

// Options say what a plan is to try.
type Options struct {
	// Refusable are the calls that are also made where the spec forbids them, in ascending order.
	Refusable []uint32
	// Every shard tries the calls with several outcomes, since it must know where they lead. The others are shared out.
	Shard walk.Shard
	// TakesPairs asks for every call after every edge, and not only in every state.
	TakesPairs bool
}

// A Plan maps the places that the code has led to, and sends workers to the calls that are still to be made there.
type Plan struct {
	Options
	subject *walk.Subject
	graph   *graph.Graph

	mutex   sync.Mutex
	changed sync.Cond
	places  map[string]*place
	queue   []*place
	// underway counts the trips that may still find more places.
	underway             int
	isStopped, isTooWide bool
	repeats              int
	hasVaried            bool
	outcomes             []trace.Step
	record
}

// A Move is an edge or a graph.Refusal, with the states before and after its call.
type Move struct {
	Source, Edge, Target uint32
	// chain has the internal steps too, if there are any.
	chain []trace.Step
}

func moveOf(v *walk.Visit) Move { return Move{v.Parent.StateID, v.OutcomeID, v.StateID, v.Chain} }

// isAmong looks only at the call's own step.
func (m Move) isAmong(moves []Move) bool { return slices.ContainsFunc(moves, m.isLike) }
func (m Move) isLike(other Move) bool    { return m.Source == other.Source && m.Edge == other.Edge }

func targetsOf(moves []Move) []uint32 {
	states := make([]uint32, len(moves))
	for i, move := range moves {
		states[i] = move.Target
	}
	slices.Sort(states)
	return slices.Compact(states)
}

// A place is a belief: the states that the code may be in.
type place struct {
	states []uint32
	// tasks are nil until it is first looked at.
	tasks []*task
	// first is the way by which it was found, which deterministic code can repeat. shortest may join several ways.
	first, shortest      *route
	misses               int
	isQueued, needsVisit bool
}

// A task is a call in a place.
type task struct {
	call      uint32
	mayRefuse bool
	// moves are all that it may do within the constraints. With mayLeave, it can also leave them.
	moves    []Move
	mayLeave bool
	// missing are the moves that have never fitted.
	missing []Move
	tries   int
	leads   []hop
}

// A hop is a task, with the move to steer for and where that has led.
type hop struct {
	from, to *place
	task     *task
	move     Move
}

// A route is the hops from an initial state, last first. Routes share their starts.
type route struct {
	hop
	before *route
	length int
}

func (r *route) then(h hop) *route { return &route{h, r, r.length + 1} }

// NewPlan starts with the initial states.
func NewPlan(subject *walk.Subject, g *graph.Graph, options Options) *Plan {
	p := &Plan{Options: options, subject: subject, graph: g, places: map[string]*place{}, record: newRecord(g)}
	p.changed.L = &p.mutex
	for _, state := range g.Initial {
		at := p.placeAfter([]Move{{Source: state, Edge: graph.Refusal(0), Target: state}})
		at.needsVisit, at.first = true, &route{hop: hop{to: at}}
		at.shortest = at.first
	}
	return p
}

func (p *Plan) placeAfter(moves []Move) *place {
	states := targetsOf(moves)
	key := binary.AppendUvarint(nil, uint64(len(states)))
	for _, state := range states {
		key = binary.AppendUvarint(key, uint64(state))
	}
	for _, move := range moves {
		if p.TakesPairs && !graph.IsRefusal(move.Edge) {
			key = binary.AppendUvarint(key, uint64(move.Edge))
		}
	}
	at := p.places[string(key)]
	if at == nil {
		at = &place{states: states}
		p.places[string(key)] = at
		p.enqueue(at)
	}
	if len(p.places) > p.maxPlaces() {
		p.isStopped, p.isTooWide = true, true
		p.changed.Broadcast()
	}
	return at
}

// maxPlaces is past what the graph itself can give, so only sets of states reach it.
func (p *Plan) maxPlaces() int { return 4*(p.graph.NumStates()+len(p.graph.Target)) + 1<<17 }

func (p *Plan) enqueue(at *place) {
	if !at.isQueued {
		at.isQueued, p.queue = true, append(p.queue, at)
		p.changed.Signal()
	}
}

// link notes where a hop has led, at the end of a way.
func (p *Plan) link(h hop, way *route) {
	if !slices.ContainsFunc(h.task.leads, func(known hop) bool { return known.to == h.to }) {
		h.task.leads = append(h.task.leads, h)
	}
	if h.to.first == nil {
		h.to.first = way
	}
	if h.to.shortest == nil || h.from.shortest.length+1 < h.to.shortest.length {
		h.to.shortest = h.from.shortest.then(h)
	}
}

func (p *Plan) tasksOf(at *place) []*task {
	if at.tasks != nil {
		return at.tasks
	}
	state, calls := at.states[0], p.callsIn(at.states[0])
	at.tasks = []*task{}
	for _, call := range calls {
		t := p.newTask(at, call)
		if t == nil {
			continue
		}
		if len(t.moves) == 1 && !t.mayLeave && int(state)%p.Shard.Count != p.Shard.Index {
			t.missing = nil
			if graph.IsRefusal(t.moves[0].Edge) {
				continue
			}
			h := hop{at, p.placeAfter(t.moves), t, t.moves[0]}
			p.link(h, at.first.then(h))
		}
		at.tasks = append(at.tasks, t)
	}
	return at.tasks
}

// callsIn includes those that only internal steps enable.
func (p *Plan) callsIn(state uint32) []uint32 {
	g, calls := p.graph, slices.Clone(p.Refusable)
	isCut, _ := p.subject.Lookahead(state, func(state uint32) { // A graph never fails.
		for edge := g.FirstEdge[state]; edge < g.FirstEdge[state+1]; edge++ {
			if g.Role(edge) != graph.Internal {
				calls = append(calls, g.Call(g.EdgeLabel[edge]))
			}
		}
	})
	if isCut {
		p.shortsighted++
	}
	slices.Sort(calls)
	return slices.Compact(calls)
}

// newTask returns nil for a call that a walk.Walker would not make.
func (p *Plan) newTask(at *place, call uint32) *task {
	t := &task{call: call}
	_, t.mayRefuse = slices.BinarySearch(p.Refusable, call)
	var roles walk.Roles
	for _, state := range at.states {
		var mayLeave bool
		p.outcomes, mayLeave, _ = p.subject.Outcomes(p.outcomes[:0], state, call, t.mayRefuse) // A graph never fails.
		if !roles.Admit(p.outcomes) {
			return nil
		}
		t.mayLeave = t.mayLeave || mayLeave
		for _, step := range p.outcomes {
			t.moves = append(t.moves, Move{Source: state, Edge: step.OutcomeID, Target: step.StateID})
		}
	}
	t.missing = slices.Clone(t.moves)
	return t
}

// openTask returns a call that is still worth making in a place, or nil.
func (p *Plan) openTask(at *place) (least *task) {
	for _, t := range p.tasksOf(at) {
		if t.tries < p.maxTries(t) && (least == nil || t.tries < least.tries) {
			least = t
		}
	}
	return least
}

func (p *Plan) maxTries(t *task) int {
	mayVary := p.hasVaried || p.repeats < repeatsToTrust
	switch {
	case mayVary && p.subject.HasInternalSteps && slices.ContainsFunc(t.moves, p.isCalled):
		// Its outcomes cannot be listed, so there may always be one more.
		return triesPerOutcome * max(len(t.moves), len(t.leads)+1)
	case len(t.missing) == 0:
		return 0
	case mayVary && (len(t.moves) > 1 || t.mayLeave):
		return triesPerOutcome * len(t.moves)
	}
	return len(t.moves)
}

func (p *Plan) isCalled(m Move) bool { return p.graph.Role(m.Edge) == graph.Called }

// noteRepeat takes a call with several outcomes that has been made before. If the code varies after all, every place gets its repeats.
func (p *Plan) noteRepeat(isNewOutcome bool) {
	if isNewOutcome && !p.hasVaried && p.repeats >= repeatsToTrust {
		for _, at := range p.places {
			p.enqueue(at)
		}
	}
	p.repeats, p.hasVaried = p.repeats+1, p.hasVaried || isNewOutcome
}

// Stop ends all trips.
func (p *Plan) Stop() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.isStopped = true
	p.changed.Broadcast()
}
