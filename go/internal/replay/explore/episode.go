package explore

import (
	"math/rand/v2"
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/machine"
	"github.com/tlacover/tlacover/go/internal/eval/steps"
)

const (
	// So many visits are kept for each action, to return to, and so many calls to try as refusals.
	keptVisits, keptCalls = 16, 1024
	// One step in so many tries a refusal.
	refusalOdds = 4
)

// An episode is some runs of one driver. Its seed fixes them all, whatever else the worker has done.
type episode struct {
	*walker
	Tally
	source *rand.PCG
	dice   *rand.Rand
	temper temper
	depth  int
	// goesOn is asked before each step.
	goesOn func() bool

	seen map[uint64]struct{}
	// novel has, by action, some visits at which it led to a new state.
	novel     [][]*visit
	refusable []V
	left      []int
}

func (w *walker) newEpisode(seed uint64, depth int) *episode {
	actions := len(w.spec.Tree.Actions)
	e := &episode{walker: w, source: rand.NewPCG(seed, 0), depth: depth, seen: map[uint64]struct{}{}, novel: make([][]*visit, actions)}
	e.dice, e.temper = rand.New(e.source), temper{weights: make([]int, actions), taken: make([]int, actions)}
	e.ByAction, e.Refusals = make([]int64, len(w.types.Actions)), make([]int64, len(w.types.Actions))
	return e
}

// run takes the driver from Reset, half of the time through the steps to a state that was new.
func (e *episode) run() error {
	known := []*visit{e.initial[e.dice.IntN(min(len(e.initial), maxInitial))]}
	if visits := e.novel[e.dice.IntN(len(e.novel))]; len(visits) > 0 && e.dice.IntN(2) == 0 {
		known = walkTo(visits[e.dice.IntN(len(visits))])
	}
	if err := e.start(known[0]); err != nil {
		return err
	}
	for _, old := range known[1:] {
		if e.isOver || !e.goesOn() {
			break
		}
		if isTaken, err := e.retake(old); err != nil {
			return err
		} else if isTaken {
			e.count()
		}
	}
	// A run ends after so many steps to known states, and changes its temper once in so many.
	patience, span := 4<<e.dice.IntN(4), 4<<e.dice.IntN(5)
	e.temper.draw(e.dice)
	for bored := 0; bored < patience && !e.isOver && e.belief[0].depth < e.depth && e.goesOn(); bored++ {
		if e.dice.IntN(span) == 0 {
			e.temper.draw(e.dice)
		}
		if isNew, err := e.step(); err != nil {
			return err
		} else if isNew {
			bored = 0
		}
	}
	e.pilot.End()
	return nil
}

func (e *episode) start(initial *visit) error {
	e.Runs++
	err := e.begin(initial)
	e.seen[e.hashOf(initial.shown...)] = struct{}{}
	return err
}

// step takes one step or none, and reports whether it led to a new state.
func (e *episode) step() (isNew bool, err error) {
	if len(e.refusable) > 0 && e.dice.IntN(refusalOdds) == 0 {
		if isTaken, err := e.retake(&visit{label: e.refusable[e.dice.IntN(len(e.refusable))], isRefusal: true}); err != nil || isTaken {
			return err == nil && e.count(), err
		}
	}
	label, err := e.pickLabel()
	if err != nil {
		return false, err
	}
	if label == heap.None {
		e.isOver = true
		return false, e.checkDeadlock()
	}
	if isSafe, err := e.offer(label, e.isRefusable(label)); !isSafe {
		return false, err
	}
	if err := e.take(e.dice.IntN(len(e.candidates))); err != nil {
		return false, err
	}
	return e.count(), nil
}

func (e *episode) isRefusable(label V) bool {
	method := e.methodOf[e.actionOf(label)]
	return method >= 0 && slices.Contains(e.subject.Refused, e.types.Actions[method].Name)
}

// pickLabel chooses the action before its arguments. It returns None if no step stays within the constraints.
func (e *episode) pickLabel() (picked V, err error) {
	from, fallback := e.belief[0], heap.None
	err = e.evaluate(from, func(on *steps.Stepper) {
		on.Shuffle = e.dice.IntN
		defer func() { on.Shuffle = nil }()
		e.left = e.left[:0]
		for action := range e.novel {
			e.left = append(e.left, action)
		}
		consider := func(label V) bool {
			if isOutOfBounds(on) {
				return true
			}
			if fallback = label; !e.temper.shuns(e.translator, label) && (e.temper.takesIdle || !e.IsSame(on.Next(), from.state)) {
				picked = label
			}
			return picked == heap.None
		}
		for action := 0; picked == heap.None && len(e.left) > 0; {
			action, e.left = e.temper.pickAction(e.dice, e.left)
			on.Seek(machine.Goal{Action: action}, consider)
		}
	})
	if picked == heap.None {
		e.temper.draw(e.dice)
		return fallback, err
	}
	return picked, err
}

// count notes the step that has just passed, and reports whether its state is new.
func (e *episode) count() (isNew bool) {
	v := e.aim.Load()
	if e.Steps, e.Deepest = e.Steps+1, max(e.Deepest, v.depth); v.isRefusal {
		e.Refusals[v.call.Action]++
		return false
	}
	e.ByAction[v.call.Action]++
	e.temper.taken[e.actionOf(v.label)]++
	if e.subject.Refused != nil && e.isRefusable(v.label) && !slices.Contains(e.refusable, v.label) {
		e.refusable = keep(e.refusable, v.label, keptCalls, e.dice)
	}
	before := len(e.seen)
	if e.seen[e.hashOf(v.shown...)] = struct{}{}; len(e.seen) > before && !e.isOver && v.depth < e.depth {
		action := e.actionOf(v.label)
		e.novel[action] = keep(e.novel[action], v, keptVisits, e.dice)
	}
	return len(e.seen) > before
}

// keep adds an item, in place of a random one if the list is full.
func keep[T any](list []T, item T, limit int, dice *rand.Rand) []T {
	if len(list) < limit {
		return append(list, item)
	}
	list[dice.IntN(limit)] = item
	return list
}
