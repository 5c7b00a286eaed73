package walk_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/internal/replay/driver"
	"github.com/tlacover/tlacover/go/internal/replay/walk"
	"github.com/tlacover/tlacover/go/tla"
)

// In a random graph, labels below internalLabel are calls. A state has a variable that is shown, and its own number.
const internalLabel = 2

// randomGraph multiplies a small graph by a tree of internal steps that nothing shows, which crowd out those that matter.
func randomGraph(random *rand.Rand) *graph.Graph {
	g := &graph.Graph{Values: table.Table, Width: 2, Labels: []graph.Label{{Action: 0}, {Action: 1}, {Action: internalLabel}}}
	cores, shown, treeSize := 5+random.IntN(30), 2+random.IntN(3), 1+random.IntN(300)
	g.Initial, g.FirstEdge = []uint32{0}, []uint32{0}
	addEdge := func(label, core, leaf int) {
		g.EdgeLabel, g.Target = append(g.EdgeLabel, uint32(label)), append(g.Target, uint32(core*treeSize+leaf))
		g.Roles = append(g.Roles, graph.Role(label/internalLabel))
	}
	for core := range cores {
		value, targets := numbers[random.IntN(shown)], random.Perm(cores)[:2+random.IntN(2)]
		for leaf := range treeSize {
			number, _ := values.SmallInt(int64(core*treeSize + leaf))
			g.Variables = append(g.Variables, value, number)
			for label, target := range targets {
				addEdge(label, target, 0)
			}
			for child := 4*leaf + 1; child < min(4*leaf+5, treeSize); child++ {
				addEdge(internalLabel, core, child)
			}
			g.FirstEdge = append(g.FirstEdge, uint32(len(g.Target)))
		}
	}
	return g
}

func targetsOf(g *graph.Graph, states []uint32, label uint32) (targets []uint32) {
	for _, state := range states {
		first, end := g.EdgesOf(state, label)
		targets = append(targets, g.Target[first:end]...)
	}
	slices.Sort(targets)
	return slices.Compact(targets)
}

func closureOf(g *graph.Graph, states []uint32) []uint32 {
	for size := 0; size < len(states); {
		size = len(states)
		states = slices.Compact(slices.Sorted(slices.Values(slices.Concat(states, targetsOf(g, states, internalLabel)))))
	}
	return states
}

// A wanderer takes any chain for each call, and now and then shows a wrong value.
type wanderer struct {
	fake
	graph  *graph.Graph
	random *rand.Rand
	state  uint32
}

func (w *wanderer) take(label uint32) {
	if first, end := w.graph.EdgesOf(w.state, label); first < end {
		w.state = w.graph.Target[first]
	}
}

func (w *wanderer) Reset([]values.Ref) error {
	w.total = table.Int(w.graph.State(0)[0])
	return nil
}

func (w *wanderer) Steer([]values.Ref) error { return nil }

func (w *wanderer) Call(label *graph.Label) error {
	for _, own := range slices.Insert(slices.Repeat([]uint32{internalLabel}, 6), w.random.IntN(7), uint32(label.Action)) {
		if own != internalLabel || w.random.IntN(2) == 0 {
			w.take(own)
		}
	}
	w.total = table.Int(w.graph.State(w.state)[0])
	if w.random.IntN(12) == 0 {
		w.total = w.random.IntN(5)
	}
	return nil
}

func (w *wanderer) Actual() ([]tla.Value, error) { return []tla.Value{tla.Int(w.total), {}}, nil }

// The judge lists every state that fits, while the walker puts most of them off.
func TestChainsAgreeWithABruteForceJudge(t *testing.T) {
	integer := &schema.Type{Kind: schema.Int}
	types := &schema.Schema{
		Variables: []schema.Field{{Name: "shown", Type: integer}, {Name: "number", Type: integer}},
		Actions:   []schema.Action{{Name: "A"}, {Name: "B"}, {Name: "Own", HasNoMethod: true}}, Internal: []string{"Own"},
	}
	var passed, failed int
	for seed := range uint64(100) {
		random := rand.New(rand.NewPCG(seed, 0))
		g := randomGraph(random)
		code := &wanderer{graph: g, random: random}
		b := driver.Binding{Attach: func(trace.Meta, []driver.Invariant) func() (driver.Driver, error) {
			return func() (driver.Driver, error) { return code, nil }
		}}
		options := walk.Options{Omitted: []string{"number"}, MaxInternal: 1 << 20}
		s, err := walk.NewSubject(b, options, trace.Meta{Schema: types, Values: table.Table}, walk.GraphModel{Graph: g})
		if err != nil {
			t.Fatal(err)
		}
		fitting := []uint32{0}
		fault := s.Walk(func(w *walk.Walker) error {
			err := w.Begin(trace.Step{})
			for step := 0; step < 12 && err == nil && len(fitting) > 0; step++ {
				call := uint32(random.IntN(internalLabel))
				if _, err = w.Offer(call, false); err == nil {
					err = w.Take(0)
				}
				fitting = slices.DeleteFunc(closureOf(g, targetsOf(g, closureOf(g, fitting), call)), func(state uint32) bool {
					return table.Int(g.State(state)[0]) != code.total
				})
			}
			return err
		})
		switch {
		case (fault == nil) != (len(fitting) > 0):
			t.Errorf("seed %d: the walk ends with %+v, where %d states fit", seed, fault, len(fitting))
		case fault == nil:
			passed++
		default:
			failed++
		}
	}
	if passed < 20 || failed < 20 {
		t.Errorf("%d walks passed and %d failed, which tests too little", passed, failed)
	}
}
