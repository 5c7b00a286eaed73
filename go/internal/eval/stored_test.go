package eval_test

import (
	"encoding/binary"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/eval"
	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/machine"
	"github.com/tlacover/tlacover/go/internal/eval/steps"
	"github.com/tlacover/tlacover/go/internal/eval/tree"
	"github.com/tlacover/tlacover/go/internal/format/coverfile"
	"github.com/tlacover/tlacover/go/internal/format/prepared"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/testing/seeking"
)

const testdata = "../../../testdata/"

// covers hold a tree, and the graph that TLC has found for it.
var covers = []string{"trees/Expressions.cover", "trees/Actions.cover", "trees/Routes.cover", "v2/Labels.cover"}

func must[T any](t testing.TB) func(T, error) T {
	return func(result T, err error) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return result
	}
}

func openCover(t testing.TB, name string) (*coverfile.File, []byte) {
	file := must[*coverfile.File](t)(coverfile.Open(testdata + name))
	t.Cleanup(func() { file.Close() })
	return file, must[[]byte](t)(file.ReadTree())
}

func parse(t testing.TB, text []byte) *tree.Tree { return must[*tree.Tree](t)(tree.Parse(text)) }

func openPrepared(t testing.TB, name string) *steps.Spec {
	return must[*steps.Spec](t)(steps.Open(must[*prepared.Spec](t)(prepared.Open(testdata + name))))
}

// edgesOf returns each edge once, as its source, action and target, and apart from that its parameters.
func edgesOf(found *eval.Result, spec *tree.Tree) map[[2]string]bool {
	width, edges := len(spec.Variables)+len(spec.Observed), map[[2]string]bool{}
	state := func(number uint64) string {
		return fmt.Sprint(found.Values.Values(found.Variables[int(number)*width:][:width]))
	}
	for _, lane := range found.Lanes {
		batches := slices.Concat(lane.Batches...)
		next := func() uint64 {
			number, size := binary.Uvarint(batches)
			batches = batches[size:]
			return number
		}
		for len(batches) > 0 {
			source := state(next())
			for number := next(); number != 0; number = next() {
				label := lane.Labels[number-1]
				edges[[2]string{source + spec.Actions[label.Action].Name + state(next()), fmt.Sprint(label.Action, found.Values.Values(label.Parameters))}] = true
			}
		}
	}
	return edges
}

func TestAStoredTreeGivesItsGraph(t *testing.T) {
	for _, name := range covers {
		file, text := openCover(t, name)
		g, spec, want := must[*graph.Graph](t)(file.Graph()), parse(t, text), map[string]int{}
		for state := range uint32(g.NumStates()) {
			for edge := g.FirstEdge[state]; edge < g.FirstEdge[state+1]; edge++ {
				action, _, _ := strings.Cut(file.Schema.Actions[g.Label(edge).Action].Name, "#")
				want[fmt.Sprint(g.Values.Values(g.State(state)))+action+fmt.Sprint(g.Values.Values(g.State(g.Target[edge])))]++
			}
		}
		var first map[[2]string]bool
		for _, options := range []eval.Options{{Workers: 1}, {Workers: 4, IsSampled: true}, {Workers: 1, HasNoMemos: true}} {
			options.MaxStates = g.NumStates()
			edges, got := edgesOf(must[*eval.Result](t)(eval.Explore(t.Context(), spec, options)), spec), map[string]int{}
			for edge := range edges {
				got[edge[0]]++
			}
			if first == nil {
				first = edges
			}
			if !maps.Equal(got, want) || !maps.Equal(edges, first) {
				t.Errorf("%s, with %+v: got %d edges, which are not the stored %d", name, options, len(edges), len(g.Target))
			}
		}
	}
}

func TestSeekAgreesWithSuccessors(t *testing.T) {
	for _, name := range covers {
		seeking.CheckCover(t, testdata+name, 20)
	}
}

func TestTheSampleTakesEveryBranch(t *testing.T) {
	_, text := openCover(t, "trees/Actions.cover")
	spec := parse(t, text)
	found := must[*eval.Result](t)(eval.Explore(t.Context(), spec, eval.Options{Workers: 1, MaxStates: 100, IsSampled: true}))
	branchesFrom := func(states []uint32) int {
		taken := map[int]bool{}
		m := must[*machine.Machine](t)(machine.New(spec, heap.NewStore(spec.Texts, spec.KeysFirst), machine.Options{}))
		for _, number := range states {
			var state []heap.V
			for _, value := range found.Values.Values(found.Variables[int(number)*len(spec.Variables):][:len(spec.Variables)]) {
				state = append(state, m.Import(value))
			}
			m.Load(state)
			m.Successors(func() bool {
				for _, branch := range m.Through() {
					taken[branch] = true
				}
				return true
			})
		}
		return len(taken)
	}
	// The states that take the branches come first, and here all the others follow.
	picked := found.Sample.States
	if one, most, all := branchesFrom(picked[:1]), branchesFrom(picked[:len(picked)*3/4]), branchesFrom(picked); one == all || most != all {
		t.Errorf("of %d states, the first takes %d branches, three quarters take %d, and all take %d", len(picked), one, most, all)
	}
}

func TestValuesMoveBetweenStores(t *testing.T) {
	file, text := openCover(t, "trees/Expressions.cover")
	g, spec := must[*graph.Graph](t)(file.Graph()), parse(t, text)
	// The second store orders strings in another way.
	mover := heap.Mover{From: heap.NewStore(spec.Texts, true).NewHeap(), To: heap.NewStore(nil, false).NewHeap()}
	out := mover.To.NewExporter()
	for _, value := range g.Values.Values(slices.Compact(slices.Sorted(slices.Values(g.Variables)))) {
		moved := mover.Move(mover.From.Import(value))
		if got := out.To.Value(out.Export(moved)); got.String() != value.String() || moved != mover.To.Import(value) {
			t.Fatalf("%s has become %s", value, got)
		}
	}
}
