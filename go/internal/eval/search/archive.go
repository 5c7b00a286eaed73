package search

import (
	"math/rand/v2"
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/heap"
)

// A cell holds the positions that have one trait.
type cell struct {
	visits int
	// first has the shortest way there, and entries the shortest that ends with each move.
	first   *Position
	entries []*entry
	entryOf []*entry
	stamp   int
}

type entry struct {
	// The shortest way has least to get in the way of what follows, and the richest most for the code to get wrong.
	shortest, richest *Position
	picks, stamp      int
	// isOffered is set once the code has been offered a step of this move into this cell.
	isOffered bool
}

func (c *cell) add(p *Position) {
	c.visits++
	if p.parent == nil {
		return
	}
	if c.first == nil || p.depth < c.first.depth {
		c.first = p
	}
	switch e := c.entryOf[p.move]; {
	case e == nil:
		c.entryOf[p.move] = &entry{shortest: p, richest: p}
		c.entries = append(c.entries, c.entryOf[p.move])
	case p.depth <= e.shortest.depth:
		e.shortest = p
	case p.richness() > e.richest.richness():
		e.richest = p
	}
}

// richness is the mean rarity of the moves on the way to a position, or near 1 for a short way.
func (p *Position) richness() float64 { return (p.rarity + 10) / float64(p.depth+10) }

// An archive keeps the positions that are worth going on from.
type archive struct {
	reader traitReader
	// cells are in the order in which they were met.
	cells   []*cell
	byTrait map[uint64]*cell
	byValue map[assignment][]*cell
	// byCount has, for each move, the cell of the ways on which a process repeats it, and then of those that take it once, twice and so on.
	byCount [][1 + maxCount]*cell
	// stamp is raised for each pass that must meet an entry only once.
	stamp int
	sums  []float64
}

type assignment struct{ variable, value V }

func newArchive(h *heap.Heap, moves int) archive {
	return archive{
		reader:  traitReader{Heap: h, projections: map[V][]projection{}},
		byTrait: map[uint64]*cell{}, byValue: map[assignment][]*cell{}, byCount: make([][1 + maxCount]*cell, moves),
	}
}

func (a *archive) newCell() *cell {
	c := &cell{entryOf: make([]*entry, len(a.byCount))}
	a.cells = append(a.cells, c)
	return c
}

func (a *archive) cellOf(trait uint64) *cell {
	c := a.byTrait[trait]
	if c == nil {
		c = a.newCell()
		a.byTrait[trait] = c
	}
	return c
}

// eachCell visits the cells of a position's variables, and of its history.
func (a *archive) eachCell(p *Position, variables []V, visit func(*cell)) {
	for i, v := range variables {
		for _, c := range a.cellsOf(i, v) {
			visit(c)
		}
	}
	visitOrMake := func(c **cell) {
		if *c == nil {
			*c = a.newCell()
		}
		visit(*c)
	}
	for move, h := range p.history {
		if h.isRepeated {
			visitOrMake(&a.byCount[move][0])
		}
		if h.count > 0 && h.count <= maxCount {
			visitOrMake(&a.byCount[move][h.count])
		}
	}
}

func (a *archive) cellsOf(variable int, v V) []*cell {
	key := assignment{V(variable), v}
	cells, isKnown := a.byValue[key]
	if !isKnown {
		stamp := len(a.byValue) + 1
		a.reader.read(variable, v, func(trait uint64) {
			if c := a.cellOf(trait); c.stamp != stamp {
				c.stamp, cells = stamp, append(cells, c)
			}
		})
		a.byValue[key] = cells
	}
	return cells
}

// pick favours a cell that has seldom been visited and lies behind rare moves, and in it an entry by a rare move. It may return nil.
func (a *archive) pick(random *rand.Rand, taken []int) *Position {
	at := a.draw(random, len(a.cells), func(i int) float64 {
		c := a.cells[i]
		if c.first == nil {
			return 0
		}
		weight := c.first.richness() / float64(c.visits+20)
		// The conversion keeps a compiler from fusing this with the sum, which would round otherwise on some processors.
		return float64(weight * weight)
	})
	if at < 0 {
		return nil
	}
	c := a.cells[at]
	e := c.entries[a.draw(random, len(c.entries), func(i int) float64 {
		return 1 / (float64(taken[c.entries[i].shortest.move]+1) * float64(c.entries[i].picks+1))
	})]
	// A dead end gets no visits, and would else be picked for ever.
	const visitsOfPick = 10
	c.visits += visitsOfPick
	e.picks++
	if random.IntN(100) < richPercent {
		return e.richest
	}
	return e.shortest
}

// draw returns an index by its weight, or -1 if all are 0.
func (a *archive) draw(random *rand.Rand, count int, weightOf func(int) float64) int {
	total := 0.0
	a.sums = a.sums[:0]
	for i := range count {
		total += weightOf(i)
		a.sums = append(a.sums, total)
	}
	if total == 0 {
		return -1
	}
	at, _ := slices.BinarySearch(a.sums, (1-random.Float64())*total)
	return at
}
