package coverfile

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/values"
)

// describe returns all that a driver is shown on the paths of chunks, and how many edges they use.
func describe(r *PathReader, chunks []int, isAmbiguous func(source, edge uint32) bool) (lines []string, edges int) {
	g, used := r.graph, map[uint32]bool{}
	lines = append(lines, fmt.Sprint(g.Values.Values(g.Constants)))
	for _, chunk := range chunks {
		for path := range r.Chunk(chunk) {
			state := path.Start
			lines = append(lines, fmt.Sprint(path.Shared, g.Values.Values(g.State(state))))
			for _, edge := range path.Edges {
				label, target := g.Label(edge), g.Target[edge]
				lines = append(lines, fmt.Sprint(label.Action, g.Values.Values(label.Parameters), isAmbiguous(state, edge), g.Values.Values(g.State(target))))
				state, used[edge] = target, true
			}
		}
	}
	return lines, len(used)
}

func (e *Excerpt) isAmbiguous(_, edge uint32) bool { return e.Ambiguous[edge] }

// checkExcerpt checks that the paths of chunks are the same through their excerpt as through the whole graph.
func checkExcerpt(t testing.TB, f *File, chunks []int, batchSteps int) *Excerpt {
	t.Helper()
	whole, err := f.Graph()
	if err != nil {
		t.Fatal(err)
	}
	e, err := f.excerpt(chunks, batchSteps)
	if err != nil {
		t.Fatal(err)
	}
	reader := e.NewPathReader()
	got, gotEdges := describe(reader, chunks, e.isAmbiguous)
	want, wantEdges := describe(f.NewPathReader(whole), chunks, whole.IsAmbiguous)
	if reader.Err() != nil || !slices.Equal(got, want) || gotEdges != wantEdges || len(e.Graph.Target) != wantEdges {
		t.Fatalf("chunks %v: got %v, and %d of %d edges in\n%q\nwant %d in\n%q", chunks, reader.Err(), gotEdges, len(e.Graph.Target), got, wantEdges, want)
	}
	return e
}

// checkEachValueIsOnce matters since bindings tell literals by their Refs.
func checkEachValueIsOnce(t *testing.T, g *graph.Graph) {
	refs := map[string]values.Ref{}
	var visit func([]values.Ref)
	visit = func(list []values.Ref) {
		for _, r := range list {
			key := fmt.Sprint(g.Values.Kind(r), g.Values.Value(r))
			if other, isKnown := refs[key]; isKnown && other != r {
				t.Fatalf("%s is in the table twice", key)
			}
			if refs[key] = r; g.Values.Kind(r) >= values.Set {
				visit(g.Values.Words(r))
			}
		}
	}
	visit(slices.Concat(g.Constants, g.Variables))
}

func allChunks(f *File) (chunks []int) {
	for chunk := range f.Chunks {
		chunks = append(chunks, chunk)
	}
	return chunks
}

func TestAnExcerptShowsWhatTheWholeGraphDoes(t *testing.T) {
	models := []solvedModel{solve(t, "Jugs.cover", cover.MaxPathLength(9))}
	for _, name := range fixtures {
		models = append(models, solve(t, name))
	}
	for _, m := range models {
		for _, blockBytes := range blockSizes {
			f := open(t, m.bytes(t, blockBytes))
			for chunk := range f.Chunks {
				checkEachValueIsOnce(t, checkExcerpt(t, f, []int{chunk}, f.maxTrieSteps()).Graph)
			}
			for _, batchSteps := range []int{1, f.maxTrieSteps()} {
				checkExcerpt(t, f, allChunks(f), batchSteps)
			}
		}
	}
}

// tangle returns a graph of Pigeons' schema with many initial states, cycles, ambiguous
// edges, and values that states share with others than their parents.
func tangle(t *testing.T, states uint32) solvedModel {
	const initial, degree = 70, 3
	m, table := solve(t, "Pigeons.cover"), values.NewInterner()
	number := func(n uint32) values.Ref { return table.InternInt(int32(n)) }
	g := &graph.Graph{Values: table.Table, Width: 2, Constants: []values.Ref{number(1), number(2)}}
	g.Labels = []graph.Label{{Parameters: []values.Ref{number(0)}}, {Parameters: []values.Ref{table.InternText(values.String, "b")}}}
	g.FirstEdge = []uint32{0}
	for state := range uint32(initial) {
		g.Initial = append(g.Initial, state)
	}
	random, reached := rand.New(rand.NewPCG(1, 2)), uint32(initial)
	for state := range states {
		for position := range uint32(degree) {
			target := random.Uint32N(reached)
			if position != 1 && reached < states {
				target = reached
				reached++
			}
			g.Target, g.EdgeLabel = append(g.Target, target), append(g.EdgeLabel, (position+state%2)/2)
		}
		g.FirstEdge = append(g.FirstEdge, uint32(len(g.Target)))
		inner := table.Intern(values.Sequence, []values.Ref{number(random.Uint32N(200)), table.InternBool(state%3 == 0)})
		g.Variables = append(g.Variables, number(state), table.Intern(values.Sequence, []values.Ref{inner, number(random.Uint32N(4))}))
	}
	solved, err := cover.Solve(t.Context(), g.Graph, cover.MaxPathLength(150))
	if err != nil {
		t.Fatal(err)
	}
	return solvedModel{m.Model, g, solved}
}

func TestAnExcerptOfATangledGraphIsRightAndSmall(t *testing.T) {
	f := open(t, tangle(t, 4000).bytes(t, 10*smallBlock))
	for chunk := 0; chunk < len(f.Chunks); chunk += 7 {
		g := checkExcerpt(t, f, []int{chunk}, f.maxTrieSteps()).Graph
		checkEachValueIsOnce(t, g)
		if g.NumStates() > f.States/3 || g.Values.Size() > f.ValueWords/2 {
			t.Errorf("chunk %d needs %d of %d states, and %d of %d words", chunk, g.NumStates(), f.States, g.Values.Size(), f.ValueWords)
		}
	}
	checkExcerpt(t, f, allChunks(f), 2*triePageSteps)
}

func TestAnExcerptRefusesThePathsOfOtherChunks(t *testing.T) {
	f := open(t, fixture(t, "../v2/Pigeons.cover"))
	e := checkExcerpt(t, f, []int{0}, f.maxTrieSteps())
	reader := e.NewPathReader()
	if describe(reader, []int{len(f.Chunks) - 1}, e.isAmbiguous); reader.Err() == nil {
		t.Error("they were read")
	}
}

func TestOnlyASmallShareOfVersion2IsWorthAnExcerpt(t *testing.T) {
	first, second := open(t, fixture(t, "Pigeons.cover")), open(t, fixture(t, "../v2/Pigeons.cover"))
	if !second.IsWorthExcerpt([]int{0, 1}) || second.IsWorthExcerpt(allChunks(second)[:len(second.Chunks)/2]) || first.IsWorthExcerpt([]int{0}) {
		t.Error("the choice is wrong")
	}
	if _, err := first.Excerpt([]int{0}); err == nil || !strings.Contains(err.Error(), "version 1") {
		t.Errorf("got %v", err)
	}
}
