package choices

import (
	"encoding/binary"
	"slices"
	"sync"

	"github.com/tlacover/tlacover/go/internal/model/graph"
)

const (
	// A call is repeated so often for each outcome, while one is missing. A fair choice then hides one with a chance under 1 in 20,000.
	triesPerOutcome = 10
	// After so many repeats that all gave what they gave before, the code is taken to have no chance in it.
	repeatsToTrust = 1000
	// A place is given up after so many trips in a row that the code's choices led elsewhere.
	maxMisses = 50
)

// Options say what a plan is to try.
type Options struct {
	// Refusable are the calls that are also made where the spec forbids them, in ascending order.
	Refusable []uint32
	// Every shard tries the calls with several outcomes, since it must know where they lead. The others are shared out.
	Shard, Shards int
	// TakesPairs asks for every call after every edge, and not only in every state.
	TakesPairs bool
}

// A Plan maps the places that the code has led to, and sends workers to the calls that are still to be made there.
type Plan struct {
	Options
	graph *graph.Graph

	mutex   sync.Mutex
	changed sync.Cond
	places  map[string]*place
	queue   []*place
	// underway counts the trips that may still find more places.
	underway             int
	isStopped, isTooWide bool
	repeats              int
	hasVaried            bool
	record
}

// A place is the states that the code may be in.
type place struct {
	states []uint32
	// tasks are nil until it is first looked at.
	tasks []*task
	// first is the way by which it was found, which code without chance can repeat. shortest may join several ways.
	first, shortest      *route
	misses               int
	isQueued, needsVisit bool
}

// A task is a call in a place.
type task struct {
	Offer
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
func NewPlan(g *graph.Graph, options Options) *Plan {
	p := &Plan{Options: options, graph: g, places: map[string]*place{}, record: newRecord(g)}
	p.changed.L = &p.mutex
	for _, state := range g.Initial {
		at := p.placeAfter([]Move{{state, graph.Refusal(0), state}})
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
		if p.TakesPairs && !graph.IsRefusal(move.Step) {
			key = binary.AppendUvarint(key, uint64(move.Step))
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
	g, state := p.graph, at.states[0]
	calls := slices.Clone(p.Refusable)
	for _, label := range g.EdgeLabel[g.FirstEdge[state]:g.FirstEdge[state+1]] {
		calls = append(calls, g.Call(label))
	}
	slices.Sort(calls)
	at.tasks = []*task{}
	for _, call := range slices.Compact(calls) {
		_, isRefusable := slices.BinarySearch(p.Refusable, call)
		offer, isSafe := OfferOf(g, at.states, call, isRefusable)
		if !isSafe {
			continue
		}
		t := &task{Offer: offer, missing: slices.Clone(offer.Moves)}
		if len(offer.Moves) == 1 && !offer.MayLeave && int(state)%p.Shards != p.Shard {
			if t.missing = nil; graph.IsRefusal(offer.Moves[0].Step) {
				continue
			}
			h := hop{at, p.placeAfter(offer.Moves), t, offer.Moves[0]}
			p.link(h, at.first.then(h))
		}
		at.tasks = append(at.tasks, t)
	}
	return at.tasks
}

// openTask returns a call that is still worth making in a place, or nil.
func (p *Plan) openTask(at *place) (least *task) {
	for _, t := range p.tasksOf(at) {
		patience := len(t.Moves)
		if (patience > 1 || t.MayLeave) && (p.hasVaried || p.repeats < repeatsToTrust) {
			patience *= triesPerOutcome
		}
		if len(t.missing) > 0 && t.tries < patience && (least == nil || t.tries < least.tries) {
			least = t
		}
	}
	return least
}

// noteRepeat takes a call with several outcomes that has been made before.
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
