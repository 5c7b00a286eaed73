package cover

import (
	"math"
	"math/rand/v2"
	"testing"
)

// finish lets a forest run to the end, however slow it is, and checks the result.
func finish(t *testing.T, f *forest) {
	t.Helper()
	for f.imbalance > 0 {
		before := f.imbalance
		if err := f.balance(t.Context()); err != nil {
			t.Fatal(err)
		}
		if f.imbalance == before {
			t.Fatalf("the forest shipped none of %d units", before)
		}
	}
	checkOptimal(t, f.network)
}

func TestForestMatchesBellmanFord(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 7))
	for i := range 3000 {
		states := 1 + random.IntN(60)
		g := randomGraph(random, states, random.IntN(4*states))
		resetCost := []int{fewestPathsFirst, random.IntN(40)}[i%2]
		b := balancerFor(t, g, resetCost)
		if i%3 > 0 {
			b.serveDeficitsFromStart()
		}
		if i%3 > 1 {
			if err := b.approximate(t.Context()); err != nil {
				t.Fatal(err)
			}
		}
		finish(t, &forest{balancer: b})
		checkAgainstBellmanFord(t, b, g, resetCost)
	}
}

func TestForestOutlivesItsClock(t *testing.T) {
	f := &forest{balancer: balancerFor(t, window(2, 3), fewestPathsFirst), lastLabel: math.MaxInt32 - 100}
	finish(t, f)
	if f.clock > math.MaxInt32/2 {
		t.Errorf("the clock is at %d, so it never started over", f.clock)
	}
}

func TestSlowForestLeavesTheRestToLaterStages(t *testing.T) {
	b := balancerFor(t, lattice(3, 25), fewestPathsFirst)
	b.serveDeficitsFromStart()
	f := &forest{balancer: b}
	if err := f.balance(t.Context()); err != nil {
		t.Fatal(err)
	}
	if b.imbalance == 0 {
		t.Fatal("the forest was not given up")
	}
	if err := b.alternate(t.Context()); err != nil {
		t.Fatal(err)
	}
	checkOptimal(t, b.network)
}
