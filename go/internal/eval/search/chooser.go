package search

import (
	"math/rand/v2"
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/machine"
	"github.com/tlacover/tlacover/go/internal/eval/steps"
	"github.com/tlacover/tlacover/go/internal/model/graph"
)

// maxCount is the most times that a way is told apart for taking one move.
const maxCount = 6

// A chooser picks the steps of a walk: first the move, by its weight, and then the first of its steps that brings news.
type chooser struct {
	on     *steps.Stepper
	random *rand.Rand
	moves  []*machine.Move
	weights
	facts facts
	// found is what any step has come to, whether or not the code has.
	found machine.Coverage
	// These traits tell how near the last choice came to a move that has never been taken, and to each definition of --reach.
	nearMisses, nearGoals []uint64
	untried               []int
	columns               []V
}

func newChooser(on *steps.Stepper, random *rand.Rand) *chooser {
	moves := on.Moves()
	return &chooser{on: on, random: random, moves: moves, weights: newWeights(moves), facts: facts{on.Heap, map[uint64]bool{}}, found: on.NewCoverage()}
}

func (c *chooser) variables(p *Position) []V { return c.on.Words(p.State)[:len(c.on.Tree.Variables)] }

func (c *chooser) beginWalk() {
	clear(c.facts.known)
	c.draw(c.random)
}

// A choice is one in progress.
type choice struct {
	from   *Position
	admits func(label V, role graph.Role) bool
	move   int
	// next is the step to take if isSettled, and else the first that was passed over.
	next      *Position
	isSettled bool
}

func (c *chooser) choose(from *Position, admits func(label V, role graph.Role) bool) *Position {
	if c.random.IntN(c.redrawOdds) == 0 {
		c.draw(c.random)
	}
	c.nearMisses, c.untried = c.nearMisses[:0], c.untried[:0]
	for move := range c.moves {
		c.untried = append(c.untried, move)
	}
	c.on.Shuffle = c.random.IntN
	defer func() { c.on.Shuffle = nil }()
	ch := &choice{from: from, admits: admits}
	for from.Err == nil && !ch.isSettled && len(c.untried) > 0 {
		if c.on.Guard(func() { c.tryMoves(ch) }) != nil {
			from.Err = c.errorIn(from)
		}
	}
	if from.Err != nil {
		return nil
	}
	if !ch.isSettled {
		c.draw(c.random)
	}
	return ch.next
}

func (c *chooser) tryMoves(ch *choice) {
	c.on.Load(c.on.Words(ch.from.State))
	consider := func(label V) bool { c.consider(ch, label); return !ch.isSettled }
	for !ch.isSettled && len(c.untried) > 0 {
		ch.move, c.untried = PickByWeight(c.random, c.weight, c.untried)
		if nearness := c.on.SeekMove(c.moves[ch.move], c.taken[ch.move] == 0, consider); nearness > 0 && !ch.isSettled {
			c.nearMisses = append(c.nearMisses, hash(ofNearMiss, uint64(ch.move), uint64(nearness)))
		}
	}
}

// errorIn evaluates all the steps from a state, since one move alone may meet an error that is none of the spec's.
func (c *chooser) errorIn(p *Position) error {
	return c.on.Try(func(on *steps.Stepper) {
		on.Load(on.Words(p.State))
		on.Seek(machine.Goal{Action: machine.AnyAction}, func(label V) bool {
			if !on.IsOutOfBounds() {
				on.Role(label)
				on.AppendNext(nil)
				for i := range on.Reached {
					on.Nearness(i)
				}
			}
			return true
		})
	})
}

// consider looks at the step in progress.
func (c *chooser) consider(ch *choice, label V) {
	on := c.on
	if on.IsOutOfBounds() {
		return
	}
	role := on.Role(label)
	if !ch.admits(label, role) {
		return
	}
	var reached []int
	var nearGoals []uint64
	for i := range on.Reached {
		held, holds := on.Nearness(i)
		if nearGoals = append(nearGoals, hash(ofNearGoal, uint64(i), uint64(held))); holds {
			reached = append(reached, len(on.Branches)+i)
		}
	}
	isNew := func(goal int) bool { return !c.found[goal] }
	isSettled := slices.ContainsFunc(on.Through(), isNew) || slices.ContainsFunc(reached, isNew) || c.isWorthTaking(ch)
	if isSettled || ch.next == nil {
		c.columns = on.AppendNext(c.columns[:0])
		ch.next = &Position{State: on.Make(heap.Sequence, c.columns...), Label: label, Role: role, move: ch.move, goals: append(reached, on.Through()...)}
		ch.isSettled, c.nearGoals = isSettled, nearGoals
	}
}

func (c *chooser) isWorthTaking(ch *choice) bool {
	current, next := c.variables(ch.from), c.on.Next()
	if !c.needsNews(ch.move) {
		return c.allowsStuttering || !c.on.IsSame(current, next)
	}
	isNews := !c.on.IsSame(current, next) && c.facts.hasNews(current, next)
	c.noteNews(ch.move, isNews)
	return isNews
}

// learn notes a step that has been taken.
func (c *chooser) learn(from, to *Position) {
	for _, goal := range to.goals {
		c.found[goal] = true
	}
	c.facts.learn(c.variables(from), c.variables(to))
	to.rarity = from.rarity + c.rarityOf(to.move)
	c.noteTaken(to.move)
	to.history = make([]history, len(c.moves))
	copy(to.history, from.history)
	taker := c.takerOf(c.variables(from), c.variables(to))
	for i, move := range c.moves {
		if move.Action == c.moves[to.move].Action && (move.Branch == machine.NoBranch || slices.Contains(to.goals, move.Branch)) {
			h := to.history[i]
			to.history[i] = history{min(h.count, maxCount) + 1, h.takers | taker, h.isRepeated || h.takers&taker != 0}
		}
	}
}

// takerOf returns the bit of the first process whose part of a variable a step has changed, or 0.
func (c *chooser) takerOf(from, to []V) uint8 {
	for i, v := range to {
		before, after := byProcess(c.on.Heap, from[i]), byProcess(c.on.Heap, v)
		for process := 0; len(before) == len(after) && process < len(after); process++ {
			if before[process] != after[process] {
				return 1 << process
			}
		}
	}
	return 0
}
