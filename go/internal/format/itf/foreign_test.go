package itf_test

import (
	"os"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/format/coverfile"
	"github.com/tlacover/tlacover/go/internal/format/itf"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/tla"
)

func read(t testing.TB, name string) string {
	text, err := os.ReadFile(testdata + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func coverOf(file *coverfile.File, g *graph.Graph) itf.CoverLoader {
	return func() (*graph.Graph, []string, error) { return g, file.Hidden, nil }
}

// outcome returns the labels of each walk and then the notes, or the error.
func outcome(t *testing.T, module, text string) string {
	file, g := open(t, module)
	trace, err := itf.Parse([]byte(text), file.Schema, coverOf(file, g))
	if err != nil {
		return "refused: " + err.Error()
	}
	var parts []string
	for _, walk := range trace.Traces {
		var labels []string
		for _, step := range walk[1:] {
			labels = append(labels, strings.ReplaceAll(trace.Label(&step), `"`, ""))
		}
		parts = append(parts, strings.Join(labels, " "))
	}
	return strings.Join(append(parts, trace.Notes...), "; ")
}

func edited(t *testing.T, text, old, new string) string {
	if !strings.Contains(text, old) {
		t.Fatalf("no %s in %s", old, text)
	}
	return strings.ReplaceAll(text, old, new)
}

func turns(states, rest string) string { return `{"states":[` + states + `]` + rest + `}` }

func TestForeignStepsAreFound(t *testing.T) {
	mbt, lasso := read(t, "foreign/JugsQuintMbt.itf.json"), read(t, "foreign/JugsLasso.tlc.json")
	const mbtSteps = "Drain(small) Fill(small) Drain(big) Drain(big) Drain(big) Pour(small, big) Pour(small, big) Fill(small)"
	const round = `{"x":0,"ticks":0},{"x":1,"ticks":1},{"x":2,"ticks":2}`
	for name, c := range map[string]struct{ module, text, want string }{
		"Quint with --mbt": {"Jugs", mbt, mbtSteps},
		"in lower case":    {"Jugs", edited(t, mbt, `"Pour"`, `"jugs::pour"`), mbtSteps},
		"a pick of another name": {"Jugs", edited(t, mbt, `"k":`, `"to":`),
			mbtSteps + "; picks that are no parameters, and were not compared: to"},
		"TLC, with every type": {"Types", read(t, "foreign/Types.tlc.json"), "Change(a, [from |-> a, kind |-> ping], 1)"},
		"TLC's lasso":          {"Jugs", lasso, "Fill(big) Drain(big)"},
		"TLC's stuttering":     {"Pigeons", read(t, "foreign/PigeonsStuttering.tlc.json"), "Place(3)"},
		"TLC's Next":           {"Names", read(t, "foreign/Names.tlc.json"), "C!Move"},
		"TLC under a VIEW":     {"Viewed", read(t, "foreign/ViewedLasso.tlc.json"), "Turn Turn Turn"},
		"another operator's name": {"Viewed", edited(t, read(t, "foreign/ViewedLasso.tlc.json"), `"Turn"`, `"Wrapper"`),
			"Turn Turn Turn; names that are no actions, whose steps were found by their states: Wrapper"},
		"Apalache's layout": {"Symmetric", read(t, "foreign/SymmetricApalache.itf.json"), "Start(b) Start(a)"},
		"an open loop":      {"Viewed", turns(round, `,"loop":0`), "Turn Turn Turn"},
		"a closed loop":     {"Viewed", turns(round+`,{"x":0,"ticks":0}`, `,"loop":0`), "Turn Turn Turn"},
		"a loop that stays": {"Viewed", turns(round, `,"loop":2`), "Turn Turn"},
		"hidden values":     {"Viewed", turns(`{"x":0,"ticks":70},{"x":1,"ticks":80}`, ""), "Turn"},
		"stuttering":        {"Viewed", turns(`{"x":0,"ticks":0},`+round, ""), "Turn Turn; stuttering steps left out: 1"},
		"a spare constant": {"Viewed", turns(`{"N":1,"x":0,"ticks":0},{"x":1,"ticks":1}`, `,"params":["N"]`),
			"Turn; constants that the driver does not get: N"},
		"some labels": {"Pigeons", strings.Replace(read(t, "v1/Pigeons.itf.json"), `"action":"Place",`, "", 1),
			"Place(1) Place(1) Place(1) Place(2) Place(2) Place(3)"},
		"a self-loop": {"Names", turns(`{"type":0,"func":"go to"},{"type":1,"func":"GoTo"},{"type":1,"func":"GoTo"}`, ""), "C_Move State"},
	} {
		if got := outcome(t, c.module, c.text); got != c.want {
			t.Errorf("%s: got %s\nwant %s", name, got, c.want)
		}
	}
}

func TestEachEdgeThatFitsIsTaken(t *testing.T) {
	const idle = `{"jug":{"big":0,"small":0}}`
	got := outcome(t, "Jugs", turns(idle+","+idle+`,{"jug":{"big":5,"small":0}}`, ""))
	want := "Drain(big) Fill(big); Drain(small) Fill(big); Pour(big, small) Fill(big); Pour(small, big) Fill(big); " +
		"several edges fit 1 of its steps, so the count is of 4 paths that take them all"
	if got != want {
		t.Errorf("got %s", got)
	}
}

func TestForeignTracesThatDoNotFitAreRefused(t *testing.T) {
	mbt, lasso := read(t, "foreign/JugsQuintMbt.itf.json"), read(t, "foreign/JugsLasso.tlc.json")
	pigeons, apalache := read(t, "foreign/PigeonsStuttering.tlc.json"), read(t, "foreign/SymmetricApalache.itf.json")
	const start, next = `{"x":0,"ticks":0}`, `{"x":1,"ticks":1}`
	for _, c := range []struct{ module, text, want string }{
		{"Pigeons", edited(t, pigeons, `,"4":0`, ``), "state 1 (placed = 0, count = ("},
		{"Pigeons", edited(t, pigeons, `,"4":0`, ``), "is not in the cover; the trace probably has other bounds than the cover (Boxes = 5, Birds = 6)"},
		{"Viewed", turns(start+`,{"x":3,"ticks":1}`, ""), "state 1 (x = 3, ticks = 1) is not in the cover"},
		{"Viewed", turns(next+","+start, ""), "is not an initial state"},
		{"Viewed", turns(start+`,{"x":2,"ticks":1}`, ""), "no edge leads there from state 0"},
		{"Viewed", turns(start+`,{"x":0,"ticks":1},`+next, ""), "no edge leads there from state 0"},
		{"Viewed", turns(start+","+next, `,"loop":0`), "no edge leads there from state 1"},
		{"Viewed", turns(start, ""), "takes no step"},
		{"Viewed", turns(start+","+start, ""), "takes no step"},
		{"Viewed", turns(start+`,{"x":0,"ticks":0,"mbt::actionTaken":"Turn"},`+next, ""), "no edge leads there"},
		{"Viewed", turns(start+`,{"x":1}`, ""), "state 1: ticks is missing"},
		{"Viewed", turns(start+`,{"x":1,"ticks":1,"y":0}`, ""), `state 1: the bindings have no variable "y"`},
		{"Viewed", turns(`{"a::x":0,"b::x":0,"ticks":0}`, ""), "several modules have a variable x"},
		{"Viewed", turns(start+`,{"#meta":{"reset":true},"x":0,"ticks":0},`+next, ""), "a reset needs"},
		{"Jugs", edited(t, mbt, `"Fill"`, `"Drain"`), `Drain(j = "small") leads from state 1 to state 2, but in the cover only these do: Fill("small")`},
		{"Jugs", edited(t, mbt, `"value":"big"`, `"value":"small"`), `Drain(j = "small") leads from state 2 to state 3`},
		{"Jugs", edited(t, mbt, `"Some"`, `"Any"`), "neither Some nor None"},
		{"Jugs", edited(t, lasso, `{"j":"big"}`, `{"j":"small"}`), `Fill(j = "small") leads from state 1 to state 2`},
		{"Jugs", edited(t, lasso, `"Drain"`, `"Fill"`), "leads from state 2 to state 1"},
		{"Jugs", edited(t, lasso, `[2,`, `[3,`), "state 2 is missing"},
		{"Jugs", edited(t, lasso, `"action":[[[1,`, `"action":[[[2,`), "no part of one path"},
		{"Jugs", `{"counterexample":{"state":[[1]]}}`, "has 1 parts"},
		{"Symmetric", edited(t, apalache, `"c_OF_NODE"]}`, `"d_OF_NODE"]}`), "but the cover has {a, b, c}"},
		{"Pigeons", edited(t, edited(t, read(t, "v1/Pigeons.itf.json"), `"index":1,"action":"Place",`, ""), `[{"#bigint":"3"}]`, "[4]"),
			"Place(4) leads from state 5 to state 6"},
	} {
		if got := outcome(t, c.module, c.text); !strings.HasPrefix(got, "refused") || !strings.Contains(got, c.want) {
			t.Errorf("got %s\nwant %s", got, c.want)
		}
	}
}

func TestAStateThatFitsTwoIsRefused(t *testing.T) {
	table := values.NewInterner()
	g := &graph.Graph{Values: table.Table, Width: 1, Labels: []graph.Label{{}}, EdgeLabel: []uint32{0, 0}}
	for _, value := range []tla.Value{tla.Int(0), tla.SetOf(tla.Int(1)), tla.Sequence(tla.Int(1))} {
		g.Variables = append(g.Variables, table.InternValue(value))
	}
	g.Initial, g.FirstEdge, g.Target = []uint32{0}, []uint32{0, 2, 2, 2}, []uint32{1, 2}
	s := &schema.Schema{Variables: []schema.Field{{Name: "v", Type: &schema.Type{Kind: schema.Generic}}}, Actions: []schema.Action{{Name: "Go"}}}
	_, err := itf.Parse([]byte(`{"counterexample":{"state":[[1,{"v":0}],[2,{"v":[1]}]]}}`), s, coverOf(&coverfile.File{}, g))
	if err == nil || !strings.Contains(err.Error(), "state 2 (v = <<1>>) fits several") {
		t.Errorf("got %v", err)
	}
}
