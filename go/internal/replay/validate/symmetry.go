package validate

import (
	"slices"
	"strings"
	"unicode"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/steps"
	"github.com/tlacover/tlacover/go/internal/format/events"
)

// searchWithSymmetry goes on from every unsearched node, and takes states as one if they differ only by a swap of atoms that
// neither the spec nor the events ahead name. A log that leaves out which of 16 servers acted has 3^16 states, but few such classes.
//
// It reports true as soon as it gets further than the main search has, since later events may name more atoms. The main search
// keeps all its nodes, and gains that one. It reports false if nothing gets further.
func (s *search) searchWithSymmetry(classes [][]atom) (bool, error) {
	main, furthest := s.frontier, s.furthest
	s.suspended, s.symmetry = main, newSymmetry(classes)
	defer func() { s.frontier, s.suspended, s.symmetry = main, nil, nil }()
	for _, e := range furthest.open.first(s.batch) {
		s.symmetry.pin(e, furthest.depth)
	}
	for n := furthest; n.parent != nil; n = n.parent {
		s.symmetry.pin(n.event, n.parent.depth)
	}
	hasRelaxed := false
	for isSettled := false; !isSettled; isSettled = !s.symmetry.hasNewPins {
		s.frontier, s.symmetry.hasNewPins = main.empty(main.floor), false
		s.seed(main)
		for goesOn := true; goesOn; {
			if !hasRelaxed && s.searched-s.furthestSince > 10*s.patience {
				hasRelaxed = true
				if isHopeless, err := s.isHopeless(main, classes); isHopeless || err != nil {
					return main.giveUp(), err
				}
			}
			var err error
			if goesOn, err = s.advance(); err != nil || s.end != nil {
				return false, err
			}
			if s.furthest != furthest {
				found := *s.furthest
				found.canonical = heap.None
				if n, isNew := main.add(&found); isNew {
					main.push(n)
				}
				return true, nil
			}
		}
	}
	main.hasGaps, main.window = main.hasGaps || s.hasGaps, s.window
	return main.giveUp(), nil
}

// giveUp drops all unsearched nodes, once it is known that none gets further. It reports false, as there is nothing to go on with.
func (f *frontier) giveUp() bool {
	for _, l := range f.levels {
		l.giveUp()
	}
	return f.pop() != nil
}

// seed takes over the unsearched nodes of another frontier.
func (s *search) seed(from *frontier) {
	for _, unsearched := range from.unsearched() {
		seed := *unsearched
		if seed.chain == nil {
			seed.canonical = s.symmetry.canonical(s.Stepper, seed.state, seed.depth)
		}
		if n, isNew := s.add(&seed); isNew {
			s.push(n)
		}
	}
}

// A swapper starts anew once it has remembered so many values.
const maxRemembered = 1 << 16

// A symmetry knows which atoms may be swapped at each depth. A nil one swaps none.
type symmetry struct {
	members []member
	// named has the members that each event names.
	named map[*item][]int
	// hasNewPins is set if an atom has turned out to be named where it was swapped. States were then merged that may differ.
	hasNewPins bool
	// isRelaxed is set if no event pins an atom, since what it says of them is left out.
	isRelaxed bool
	// swappers are by the number of free members, which grows with the depth.
	swappers map[int]*swapper
	columns  []V
}

type member struct {
	atom
	class int
	// pinnedUntil is the greatest depth from which an event that names it has been taken.
	pinnedUntil int
}

func newSymmetry(classes [][]atom) *symmetry {
	y := &symmetry{named: map[*item][]int{}, swappers: map[int]*swapper{}}
	for class, atoms := range classes {
		for _, a := range atoms {
			y.members = append(y.members, member{a, class, -1})
		}
	}
	return y
}

// pin notes that an event is taken from a depth.
func (y *symmetry) pin(e *item, depth int) {
	if y == nil || e == nil || y.isRelaxed {
		return
	}
	for _, i := range y.namedBy(e) {
		if m := &y.members[i]; m.pinnedUntil < depth {
			m.pinnedUntil, y.hasNewPins = depth, true
			y.forgetValues()
		}
	}
}

// namedBy returns the members that an event names.
func (y *symmetry) namedBy(e *item) []int {
	named, isKnown := y.named[e]
	if !isKnown {
		var text strings.Builder
		for _, value := range e.Values() {
			text.WriteString(value.String() + " ")
		}
		// What ResetKey leaves comes from the types.
		namesAll := slices.ContainsFunc(slices.Concat(e.Before, e.Changes), func(c events.Change) bool {
			return slices.ContainsFunc(c.Operations, func(o events.Operation) bool { return o.Name == events.ResetKey })
		})
		for i, m := range y.members {
			if namesAll || hasWord(text.String(), m.text) {
				named = append(named, i)
			}
		}
		y.named[e] = named
	}
	return named
}

// hasWord looks within texts too, since a key may be a value in TLA+ notation.
func hasWord(text, word string) bool {
	for _, after, isFound := strings.Cut(text, word); isFound; _, after, isFound = strings.Cut(after, word) {
		if after == "" || !unicode.IsLetter(rune(after[0])) && !unicode.IsDigit(rune(after[0])) {
			return true
		}
	}
	return false
}

func (y *symmetry) forgetValues() {
	if y != nil {
		clear(y.swappers)
	}
}

// canonical returns a state with its free atoms swapped into a standard order, as one value, or None if none is free.
func (y *symmetry) canonical(on *steps.Stepper, state []V, depth int) V {
	if y == nil {
		return heap.None
	}
	free := 0
	for _, m := range y.members {
		if m.pinnedUntil < depth {
			free++
		}
	}
	if free < 2 {
		return heap.None
	}
	w := y.swappers[free]
	if w == nil || len(w.shapes)+len(w.canonicals) > maxRemembered {
		w = &swapper{Heap: on.Heap, shapes: map[V]shape{}, places: map[V][]uint64{}, canonicals: map[V]V{}}
		for _, m := range y.members {
			if m.pinnedUntil < depth {
				v := on.Text(m.text, m.isModel)
				w.shapes[v] = shape{hash: heap.Scramble(uint64(m.class+1) << 40), slot: len(w.slots), hasFree: true}
				w.slots = append(w.slots, slot{value: v, class: m.class})
			}
		}
		y.swappers[free] = w
	}
	y.columns = append(y.columns[:0], state[:len(on.Spec.Tree.Variables)]...)
	if on.ResultColumn >= 0 {
		y.columns[on.ResultColumn] = heap.False
	}
	return w.canonical(y.columns)
}
