package explore

import (
	"math/rand/v2"
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/machine"
	"github.com/tlacover/tlacover/go/internal/eval/search"
	"github.com/tlacover/tlacover/go/internal/eval/steps"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/replay/walk"
)

const (
	// So many visits are kept for each action, to return to, and so many calls to try as refusals.
	keptVisits, keptCalls = 16, 1024
	// One step in so many tries a refusal.
	refusalOdds = 4
	// One pick in so many may pass through internal steps, at most so many, to a call that they enable.
	hopOdds, maxHops = 4, 8
)

// An episode is some runs of one driver. Its seed fixes them all, whatever else the worker has done.
type episode struct {
	*model
	Tally
	walker *walk.Walker
	source *rand.PCG
	random *rand.Rand
	swarm  swarm
	depth  int
	// goesOn is asked before each step.
	goesOn func() bool

	seen map[uint64]struct{}
	// novel has, by action, some visits at which it led to a new state.
	novel     [][]*walk.Visit
	refusable []V
	untried   []int
	guide
}

func (m *model) newEpisode(seed uint64, depth int) *episode {
	actions := len(m.spec.Tree.Actions)
	e := &episode{model: m, source: rand.NewPCG(seed, 0), depth: depth, seen: map[uint64]struct{}{}, novel: make([][]*walk.Visit, actions)}
	e.random, e.swarm = rand.New(e.source), swarm{weights: make([]int, actions), taken: make([]int, actions)}
	e.makeRoom(len(m.types.Actions), len(m.NewCoverage()))
	return e
}

func (e *episode) pickInitial() trace.Step {
	return e.initial[e.random.IntN(min(len(e.initial), maxInitial))]
}

// runAtRandom takes the driver from Reset, half of the time through the steps to a state that was new.
func (e *episode) runAtRandom() error {
	known := trace.Trace{e.pickInitial()}
	if visits := e.novel[e.random.IntN(len(e.novel))]; len(visits) > 0 && e.random.IntN(2) == 0 {
		known = visits[e.random.IntN(len(visits))].Trace()
	}
	if err := e.follow(known); err != nil {
		return err
	}
	return e.wander(e.depth)
}

