package choices

import "slices"

const (
	// A trip looks at so many places for more work, before it leaves that to a new one.
	maxSearched = 256
	// It also ends if the code's choices take it off its way so often, with no work done between.
	maxDiversions = 8
)

// A Trip is one walk from Reset: to a place with work, and on for as long as there is more nearby.
type Trip struct {
	// Start is its initial state.
	Start uint32

	plan     *Plan
	goal, at *place
	way      *route
	// ahead are the hops that it means to take, last first.
	ahead      []hop
	current    hop
	diversions int
	hasArrived bool
}

// NextTrip waits for work, and returns nil if none can come.
func (p *Plan) NextTrip() *Trip {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	for !p.isStopped && (len(p.queue) > 0 || p.underway > 0) {
		if len(p.queue) == 0 {
			p.changed.Wait()
			continue
		}
		goal := p.queue[0]
		if p.queue, goal.isQueued = p.queue[1:], false; p.openTask(goal) == nil && !goal.needsVisit || goal.misses >= maxMisses {
			continue
		}
		t := &Trip{plan: p, goal: goal, way: goal.shortest}
		if goal.misses%2 == 1 {
			t.way = goal.first
		}
		for ; t.way.before != nil; t.way = t.way.before {
			t.ahead = append(t.ahead, t.way.hop)
		}
		t.at, t.Start = t.way.to, t.way.to.states[0]
		t.at.needsVisit, p.underway, p.trips = false, p.underway+1, p.trips+1
		return t
	}
	p.changed.Broadcast()
	return nil
}

// Next returns the call to make and the move to steer for, or false at the trip's end.
func (t *Trip) Next() (_ Offer, wanted Move, ok bool) {
	p := t.plan
	p.mutex.Lock()
	defer p.mutex.Unlock()
	t.hasArrived = t.hasArrived || t.at == t.goal
	if len(t.ahead) > 0 && t.ahead[len(t.ahead)-1].from != t.at {
		t.ahead, t.diversions = nil, t.diversions+1
	}
	if p.isStopped {
		return Offer{}, Move{}, false
	}
	if len(t.ahead) == 0 {
		if open := p.openTask(t.at); open != nil {
			t.ahead, t.diversions = append(t.ahead, hop{from: t.at, task: open, move: open.missing[open.tries%len(open.missing)]}), 0
			open.tries++
		} else if t.diversions < maxDiversions {
			t.ahead = p.wayToWork(t.at)
		}
	}
	if len(t.ahead) == 0 {
		return Offer{}, Move{}, false
	}
	t.current, t.ahead = t.ahead[len(t.ahead)-1], t.ahead[:len(t.ahead)-1]
	return t.current.task.Offer, t.current.move, true
}

// wayToWork searches breadth first over the hops that are known. Its result is last first.
func (p *Plan) wayToWork(from *place) (way []hop) {
	reachedBy, queue := map[*place]hop{from: {}}, []*place{from}
	for i := 0; i < len(queue) && i < maxSearched; i++ {
		at := queue[i]
		if p.openTask(at) != nil {
			for ; at != from; at = reachedBy[at].from {
				way = append(way, reachedBy[at])
			}
			return way
		}
		for _, t := range at.tasks {
			for _, h := range t.leads {
				if _, isReached := reachedBy[h.to]; !isReached {
					reachedBy[h.to], queue = h, append(queue, h.to)
				}
			}
		}
	}
	return nil
}

// Observe takes the moves that fit the call from Next. There are none if it has left the constraints.
func (t *Trip) Observe(fitting []Move, goesOn bool) {
	p, h := t.plan, t.current
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.note(h.task.Moves, fitting)
	missing := len(h.task.missing)
	h.task.missing = slices.DeleteFunc(h.task.missing, func(m Move) bool { return slices.Contains(fitting, m) })
	if len(h.task.Moves) > 1 && missing > 0 && missing < len(h.task.Moves) {
		p.noteRepeat(len(h.task.missing) < missing)
	}
	if !goesOn {
		return
	}
	meant := h.to
	if h.to = p.placeAfter(fitting); !slices.Contains(fitting, h.move) {
		h.move = fitting[0]
	}
	if meant != nil && meant != h.to && len(t.ahead) == 0 {
		t.diversions++
	}
	t.at, t.way = h.to, t.way.then(h)
	p.link(h, t.way)
}

// End must follow every trip that has no fault.
func (t *Trip) End() {
	p := t.plan
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if t.goal.misses++; t.hasArrived {
		t.goal.misses = 0
	}
	p.enqueue(t.goal)
	p.underway--
	p.changed.Broadcast()
}
