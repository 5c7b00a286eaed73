package e2e

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/testing/clitest"
)

// labels returns the distinct labels of a cover's edges, sorted.
func labels(t *testing.T, cover string) []string {
	var found []string
	dot := clitest.MustRun(t, "export", cover, "--format", "dot").Stdout
	for _, match := range regexp.MustCompile(`-> \d+ \[label="(.*)"\]`).FindAllStringSubmatch(dot, -1) {
		found = append(found, strings.ReplaceAll(match[1], `\"`, `"`))
	}
	slices.Sort(found)
	return slices.Compact(found)
}

// steps writes a config for Steps.tla and returns the flags that select it.
func steps(t *testing.T, config string, more ...string) []string {
	return append([]string{"--config", clitest.Write(t, t.TempDir(), "Steps.cfg", config)}, more...)
}

const stepsConfig = "CONSTANT Limit = 3\nINIT Init\nCHECK_DEADLOCK FALSE\n"

func TestLabelsAndTypes(t *testing.T) {
	module := newModule(t)
	covers := map[string]string{}
	for _, name := range []string{"Labels", "Types"} {
		covers[name] = clitest.Cover(t, clitest.Spec(name))
		if jar := os.Getenv("TLACOVER_OTHER_TLC"); jar != "" {
			sameModel(t, covers[name], clitest.Cover(t, clitest.Spec(name), "--tlc", jar))
		}
	}
	want := []string{
		"Assign(5, 5)", "Branching(-)", "Branching(9)", "Count(1)", "Count(2)", "InLambda(4)", "Inner(6)", "Inner(7)",
		`Lazy("<undefined>", "Nat")`, "Next(14)", "Pairs(11, TRUE)", "Part!Advance(13)", "Passed(3)", "Repeating(<<10, 10>>)",
	}
	if got := labels(t, covers["Labels"]); !slices.Equal(got, want) {
		t.Errorf("got the labels %q, want %q", got, want)
	}
	clitest.Contains(t, clitest.MustRun(t, "stats", covers["Labels"]).Stdout, "Count 2", "never fire: Never")
	clitest.Contains(t, module.add(t, covers["Labels"]),
		"Branching(n tla.Optional[int]) error", "Never(flag bool) error", "Pairs(a int, b bool) error", "Repeating(n []int) error")
	clitest.Contains(t, module.add(t, covers["Types"]),
		"Change(n Node, m Message, i int) error",
		"Flag bool Name string Color Color Owner tla.Optional[Node]",
		"Slots []tla.Optional[Point]",
		"Pair Pair ByNode map[Node]tla.Set[Color] BySet tla.Map[tla.Set[Node], int] Evens tla.Set[int] Maybe tla.Optional[Node]",
		"Unused tla.Set[tla.Value]", "Nothing tla.Optional[Point]",
		`ColorRed Color = "red"`, "type Point struct { X int Y int }", "type Pair struct { Item1 Color Item2 int }",
		"Message is one of Ping, Pong, MessageData", "Mixed is one of MixedBool, MixedInt, Color, MixedSet, MixedSequence",
		"type Constants struct { Node tla.Set[Node] Size int Nil string }")
	t.Run("bindings", module.check)
}

func TestListedActions(t *testing.T) {
	got := labels(t, clitest.Cover(t, clitest.Spec("Steps"), "--action", "Small", "--action", "Large"))
	if want := []string{"Large", "Small"}; !slices.Equal(got, want) {
		t.Errorf("got the labels %q, want %q", got, want)
	}
}

func TestNamedTypeInvariant(t *testing.T) {
	dir := t.TempDir()
	clitest.MustRun(t, "gen", clitest.Spec("Steps"), "--type-invariant", "Bounds", "--package", "model", "-o", dir)
	clitest.Contains(t, clitest.Read(t, filepath.Join(dir, "bindings.go")), `LogItemNever LogItem = "never"`)
}

