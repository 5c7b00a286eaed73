// Package shrink looks for shorter walks through a state graph that still show a failure.
package shrink

import (
	"iter"
	"slices"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/model/graph"
)

// A Shrinker knows the shortest path to each state.
type Shrinker struct {
	graph   *graph.Graph
	parents []uint32
	// Exhausted ends a search early.
	Exhausted func() bool
}

// New returns a Shrinker for a cover's graph.
func New(g *graph.Graph, exhausted func() bool) *Shrinker {
	return &Shrinker{graph: g, parents: g.Parents(), Exhausted: exhausted}
}

// Parent returns the state before another on its shortest path. An initial state is its own parent.
func (s *Shrinker) Parent(state uint32) uint32 { return s.parents[state] }

// To returns the shortest path to a state.
func (s *Shrinker) To(state uint32) cover.Path { return s.Shortcut(cover.Path{Start: state}, 0) }

// Shortcut replaces a walk's first steps with the shortest path to where they lead.
func (s *Shrinker) Shortcut(walk cover.Path, steps int) cover.Path {
	g := s.graph
	short := cover.Path{Start: g.StateAfter(walk.Start, walk.Edges[:steps])}
	for parent := s.parents[short.Start]; parent != short.Start; parent = s.parents[parent] {
		first := g.FirstEdge[parent]
		short.Edges = append(short.Edges, first+uint32(slices.Index(g.Target[first:], short.Start)))
		short.Start = parent
	}
	slices.Reverse(short.Edges)
	short.Edges = append(short.Edges, walk.Edges[steps:]...)
	return short
}

// Alike yields, shortest first, a shortest path to each edge that has the same action
// as a walk's last and is nearer to an initial state.
func (s *Shrinker) Alike(walk cover.Path) iter.Seq[cover.Path] {
	return func(yield func(cover.Path) bool) {
		g := s.graph
		if len(walk.Edges) == 0 {
			return
		}
		last := walk.Edges[len(walk.Edges)-1]
		if graph.IsRefusal(last) {
			s.alikeRefusals(walk, last, yield)
			return
		}
		action := g.Label(last).Action
		// States are numbered breadth first.
		for state := range uint32(g.NumStates()) {
			for edge := g.FirstEdge[state]; edge < g.FirstEdge[state+1]; edge++ {
				if g.Label(edge).Action != action {
					continue
				}
				other := s.Shortcut(cover.Path{Start: state, Edges: []uint32{edge}}, 0)
				if len(other.Edges) >= len(walk.Edges) || !yield(other) {
					return
				}
			}
		}
	}
}

func (s *Shrinker) alikeRefusals(walk cover.Path, refusal uint32, yield func(cover.Path) bool) {
	for state := range uint32(s.graph.NumStates()) {
		if s.graph.Forbids(state, s.graph.LabelNumber(refusal)) {
			other := s.Shortcut(cover.Path{Start: state, Edges: []uint32{refusal}}, 0)
			if len(other.Edges) >= len(walk.Edges) || !yield(other) {
				return
			}
		}
	}
}

// A Test reports whether a walk shows the failure, and returns as much of it as that took.
type Test func(cover.Path) (cover.Path, bool)

// Walk returns the shortest walk that it finds to pass the test, starting from one that does.
func (s *Shrinker) Walk(walk cover.Path, test Test) cover.Path {
	search := &search{Shrinker: s, best: walk, test: test}
	for length := -1; length != len(search.best.Edges) && !s.Exhausted(); {
		length = len(search.best.Edges)
		search.keepSuffixes()
		search.dropLoops()
		search.dropRuns()
	}
	return search.best
}

type search struct {
	*Shrinker
	best cover.Path
	test Test
}

func (s *search) try(candidate cover.Path) bool {
	if len(candidate.Edges) >= len(s.best.Edges) {
		return false
	}
	needed, fails := s.test(candidate)
	if fails {
		s.best = needed
	}
	return fails
}

func (s *search) keepSuffixes() {
	for kept := 0; kept < len(s.best.Edges) && !s.Exhausted(); kept += 1 + kept/4 {
		if s.try(s.Shortcut(s.best, len(s.best.Edges)-kept)) {
			return
		}
	}
}

func (s *search) dropRuns() {
	for size := (len(s.best.Edges) + 1) / 2; size > 0; size /= 2 {
		for from := 0; from < len(s.best.Edges) && !s.Exhausted(); {
			if !s.try(s.without(from, min(from+size, len(s.best.Edges)))) {
				from += size
			}
		}
	}
}

// dropLoops leaves out the steps between two visits to a state.
func (s *search) dropLoops() {
	lastVisit := map[uint32]int{}
	stateAt := func(step int) uint32 { return s.graph.StateAfter(s.best.Start, s.best.Edges[:step]) }
	for step := 0; step <= len(s.best.Edges) && !s.Exhausted(); step++ {
		if step > 0 && graph.IsRefusal(s.best.Edges[step-1]) {
			// There can be thousands, which dropRuns takes out faster.
			continue
		}
		state := stateAt(step)
		// Dropping a loop leaves visits in the map that are no longer on the walk.
		if from, seen := lastVisit[state]; seen && from < step && stateAt(from) == state && s.try(s.without(from, step)) {
			step = from
		}
		lastVisit[state] = step
	}
}

// without leaves out a run of steps, and makes the later ones' calls wherever those are still allowed, or still refused.
func (s *search) without(from, to int) cover.Path {
	g := s.graph
	walk := cover.Path{Start: s.best.Start, Edges: slices.Clone(s.best.Edges[:from])}
	state := g.StateAfter(walk.Start, walk.Edges)
	for _, step := range s.best.Edges[to:] {
		call := g.Call(g.LabelNumber(step))
		switch first, end := g.EdgesOf(state, call); {
		case graph.IsRefusal(step) && g.Forbids(state, call), first <= step && step < end:
		case graph.IsRefusal(step) || first == end:
			continue
		default:
			step = first
		}
		walk.Edges, state = append(walk.Edges, step), g.After(state, step)
	}
	return walk
}
