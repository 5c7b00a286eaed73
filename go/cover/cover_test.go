package cover

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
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

func collect(c *Cover) []Path {
	var paths []Path
	for path := range c.Paths() {
		paths = append(paths, Path{path.Start, slices.Clone(path.Edges)})
	}
	return paths
}

// unsharedSteps counts the steps that a path does not share with the one before.
func unsharedSteps(c *Cover) int {
	var previous []uint32
	total := 0
	for path := range c.Paths() {
		shared := 0
		for shared < min(len(previous), len(path.Edges)) && previous[shared] == path.Edges[shared] {
			shared++
		}
		total += len(path.Edges) - shared
		previous = append(previous[:shared], path.Edges[shared:]...)
	}
	return total
}

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got error %v, want one that says %q", err, text)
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

func TestKnownOptima(t *testing.T) {
	const deep = 300_000
	for _, test := range []struct {
		name  string
		graph Graph
		want  size
	}{
		{"lone state", fromRows([]uint32{0}, nil), size{1, 0}},
		{"initial state on another's path", fromRows([]uint32{0, 1}, []uint32{1}, nil), size{2, 1}},
		{"pigeons", pigeons(6, 5), size{630, 3780}},
		{"a million pigeon edges", pigeons(13, 8), size{403_104, 5_240_352}},
		{"jugs", jugs(3, 5), size{1, 192}},
		{"chain", chain(deep), size{1, deep - 1}},
		{"ring", ring(deep), size{1, deep}},
	} {
		if got := sizeOf(solve(t, test.graph)); got != test.want {
			t.Errorf("%s: got %+v, want %+v", test.name, got, test.want)
		}
	}
}

func TestStepsBeyond32Bits(t *testing.T) {
	// Each rung needs a path of its own, and all but one can stop after the rung.
	const rungs = 100_000
	c, err := Solve(t.Context(), ladder(2*rungs))
	if err != nil {
		t.Fatal(err)
	}
	if want := (size{rungs, rungs*(rungs+1)/2 + rungs - 1}); sizeOf(c) != want {
		t.Errorf("got %+v, want %+v", sizeOf(c), want)
	}
}

func TestHugeResetCostMeansFewestPaths(t *testing.T) {
	g := band(300, 3)
	if got, want := sizeOf(solve(t, g, ResetCost(math.MaxInt))), sizeOf(solve(t, g)); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestPathsAreRepeatable(t *testing.T) {
	for _, g := range []Graph{automata(4), window(2, 3)} {
		c := solve(t, g)
		want := collect(c)
		for range c.Paths() {
			break
		}
		if !reflect.DeepEqual(collect(c), want) {
			t.Error("one cover gave different paths the second time")
		}
		if !reflect.DeepEqual(collect(solve(t, g)), want) {
			t.Error("one graph gave different covers")
		}
	}
}

func TestPathsSharePrefixes(t *testing.T) {
	g := pigeons(8, 6)
	if got := unsharedSteps(solve(t, g)); got > len(g.Target)*101/100 {
		t.Errorf("pigeons: %d unshared steps for %d edges", got, len(g.Target))
	}
	g = replication(1, 2)
	if got := unsharedSteps(solve(t, g)); got > len(g.Target)*4/3 {
		t.Errorf("replication: %d unshared steps for %d edges", got, len(g.Target))
	}
}

func TestBadInputIsRefused(t *testing.T) {
	zero := []uint32{0}
	for text, g := range map[string]Graph{
		"no states":                        {},
		"no initial state":                 fromRows(nil, nil),
		"FirstEdge starts at 1":            {zero, []uint32{1, 1}, zero},
		"ends at 2, but there are 1 edges": {zero, []uint32{0, 2}, zero},
		"decreases after state 1":          {zero, []uint32{0, 2, 1}, zero},
		"edge 0 leads to state 1":          fromRows(zero, []uint32{1}),
		"state 1 is initial":               fromRows([]uint32{1}, nil),
		"initial state 0 is listed twice":  fromRows([]uint32{0, 0}, nil),
		"state 1 is unreachable":           fromRows(zero, nil, zero),
	} {
		_, err := Solve(t.Context(), g)
		wantError(t, err, text)
	}
	_, err := Solve(t.Context(), chain(2), ResetCost(-1))
	wantError(t, err, "must not be negative")
}

// countdown is a context that is cancelled once it has been asked often enough.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	c.left--
	if c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancellationAtEveryStage(t *testing.T) {
	for _, g := range []Graph{automata(4), lattice(3, 25), tank(300)} {
		cancelAtManyChecks(t, g)
	}
}

func cancelAtManyChecks(t *testing.T, g Graph) {
	t.Helper()
	for checks := 0; ; checks += 1 + checks/4 {
		ctx := &countdown{t.Context(), checks}
		_, err := Solve(ctx, g, MaxPathLength(1000))
		if ctx.left >= 0 {
			if err != nil || checks < 10 {
				t.Fatalf("finished within %d checks of the context, with error %v", checks, err)
			}
			return
		}
		if !errors.Is(err, context.Canceled) {
			t.Fatalf("cancelled at check %d: got error %v", checks, err)
		}
	}
}