func TestConfigClauses(t *testing.T) {
	plain := clitest.Cover(t, clitest.Spec("Steps"))
	for _, clause := range []string{"ALIAS Shown", "VIEW Whole"} {
		sameModel(t, plain, clitest.Cover(t, clitest.Spec("Steps"), steps(t, stepsConfig+"NEXT Next\n"+clause)...))
	}
	constrained := clitest.Cover(t, clitest.Spec("Steps"), steps(t, stepsConfig+"NEXT Next ACTION_CONSTRAINT ByOne")...)
	if got := labels(t, constrained); !slices.Equal(got, []string{"Add(1)"}) {
		t.Errorf("an ACTION_CONSTRAINT left the labels %q", got)
	}
}

func TestNotices(t *testing.T) {
	for name, notice := range map[string]string{"Symmetric": "SYMMETRY is ignored", "Viewed": "the VIEW hides ticks"} {
		outcome := clitest.MustRun(t, "cover", clitest.Case(name), "-o", filepath.Join(t.TempDir(), "a.cover"))
		clitest.Contains(t, outcome.Stderr, "notice: "+notice)
	}
}

func TestAccentsSurviveALongQueue(t *testing.T) {
	var exported struct{ States []struct{ Word string } }
	text := clitest.MustRun(t, "export", clitest.Cover(t, clitest.Case("Accents")), "--format", "json").Stdout
	if err := json.Unmarshal([]byte(text), &exported); err != nil {
		t.Fatal(err)
	}
	words := map[string]int{}
	for _, state := range exported.States {
		words[state.Word]++
	}
	if got, want := fmt.Sprint(words), "map[café:1 grün:20001 plain:1]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestExport(t *testing.T) {
	config := clitest.Write(t, t.TempDir(), "Two.cfg", "CONSTANTS Boxes = 2 Birds = 1 INIT Init NEXT Next CHECK_DEADLOCK FALSE")
	cover := clitest.Cover(t, clitest.Case("Pigeons"), "--config", config)
	export := func(args ...string) string {
		return strings.ReplaceAll(clitest.MustRun(t, append([]string{"export", cover}, args...)...).Stdout, "\n", "")
	}
	const states = `{"actions":["Place"],"states":[{"placed":0,"count":[0,0]},{"placed":1,"count":[1,0]},{"placed":1,"count":[0,1]}],`
	clitest.Contains(t, export("--format", "json"), states, `[0,[0,0],1]`, `[0,[0,1],2]`)
	first, second := export("--format", "json", "--path", "0"), export("--format", "json", "--path", "1")
	if first == second || strings.Count(first+second, "[0,[0,") != 2 {
		t.Errorf("--path gave %s and %s", first, second)
	}
	itf := export("--format", "itf")
	clitest.Contains(t, itf, `"vars":["placed","count"]`, `"action":"Place"`, `"placed":{"#bigint":"1"},"count":{"#map":[[`)
	if !json.Valid([]byte(itf)) {
		t.Errorf("not JSON: %s", itf)
	}
	clitest.Contains(t, clitest.MustRun(t, "export", clitest.Cover(t, clitest.Case("Names")), "--format", "dot").Stdout,
		`func = \"*/ \\\" <b>\"\l`)
}

func TestAnEmptyConstantKeepsItsAssumedType(t *testing.T) {
	dir := t.TempDir()
	spec := clitest.Write(t, dir, "Vote.tla", `---- MODULE Vote ----
EXTENDS Integers
CONSTANT Rivals
ASSUME TRUE /\ Rivals \subseteq 1 .. 3
VARIABLE sent
Ask == [kind : {"ask"}, by : Rivals \cup {0}]
Reply == [kind : {"reply"}]
TypeOK == sent \subseteq Ask \cup Reply
Init == sent = Ask
Answer(m) == sent' = sent \cup Reply
Next == \E m \in sent \cap Ask : Answer(m)
====`)
	var bindings []string
	for _, rivals := range []string{"{}", "{2}"} {
		clitest.Write(t, dir, "Vote.cfg", "INIT Init NEXT Next CONSTANT Rivals = "+rivals)
		clitest.MustRun(t, "gen", spec, "--package=model", "-o", dir)
		bindings = append(bindings, clitest.Read(t, filepath.Join(dir, "bindings.go")))
	}
	if clitest.Contains(t, bindings[0], "Rivals tla.Set[int]", "Answer(m Ask) error"); bindings[0] != bindings[1] {
		t.Errorf("the bindings differ:\n%s\n%s", bindings[0], bindings[1])
	}
}
