package choices

import (
	"slices"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/replay/walk"
)

const (
	// A trip looks at so many places for more work, before it leaves that to a new one.
	maxSearched = 256
	// It also ends if the code's choices take it off its way so often, with no work done between.
	maxDiversions = 8
)

// A trip is one trace: from Reset to a place with work, and on for as long as there is more nearby.
type trip struct {
	plan     *Plan
	goal, at *place
	way      *route
	// ahead are the hops that it means to take, last first.
	ahead      []hop
	current    hop
	diversions int
	hasArrived bool
	// undecided are the latest steps, whose moves do not all lead to one state.
	undecided [][]Move
}

// TakeTrips is the work of one walker. It ends once no place has work, or at Stop.
func (p *Plan) TakeTrips(w *walk.Walker) error {
	for t := p.nextTrip(); t != nil; t = p.nextTrip() {
		err := w.Begin(trace.Of(p.graph, cover.Path{Start: t.at.states[0]})[0])
		for err == nil && !w.IsOver && t.chooseHop() {
			err = t.takeHop(w)
		}
		if err == nil {
			err = w.End()
		}
		if err != nil {
			return err
		}
		t.end()
	}
	return nil
}

func (t *trip) takeHop(w *walk.Walker) error {
	// The task was made for the walker's belief, so its call is safe.
	if _, err := w.Offer(t.current.task.call, t.current.task.mayRefuse); err != nil {
		return err
	}
	if err := w.Take(slices.IndexFunc(w.Offered, func(v walk.Visit) bool { return moveOf(&v).isLike(t.current.move) })); err != nil {
		return err
	}
	fitting := make([]Move, len(w.Fitting))
	for i, v := range w.Fitting {
		fitting[i] = moveOf(v)
	}
	t.observe(fitting, len(w.Belief) == 1, !w.IsOver)
	return nil
}

// nextTrip waits for work, and returns nil if none can come.
func (p *Plan) nextTrip() *trip {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	for !p.isStopped && (len(p.queue) > 0 || p.underway > 0) {
		if len(p.queue) == 0 {
			p.changed.Wait()
			continue
		}
		goal := p.queue[0]
		p.queue, goal.isQueued = p.queue[1:], false
		if p.openTask(goal) == nil && !goal.needsVisit || goal.misses >= maxMisses {
			continue
		}
		t := &trip{plan: p, goal: goal, way: goal.shortest}
		if goal.misses%2 == 1 {
			t.way = goal.first
		}
		for ; t.way.before != nil; t.way = t.way.before {
			t.ahead = append(t.ahead, t.way.hop)
		}
		t.at = t.way.to
		t.at.needsVisit, p.underway, p.trips = false, p.underway+1, p.trips+1
		return t
	}
	p.changed.Broadcast()
	return nil
}

// chooseHop sets the current one, or reports false at the trip's end.
func (t *trip) chooseHop() bool {
	p := t.plan
	p.mutex.Lock()
	defer p.mutex.Unlock()
	t.hasArrived = t.hasArrived || t.at == t.goal
	if len(t.ahead) > 0 && t.ahead[len(t.ahead)-1].from != t.at {
		t.ahead, t.diversions = nil, t.diversions+1
	}
	if p.isStopped {
		return false
	}
	if len(t.ahead) == 0 {
		if open := p.openTask(t.at); open != nil {
			wanted := open.missing
			if len(wanted) == 0 {
				wanted = open.moves
			}
			t.ahead, t.diversions = append(t.ahead, hop{from: t.at, task: open, move: wanted[open.tries%len(wanted)]}), 0
			open.tries++
		} else if t.diversions < maxDiversions {
			t.ahead = p.wayToWork(t.at)
		}
	}
	if len(t.ahead) == 0 {
		return false
	}
	t.current, t.ahead = t.ahead[len(t.ahead)-1], t.ahead[:len(t.ahead)-1]
	return true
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

// observe takes the moves that fit the current hop. There are none if it has left the constraints.
func (t *trip) observe(fitting []Move, isDecided, goesOn bool) {
	p, h := t.plan, t.current
	p.mutex.Lock()
	defer p.mutex.Unlock()
	offer := h.task.moves
	// Internal steps can come before the call's own, so a sole outcome that is not taken is no choice that the code has passed over.
	if p.subject.HasInternalSteps && (len(offer) == 1 || len(fitting) == 0) {
		offer = nil
	}
	p.note(offer, fitting)
	if len(fitting) > 0 {
		t.undecided = append(t.undecided, slices.Clone(fitting))
	}
	if isDecided {
		p.credit(t.undecided)
		t.undecided = t.undecided[:0]
	}
	missing := len(h.task.missing)
	h.task.missing = slices.DeleteFunc(h.task.missing, func(m Move) bool { return m.isAmong(fitting) })
	if !p.subject.HasInternalSteps && len(h.task.moves) > 1 && missing > 0 && missing < len(h.task.moves) {
		p.noteRepeat(len(h.task.missing) < missing)
	}
	if !goesOn {
		return
	}
	meant := h.to
	h.to = p.placeAfter(fitting)
	if !h.move.isAmong(fitting) && fitting[0].isAmong(h.task.moves) {
		h.move = fitting[0]
	}
	// Another outcome that was steered for is no sign of chance.
	if p.subject.HasInternalSteps && meant == nil && h.task.tries > len(h.task.moves) && len(h.task.leads) > 0 {
		p.noteRepeat(!slices.ContainsFunc(h.task.leads, func(known hop) bool { return known.to == h.to }))
	}
	if meant != nil && meant != h.to && len(t.ahead) == 0 {
		t.diversions++
	}
	t.at, t.way = h.to, t.way.then(h)
	p.link(h, t.way)
}

func (t *trip) end() {
	p := t.plan
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.credit(t.undecided)
	t.goal.misses++
	if t.hasArrived {
		t.goal.misses = 0
	}
	p.enqueue(t.goal)
	p.underway--
	p.changed.Broadcast()
}
