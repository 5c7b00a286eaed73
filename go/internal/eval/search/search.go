// Package search looks for deep behaviours of a spec, for exploration to take the code along.
//
// It knows nothing of any protocol. Like Ecoffet's Go-Explore, it keeps the shortest way to each coarse trait of a state,
// and goes on from the traits that it has seldom seen. Like Lipovetzky and Geffner's search by width, it passes over a step that
// makes nothing true that its walk has not seen, such as a message sent twice, or a crash that only undoes an election.
// A seed fixes all that it does: no choice depends on the numbers of values, which differ from worker to worker.
package search

import (
	"math/rand/v2"
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/machine"
	"github.com/tlacover/tlacover/go/internal/eval/steps"
	"github.com/tlacover/tlacover/go/internal/model/graph"
)

// A V is a value.
type V = heap.V

// A Position is a state, with the way to it.
type Position struct {
	// State is the sequence of its columns. Label and Role are those of the last step, if there is one.
	State, Label V
	Role         graph.Role
	// Err is set if the steps from this state cannot be evaluated.
	Err error

	parent      *Position
	depth, move int
	// history is by move.
	history []history
	// goals are the positions in a Coverage of what the last step has come to.
	goals []int
	// rarity adds up that of the way's moves.
	rarity float64
	// isOffered is set once Next has returned a way through it.
	isOffered bool
}

// A history tells how a way has taken one move.
type history struct {
	// count goes up to one more than maxCount, and takers has a bit for each process that has taken it.
	count, takers uint8
	// isRepeated is set if one process has taken it twice. What the first time has left behind in the code may then show.
	isRepeated bool
}

// Way returns the positions from an initial one to this one.
func (p *Position) Way() []*Position {
	way := make([]*Position, p.depth+1)
	for ; p != nil; p = p.parent {
		way[p.depth] = p
	}
	return way
}

// A Search is for one goroutine. It changes the current state of its stepper.
type Search struct {
	// Steps counts those that Next has taken, on the spec alone.
	Steps int64

	*chooser
	archive archive
	initial func() V
	depth   int
	// offers counts, for each branch and each definition of --reach, the ways to it that Next has returned.
	offers []int
	// offered counts the states of all those ways, and ofLongWalks those of the long walks among them.
	offered, ofLongWalks int64
}

// New returns a search whose ways have at most so many steps. The function picks an initial state.
func New(stepper *steps.Stepper, random *rand.Rand, initial func() V, depth int) *Search {
	c := newChooser(stepper, random)
	return &Search{chooser: c, archive: newArchive(stepper.Heap, len(c.moves)), initial: initial, depth: depth, offers: make([]int, len(c.found))}
}

// Start begins a walk. It returns the position to go on from, and how many steps to take.
func (s *Search) Start() (from *Position, length int) {
	s.beginWalk()
	if s.random.IntN(100) >= freshPercent {
		from = s.archive.pick(s.random, s.taken)
	}
	if from == nil {
		from = &Position{State: s.initial()}
	}
	return from, min(shortestWalk<<s.random.IntN(3), s.depth-from.depth)
}

// Choose returns a step that is admitted and within the constraints, or nil if there is none or from.Err has been set. Take makes it count.
func (s *Search) Choose(from *Position, admits func(label V, role graph.Role) bool) *Position {
	next := s.choose(from, admits)
	for _, trait := range s.nearMisses {
		s.archive.cellOf(trait).add(from)
	}
	return next
}

// Take notes that a chosen step has led from a position to a state. The code may have led elsewhere than the spec did.
func (s *Search) Take(from, chosen *Position, state V) {
	chosen.parent, chosen.depth, chosen.State = from, from.depth+1, state
	s.learn(from, chosen)
	if chosen.depth >= s.depth {
		return
	}
	s.archive.eachCell(chosen, s.variables(chosen), func(c *cell) { c.add(chosen) })
	for _, trait := range s.nearGoals {
		s.archive.cellOf(trait).add(chosen)
	}
}

// Suppose notes that a chosen internal step is passed through on the way to a call. The code may not take it.
func (s *Search) Suppose(from, chosen *Position) { s.learn(from, chosen) }

// Next takes steps on the spec alone until it has so many in all, and returns the end of the way among them that offers most.
// It stops early at an error, or at the first way to a goal that the code has not covered. It returns nil if no way offers anything.
func (s *Search) Next(until int64, covered machine.Coverage) (best *Position) {
	bestScore := 0.0
	if s.ofLongWalks*100 < s.offered*int64(longPercent) {
		s.beginWalk()
		best = s.walk(&Position{State: s.initial()}, min(shortestLongWalk<<s.random.IntN(3), s.depth))
		s.ofLongWalks += int64(best.depth + 1)
		return s.offer(best)
	}
	for s.Steps < until && bestScore < scoreOfGoal {
		end := s.walk(s.Start())
		if end.Err != nil {
			best = end
			break
		}
		if score := s.score(end, covered); score > bestScore {
			best, bestScore = end, score
		}
	}
	return s.offer(best)
}

func (s *Search) offer(end *Position) *Position {
	if end != nil {
		s.offered += int64(end.depth + 1)
	}
	for p := end; p != nil && !p.isOffered; p = p.parent {
		p.isOffered = true
		s.eachEntry(p, func(e *entry) { e.isOffered = true })
		for _, goal := range p.goals {
			s.offers[goal]++
		}
	}
	return end
}

func (s *Search) walk(p *Position, length int) *Position {
	for range length {
		s.Steps++
		next := s.Choose(p, func(V, graph.Role) bool { return true })
		if next == nil {
			break
		}
		s.Take(p, next, next.State)
		p = next
	}
	return p
}

const scoreOfGoal = 1000

// score counts what a way has that no way offered before had, for each step that the code would have to take.
func (s *Search) score(end *Position, covered machine.Coverage) float64 {
	var ofGoals float64
	var entries int
	s.archive.stamp++
	for p := end; p != nil && !p.isOffered; p = p.parent {
		s.eachEntry(p, func(e *entry) {
			if !e.isOffered && e.stamp != s.archive.stamp {
				e.stamp = s.archive.stamp
				entries++
			}
		})
		// Code that makes its own choices may never take a branch, so each offer counts for less.
		if at := slices.IndexFunc(p.goals, func(goal int) bool { return !covered[goal] }); at >= 0 {
			offers := float64(s.offers[p.goals[at]] + 1)
			ofGoals = max(ofGoals, scoreOfGoal/(offers*offers*offers))
		}
	}
	const costOfReset = 20
	return ofGoals + float64(entries)/float64(end.depth+costOfReset)
}

func (s *Search) eachEntry(p *Position, visit func(*entry)) {
	if p.parent == nil {
		return
	}
	s.archive.eachCell(p, s.variables(p), func(c *cell) {
		if e := c.entryOf[p.move]; e != nil {
			visit(e)
		}
	})
}