// follow resets the driver, and makes those calls of a trace that can be made.
func (e *episode) follow(t trace.Trace) error {
	if err := e.begin(t[0]); err != nil {
		return err
	}
	for i := 1; i < len(t) && e.mayStep(); i++ {
		if t[i].Role == graph.Internal {
			continue
		}
		adherence, err := e.walker.Retake(&t[i])
		if err == nil && adherence != walk.Skipped {
			_, err = e.count()
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (e *episode) mayStep() bool {
	return !e.walker.IsOver && e.walker.Belief[0].Depth < e.depth && e.goesOn()
}

// wander takes at most so many random steps.
func (e *episode) wander(limit int) error {
	// It ends after so many steps in a row to known states, and draws new preferences once in so many.
	maxRepeats, redrawOdds := 4<<e.random.IntN(4), 4<<e.random.IntN(5)
	e.swarm.draw(e.random)
	for repeats, first := 0, e.Steps; repeats < maxRepeats && e.Steps-first < int64(limit) && e.mayStep(); repeats++ {
		if e.random.IntN(redrawOdds) == 0 {
			e.swarm.draw(e.random)
		}
		if isNew, err := e.step(); err != nil {
			return err
		} else if isNew {
			repeats = 0
		}
	}
	return nil
}

func (e *episode) begin(initial trace.Step) error {
	e.Runs++
	if err := e.walker.Begin(initial); err != nil {
		return err
	}
	e.seen[e.hashOf(e.walker.Belief[0].State...)] = struct{}{}
	return e.cover(e.walker.Belief)
}

// step takes one step or none, and reports whether it led to a new state.
func (e *episode) step() (isNew bool, err error) {
	w, from := e.walker, e.walker.Belief[0]
	if len(e.refusable) > 0 && e.random.IntN(refusalOdds) == 0 {
		isSafe, err := w.Offer(uint32(e.refusable[e.random.IntN(len(e.refusable))]), true)
		if err != nil {
			return false, err
		}
		if isSafe && slices.ContainsFunc(w.Offered, func(v walk.Visit) bool { return v.IsRefusal }) {
			return e.take(0)
		}
	}
	var label V
	if err := w.Consult(from, func() (err error) {
		if label, err = e.pickCall(from.StateID); err == nil && label == heap.None {
			w.IsOver = true
			return e.checkDeadlock(from.StateID)
		}
		return err
	}); err != nil || w.IsOver {
		return false, err
	}
	if isSafe, err := w.Offer(uint32(label), e.isRefusable(label)); !isSafe {
		return false, err
	}
	return e.take(e.random.IntN(len(w.Offered)))
}

func (e *episode) take(wanted int) (isNew bool, err error) {
	if err := e.walker.Take(wanted); err != nil {
		return false, err
	}
	return e.count()
}

func (e *episode) isRefusable(label V) bool {
	method := e.methodOf[e.actionOf(label)]
	return method >= 0 && e.subject.MayRefuse[method]
}

// isHop reports whether a step is no call, and can only be passed through on the way to one. An internal step of an action
// that has a method is no hop: it is offered as the call that it is likely to start.
func (m *model) isHop(label V, role graph.Role) bool {
	method := m.methodOf[m.actionOf(label)]
	return role == graph.Internal && (method < 0 || m.types.Actions[method].HasNoMethod)
}

// drawHops returns how many may come before the next call.
func (e *episode) drawHops() int {
	if e.spec.HasInternalSteps() && e.random.IntN(hopOdds) == 0 {
		return maxHops
	}
	return 0
}

// pickCall returns None if it finds no call within the constraints.
func (e *episode) pickCall(state uint32) (label V, err error) {
	hops := e.drawHops()
	for pick := range 2 * maxHops {
		if label, state, err = e.pickStep(state, pick < hops); err != nil || state == 0 {
			return label, err
		}
		e.swarm.taken[e.actionOf(label)]++
	}
	return heap.None, nil
}

// pickStep chooses the action before its arguments. Without mayHop, it picks a hop only if there is no other step.
// For a hop it also returns the state after it, and else 0.
func (e *episode) pickStep(state uint32, mayHop bool) (picked V, after uint32, err error) {
	var isPreferred bool
	err = e.evaluateIn(state, func(on *steps.Stepper) {
		on.Shuffle = e.random.IntN
		defer func() { on.Shuffle = nil }()
		e.untried = e.untried[:0]
		for action := range e.novel {
			e.untried = append(e.untried, action)
		}
		consider := func(label V) bool {
			if on.IsOutOfBounds() {
				return true
			}
			isHop := e.isHop(label, on.Role(label))
			isUnwanted := isHop && !mayHop
			if isUnwanted && picked != heap.None {
				return true
			}
			picked, after = label, 0
			if isHop {
				after = e.nextState(on)
			}
			isPreferred = !isUnwanted && !e.swarm.avoids(e.translator, label) && (e.swarm.allowsStuttering || !e.IsSame(on.Next(), e.Words(V(state))))
			return !isPreferred
		}
		for action := 0; !isPreferred && len(e.untried) > 0; {
			action, e.untried = search.PickByWeight(e.random, e.swarm.weights, e.untried)
			on.Seek(machine.Goal{Action: action}, consider)
		}
	})
	if !isPreferred {
		e.swarm.draw(e.random)
	}
	return picked, after, err
}

// count notes the step that has just passed, and reports whether its state is new.
func (e *episode) count() (isNew bool, err error) {
	v := e.walker.Belief[0]
	e.Steps, e.Deepest = e.Steps+1, max(e.Deepest, v.Depth)
	if v.IsRefusal {
		e.refusals[v.Label.Action]++
		return false, nil
	}
	label := V(v.CallID)
	action := e.actionOf(label)
	e.byAction[v.Label.Action]++
	for _, step := range v.Chain {
		if step.Role == graph.Internal {
			e.inChains[step.Label.Action]++
		}
	}
	e.swarm.taken[action]++
	if e.isRefusable(label) && !slices.Contains(e.refusable, label) {
		e.refusable = keep(e.refusable, label, keptCalls, e.random)
	}
	before := len(e.seen)
	e.seen[e.hashOf(v.State...)] = struct{}{}
	if isNew = len(e.seen) > before; isNew && !e.walker.IsOver && v.Depth < e.depth {
		e.novel[action] = keep(e.novel[action], v, keptVisits, e.random)
	}
	return isNew, e.cover(e.walker.Fitting)
}

// keep adds an item, in place of a random one if the list is full.
func keep[T any](list []T, item T, limit int, random *rand.Rand) []T {
	if len(list) < limit {
		return append(list, item)
	}
	list[random.IntN(limit)] = item
	return list
}
