package cover

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

func longestPath(c *Cover) int {
	longest := 0
	for path := range c.Paths() {
		longest = max(longest, len(path.Edges))
	}
	return longest
}

func TestMaxPathLength(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 7))
	for range 1000 {
		states := 1 + random.IntN(40)
		g := randomGraph(random, states, random.IntN(3*states))
		depth, err := g.depths(nil)
		if err != nil {
			t.Fatal(err)
		}
		least := leastPathLimit(g, depth)
		_, err = Solve(t.Context(), g, MaxPathLength(least-1))
		wantError(t, err, fmt.Sprintf("least workable limit is %d", least))

		resetCost := ResetCost([]int{0, 3, fewestPathsFirst}[random.IntN(3)])
		if got := longestPath(solve(t, g, resetCost, MaxPathLength(least))); got != least {
			t.Fatalf("limit %d: the longest path has %d steps in %+v", least, got, g)
		}
		limit := least + random.IntN(10)
		if got := longestPath(solve(t, g, resetCost, MaxPathLength(limit))); got > limit {
			t.Fatalf("limit %d: a path has %d steps in %+v", limit, got, g)
		}
		optimal := solve(t, g, resetCost)
		if got := sizeOf(solve(t, g, resetCost, MaxPathLength(longestPath(optimal)))); got != sizeOf(optimal) {
			t.Fatalf("a limit that is met anyway turned %+v into %+v in %+v", sizeOf(optimal), got, g)
		}
	}
}

func TestCuttingAddsFewSteps(t *testing.T) {
	g := mutex(4, 0)
	optimal, limited := solve(t, g), solve(t, g, MaxPathLength(500))
	if limited.NumSteps() > optimal.NumSteps()*11/10 {
		t.Errorf("cutting turned %+v into %+v", sizeOf(optimal), sizeOf(limited))
	}
}
