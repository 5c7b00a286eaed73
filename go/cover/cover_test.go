package cover

import (
	"math/rand/v2"
	"testing"
)

// solve returns a cover that has been verified and whose counts have been checked.
func solve(t *testing.T, g Graph, options ...Option) *Cover {
	t.Helper()
	c, err := Solve(t.Context(), g, options...)
	if err != nil {
		t.Fatal(err)
	}
	var counted size
	err = Verify(g, func(yield func(Path) bool) {
		for path := range c.Paths() {
			counted.paths++
			counted.steps += int64(len(path.Edges))
			if !yield(path) {
				return
			}
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	if counted != sizeOf(c) {
		t.Fatalf("the cover claims %+v, but streams %+v", sizeOf(c), counted)
	}
	return c
}

func sizeOf(c *Cover) size { return size{c.NumPaths(), c.NumSteps()} }

func compareWithOracle(t *testing.T, g Graph, resetCost int, oracle func(Graph, int64) size) {
	t.Helper()
	if got, want := sizeOf(solve(t, g)), oracle(g, fewestPathsFirst); got != want {
		t.Fatalf("got %+v, want %+v for %+v", got, want, g)
	}
	if got, want := sizeOf(solve(t, g, ResetCost(resetCost))), oracle(g, int64(resetCost)); got != want {
		t.Fatalf("reset cost %d: got %+v, want %+v for %+v", resetCost, got, want, g)
	}
}

func TestSmallGraphsMatchExhaustiveSearch(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for range 5000 {
		states := 1 + random.IntN(6)
		g := randomGraph(random, states, random.IntN(12-states))
		compareWithOracle(t, g, random.IntN(4), searchExhaustively)
	}
}

func TestMediumGraphsMatchBellmanFord(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	for range 300 {
		states := 10 + random.IntN(150)
		g := randomGraph(random, states, random.IntN(4*states))
		compareWithOracle(t, g, random.IntN(12), solveByBellmanFord)
	}
}
