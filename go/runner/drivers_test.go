package runner_test

import (
	"slices"
	"sync/atomic"

	"github.com/tlacover/tlacover/go/runner"
	"github.com/tlacover/tlacover/go/runner/internal/jugs"
	"github.com/tlacover/tlacover/go/runner/internal/names"
	"github.com/tlacover/tlacover/go/runner/internal/pigeons"
	"github.com/tlacover/tlacover/go/runner/internal/symmetric"
	"github.com/tlacover/tlacover/go/runner/internal/viewed"
)

func coverOf(module string) runner.Option {
	return runner.CoverFile("../../testdata/v1/" + module + ".cover")
}

// A loft implements Pigeons. Its hooks seed bugs.
type loft struct {
	pigeons.Constants
	state      pigeons.State
	afterReset func(*loft)
	afterPlace func(l *loft, box int) error
	steps      *atomic.Int64
	// memory is state that State does not show and Reset does not clear.
	memory int
}

func (l loft) make(c pigeons.Constants) *loft {
	l.Constants = c
	return &l
}

// Reset keeps the slice that it is given, and Place changes it.
func (l *loft) Reset(initial pigeons.State) error {
	l.state = initial
	if l.afterReset != nil {
		l.afterReset(l)
	}
	return nil
}

func (l *loft) State() pigeons.State { return l.state }

func (l *loft) Place(box int) error {
	l.state.Placed++
	l.state.Count[box]++
	if l.steps != nil {
		l.steps.Add(1)
	}
	if l.afterPlace != nil {
		return l.afterPlace(l, box)
	}
	return nil
}

// A cloningLoft can copy itself. If it is shallow, the copies share their boxes.
type cloningLoft struct {
	loft
	shallow bool
}

func (l cloningLoft) make(c pigeons.Constants) *cloningLoft {
	l.Constants = c
	return &l
}

func (l *cloningLoft) Clone() *cloningLoft {
	clone := *l
	if !l.shallow {
		clone.state.Count = slices.Clone(l.state.Count)
	}
	return &clone
}

// A kitchen implements Jugs, whose one path is long. It goes wrong at one step, if told to.
type kitchen struct {
	water          map[jugs.J]int
	step, spillsAt int
}

var capacity = map[jugs.J]int{jugs.JSmall: 3, jugs.JBig: 5}

func (k *kitchen) Reset(jugs.State) error { k.water, k.step = map[jugs.J]int{}, 0; return nil }
func (k *kitchen) Fill(j jugs.J) error    { return k.set(j, capacity[j]) }
func (k *kitchen) Drain(j jugs.J) error   { return k.set(j, 0) }

func (k *kitchen) Pour(from, to jugs.J) error {
	poured := min(k.water[from], capacity[to]-k.water[to])
	k.water[from] -= poured
	return k.set(to, k.water[to]+poured)
}

func (k *kitchen) set(j jugs.J, water int) error {
	k.step++
	if k.step == k.spillsAt {
		water--
	}
	k.water[j] = water
	return nil
}

func (k *kitchen) State() jugs.State {
	return jugs.State{Jug: jugs.Jug{Small: k.water[jugs.JSmall], Big: k.water[jugs.JBig]}}
}

// A mover implements Names, but always makes the same choice in C_Move.
type mover struct {
	state  names.State
	choice names.Func
}

func (m *mover) Reset(initial names.State) error { m.state = initial; return nil }
func (m *mover) State() names.State              { return m.state }
func (m *mover) CMove() error                    { m.state.Type = 1; return nil }
func (m *mover) StateAction() error              { return nil }
func (m *mover) C_Move() error {
	m.state = names.State{Type: 1, Func: m.choice}
	return nil
}

// A steeredMover makes the choice that the path needs.
type steeredMover struct {
	mover
	steered int
}

func (m *steeredMover) Steer(target names.State) {
	m.choice = target.Func
	m.steered++
}

// A rack implements Symmetric. One of its nodes may be dead.
type rack struct {
	on   map[symmetric.Node]bool
	dead symmetric.Node
}

func (r *rack) Reset(initial symmetric.State) error { r.on = initial.On; return nil }
func (r *rack) State() symmetric.State              { return symmetric.State{On: r.on} }
func (r *rack) Start(n symmetric.Node) error        { r.on[n] = n != r.dead; return nil }

// A dial implements Viewed, without its ticks.
type dial struct{ position, positions int }

func (d *dial) Reset(viewed.State) error { d.position = 0; return nil }
func (d *dial) State() viewed.State      { return viewed.State{X: d.position} }
func (d *dial) Turn() error              { d.position = (d.position + 1) % d.positions; return nil }
