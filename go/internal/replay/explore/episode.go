package explore

import (
	"math/rand/v2"
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/machine"
	"github.com/tlacover/tlacover/go/internal/eval/steps"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/replay/walk"
)

const (
	// So many visits are kept for each action, to return to, and so many calls to try as refusals.
	keptVisits, keptCalls = 16, 1024
	// One step in so many tries a refusal.
	refusalOdds = 4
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
}

func (m *model) newEpisode(seed uint64, depth int) *episode {
	actions := len(m.spec.Tree.Actions)
	e := &episode{model: m, source: rand.NewPCG(seed, 0), depth: depth, seen: map[uint64]struct{}{}, novel: make([][]*walk.Visit, actions)}
	e.random, e.swarm = rand.New(e.source), swarm{weights: make([]int, actions), taken: make([]int, actions)}
	e.coverage = m.NewCoverage()
	e.byAction, e.refusals = make([]int64, len(m.types.Actions)), make([]int64, len(m.types.Actions))
	return e
}

func (e *episode) pickInitial() trace.Step {
	return e.initial[e.random.IntN(min(len(e.initial), maxInitial))]
}

// run takes the driver from Reset, half of the time through the steps to a state that was new.
func (e *episode) run() error {
	w, known := e.walker, trace.Trace{e.pickInitial()}
	if visits := e.novel[e.random.IntN(len(e.novel))]; len(visits) > 0 && e.random.IntN(2) == 0 {
		known = visits[e.random.IntN(len(visits))].Trace()
	}
	if err := e.begin(known[0]); err != nil {
		return err
	}
	for i := 1; i < len(known) && !w.IsOver && e.goesOn(); i++ {
		if adherence, err := w.Retake(&known[i]); err != nil {
			return err
		} else if adherence != walk.Skipped {
			if _, err := e.count(); err != nil {
				return err
			}
		}
	}
	// A run ends after so many steps in a row to known states, and draws new preferences once in so many.
	maxRepeats, redrawOdds := 4<<e.random.IntN(4), 4<<e.random.IntN(5)
	e.swarm.draw(e.random)
	for repeats := 0; repeats < maxRepeats && !w.IsOver && w.Belief[0].Depth < e.depth && e.goesOn(); repeats++ {
		if e.random.IntN(redrawOdds) == 0 {
			e.swarm.draw(e.random)
		}
		if isNew, err := e.step(); err != nil {
			return err
		} else if isNew {
			repeats = 0
		}
	}
	return w.End()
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
		if label, err = e.pickLabel(from.StateID); err == nil && label == heap.None {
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

// pickLabel chooses the action before its arguments. It returns None if no step stays within the constraints.
func (e *episode) pickLabel(state uint32) (picked V, err error) {
	fallback := heap.None
	err = e.evaluateIn(state, func(on *steps.Stepper) {
		on.Shuffle = e.random.IntN
		defer func() { on.Shuffle = nil }()
		e.untried = e.untried[:0]
		for action := range e.novel {
			e.untried = append(e.untried, action)
		}
		consider := func(label V) bool {
			if isOutOfBounds(on) {
				return true
			}
			fallback = label
			if !e.swarm.avoids(e.translator, label) && (e.swarm.allowsStuttering || !e.IsSame(on.Next(), e.Words(V(state)))) {
				picked = label
			}
			return picked == heap.None
		}
		for action := 0; picked == heap.None && len(e.untried) > 0; {
			action, e.untried = e.swarm.pickAction(e.random, e.untried)
			on.Seek(machine.Goal{Action: action}, consider)
		}
	})
	if picked == heap.None {
		e.swarm.draw(e.random)
		return fallback, err
	}
	return picked, err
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

// cover counts what the code has surely gone through, where it may have made any of several visits.
func (e *episode) cover(visits []*walk.Visit) error {
	if len(visits) == 0 || !slices.Contains(e.coverage, false) || slices.ContainsFunc(visits, func(v *walk.Visit) bool { return v.IsOutOfBounds || v.IsRefusal }) {
		return nil
	}
	common := slices.Repeat(machine.Coverage{true}, len(e.coverage))
	for _, v := range visits {
		var source []V
		if v.Parent != nil {
			source = e.Words(V(v.Parent.StateID))
		}
		own := e.NewCoverage()
		if err := e.walker.Consult(v, func() error {
			return e.evaluateIn(v.StateID, func(on *steps.Stepper) { on.Cover(own, source, V(v.CallID), e.Words(V(v.StateID))) })
		}); err != nil {
			return err
		}
		for i := range common {
			common[i] = common[i] && own[i]
		}
	}
	e.coverage.Add(common)
	return nil
}

// keep adds an item, in place of a random one if the list is full.
func keep[T any](list []T, item T, limit int, random *rand.Rand) []T {
	if len(list) < limit {
		return append(list, item)
	}
	list[random.IntN(limit)] = item
	return list
}
