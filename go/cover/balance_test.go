package cover

import (
	"errors"
	"math/rand/v2"
	"testing"
)

func balancerFor(t *testing.T, g Graph, resetCost int) *balancer {
	t.Helper()
	depth, err := g.depths(nil)
	if err != nil {
		t.Fatal(err)
	}
	return newBalancer(newNetwork(g, depth, resetCost), newQueue(g))
}

// checkOptimal checks the certificate of optimality: the flow is balanced, no
// slack is negative, and only tight arcs carry flow.
func checkOptimal(t *testing.T, n *network) {
	t.Helper()
	for v := range uint32(len(n.nodes)) {
		if n.nodes[v].excess != 0 {
			t.Fatalf("node %d has excess %d", v, n.nodes[v].excess)
		}
		_, out := n.row(v)
		for _, arc := range out {
			flow, _, _ := n.locate(v, arc.node())
			if slack := int32(n.slack(v, arc.node())); slack < 0 || slack > 0 && *flow > 0 {
				t.Fatalf("the arc from %d to %d has slack %d and flow %d", v, arc.node(), slack, *flow)
			}
		}
	}
}

func checkAgainstBellmanFord(t *testing.T, b *balancer, g Graph, resetCost int) {
	t.Helper()
	c := b.circulation(g)
	if err := Verify(g, c.paths); err != nil {
		t.Fatal(err)
	}
	if got, want := (size{sum(c.starts), sum(c.uses)}), solveByBellmanFord(g, int64(resetCost)); got != want {
		t.Fatalf("reset cost %d: got %+v, want %+v for %+v", resetCost, got, want, g)
	}
}

// Small graphs are solved before the later stages are reached, so this test
// enters them directly.
func TestLaterStagesMatchBellmanFord(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 6))
	for i := range 1500 {
		states := 1 + random.IntN(60)
		g := randomGraph(random, states, random.IntN(4*states))
		resetCost := []int{fewestPathsFirst, random.IntN(12)}[i%2]
		b := balancerFor(t, g, resetCost)
		if i%3 > 0 {
			b.serveDeficitsFromStart()
			if err := b.approximate(t.Context()); err != nil {
				t.Fatal(err)
			}
		}
		if err := b.alternate(t.Context()); err != nil {
			t.Fatal(err)
		}
		checkOptimal(t, b.network)
		checkAgainstBellmanFord(t, b, g, resetCost)
	}
}

// Only deep graphs are drained, so this test enters that stage directly.
func TestDrainMatchesBellmanFord(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 9))
	for i := range 1500 {
		states := 1 + random.IntN(100)
		g := randomGraph(random, states, random.IntN(4*states))
		resetCost := []int{fewestPathsFirst, random.IntN(12)}[i%2]
		b := balancerFor(t, g, resetCost)
		b.serveDeficitsFromStart()
		if err := errors.Join(b.drain(t.Context()), b.alternate(t.Context())); err != nil {
			t.Fatal(err)
		}
		checkOptimal(t, b.network)
		checkAgainstBellmanFord(t, b, g, resetCost)
	}
}

func TestLargeGraphsTakeFewSweeps(t *testing.T) {
	for _, test := range []struct {
		name   string
		graph  Graph
		sweeps int64
	}{
		{"replication", replication(2, 2), 20},
		{"mutex", mutex(4, 0), 40},
		{"mutex with crashes", mutex(4, 3), 150},
		{"automata", automata(5), 150},
		{"tangle", tangle(10_000), 150},
		{"window", window(3, 3), 40},
		{"lattice", lattice(3, 25), 150},
		{"ladder", ladder(50_000), 10},
		{"jugs", jugs(3001, 5000), 20},
		{"tank", tank(50_000), 40},
		{"acyclic band", band(50_000, 0), 60},
		{"cyclic band", band(50_000, 8), 60},
	} {
		t.Run(test.name, func(t *testing.T) {
			b := balancerFor(t, test.graph, fewestPathsFirst)
			if err := b.balance(t.Context()); err != nil {
				t.Fatal(err)
			}
			checkOptimal(t, b.network)
			if sweeps := b.work / b.sweep(); sweeps > test.sweeps {
				t.Errorf("took %d sweeps, want at most %d", sweeps, test.sweeps)
			}
		})
	}
}
