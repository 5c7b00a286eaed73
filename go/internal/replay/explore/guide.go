package explore

import (
	"errors"
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/search"
	"github.com/tlacover/tlacover/go/internal/eval/steps"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/replay/walk"
)

const (
	// The spec alone takes so many steps for each of the driver's, and more while a test's demands are not met.
	effort, demandedEffort = 5, 15
	// One run in so many of an episode with a search is a random one.
	randomOdds = 8
)

// A guide has the searches that choose an episode's runs. Either may be nil.
type guide struct {
	// alone takes steps of the spec without the driver.
	alone *search.Search
	// driven takes each step with the driver. It is for code that makes choices, and so would not keep to what alone finds.
	driven *search.Search
}

func (e *episode) addSearches(mayBeAlone bool) {
	initial := func() V { return V(e.pickInitial().StateID) }
	if mayBeAlone {
		e.alone = search.New(e.Stepper, e.random, initial, e.depth)
	}
	if e.spec.HasInternalSteps() || e.subject.FollowsChoices {
		e.driven = search.New(e.Stepper, e.random, initial, e.depth)
	}
}

// run takes the driver from one Reset to the end of a trace.
func (e *episode) run() (err error) {
	switch {
	case e.guide == guide{} || e.Steps == 0 || e.random.IntN(randomOdds) == 0:
		err = e.runAtRandom()
	case e.alone == nil || e.driven != nil && e.random.IntN(2) == 0:
		err = e.runDriven()
	default:
		err = e.runFound()
	}
	if err != nil {
		return err
	}
	return e.walker.End()
}

// search runs a function that uses one of the guide's. Its time is not the driver's.
func (e *episode) search(use func()) {
	e.loaded = heap.None
	e.walker.Consult(nil, func() error { use(); return nil }) // It has no error to return.
}

// runFound takes the driver along the best way that the spec alone has found since the last time.
func (e *episode) runFound() error {
	until := e.Steps * effort
	if e.missesDemands() {
		until = e.Steps * demandedEffort
	}
	var end *search.Position
	e.search(func() { end = e.alone.Next(until, e.coverage) })
	e.Searched = e.alone.Steps
	if end == nil {
		return e.runAtRandom()
	}
	if err := e.followTo(end); err != nil {
		return err
	}
	if end.Err != nil {
		return e.blameSpec(end)
	}
	return e.wander(1 << e.random.IntN(4))
}

func (e *episode) followTo(end *search.Position) error {
	var t trace.Trace
	for _, p := range end.Way() {
		step := trace.Step{IDs: trace.IDs{StateID: uint32(p.State), CallID: uint32(p.Label)}, Role: p.Role}
		// Retake needs the action, to tell whether the code may refuse the call.
		if e.subject.FollowsChoices {
			if err := e.Complete(&step); err != nil {
				return e.walker.Consult(nil, func() error { return err })
			}
		}
		t = append(t, step)
	}
	return e.follow(t)
}

// blameSpec reports that the steps from a position cannot be evaluated, if the code has followed there.
func (e *episode) blameSpec(p *search.Position) error {
	at := slices.IndexFunc(e.walker.Belief, func(v *walk.Visit) bool { return V(v.StateID) == p.State })
	if at < 0 && errors.Is(p.Err, steps.ErrSpec) {
		return nil
	}
	return e.walker.Consult(e.walker.Belief[max(at, 0)], func() error { return p.Err })
}

// runDriven takes the driver back to a position that it has been in, and lets the search choose each call from there.
func (e *episode) runDriven() error {
	w := e.walker
	at, length := e.driven.Start()
	if err := e.followTo(at); err != nil {
		return err
	}
	// Code that has chosen otherwise than before is not where the search would go on.
	for ; length > 0 && e.mayStep() && V(w.Belief[0].StateID) == at.State; length-- {
		call := e.chooseCall(at)
		if call == nil {
			break
		}
		isSafe, err := w.Offer(uint32(call.Label), e.isRefusable(call.Label))
		if isSafe {
			_, err = e.take(max(slices.IndexFunc(w.Offered, func(v walk.Visit) bool { return V(v.StateID) == call.State }), 0))
		}
		if err != nil {
			return err
		}
		if isSafe && !w.IsOver {
			call.Role = w.Belief[0].Role
			e.driven.Take(at, call, V(w.Belief[0].StateID))
			at = call
		}
	}
	if at.Err != nil {
		return e.blameSpec(at)
	}
	return e.wander(max(length, 1<<e.random.IntN(4)))
}

// chooseCall is pickCall for the search. It returns nil if it finds no call.
func (e *episode) chooseCall(from *search.Position) (step *search.Position) {
	hops := e.drawHops()
	admits := func(label V, role graph.Role) bool { return hops > 0 || !e.isHop(label, role) }
	e.search(func() {
		step = e.driven.Choose(from, admits)
		for step != nil && e.isHop(step.Label, step.Role) {
			hops--
			e.driven.Suppose(from, step)
			from, step = step, e.driven.Choose(step, admits)
		}
	})
	return step
}
