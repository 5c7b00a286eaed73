package e2e

import (
	"path/filepath"
	"testing"

	"github.com/tlacover/tlacover/go/internal/testing/clitest"
)

func bindingsOf(t *testing.T, model string) string {
	dir := t.TempDir()
	clitest.MustRun(t, "gen", model, "--package", "model", "-o", dir)
	return clitest.Read(t, filepath.Join(dir, "bindings.go"))
}

func TestTypesComeFromTheText(t *testing.T) {
	spec, module := clitest.Spec("Inferred"), newModule(t)
	want := module.add(t, clitest.Cover(t, spec, "--engine", "tlc"))
	clitest.Contains(t, want,
		// The graph has only pings, and no step of the other actions.
		"Post tla.Map[PostKey, int]", "PostKey is one of PostKeyPing, PostKeyLate.",
		"type PostKeyLate struct { Entries []EntriesItem // index 0 is the spec's 1 \n From Node Value string }",
		"Log map[Node][]EntriesItem", "type EntriesItem struct { Done bool Term int }", "Leader tla.Optional[Node]",
		"Receive(m PostKey) error", "Record(n Node, pair LinksItemPart) error", "type LinksItemPart struct { Item1 bool Item2 int }",
		"type HistoryItem struct { Terms tla.Set[int] Votes map[Node][]EntriesItem", "Cache map[Node]bool",
		// Guards keep Nil and the other message out of these.
		"Heard tla.Set[Node] Latest int", "Count(m M) error", "type M struct { From Node Type string Value int }",
		// This one nests without end.
		"type Tree struct { Left tla.Value Right tla.Value }")
	module.check(t)

	prepared := filepath.Join(t.TempDir(), "Inferred.prepared")
	large := clitest.Write(t, t.TempDir(), "Large.cfg", "CONSTANTS Node = {a, b, c} Nil = Nil Limit = 5000 INIT Init NEXT Next")
	outcome := clitest.MustRun(t, "prepare", spec, "--config", large, "--engine", "native", "-o", prepared)
	clitest.Contains(t, outcome.Stderr, "conjunct at Inferred.tla:9:14 does not give the whole type of post")
	if got := bindingsOf(t, prepared); got != want {
		t.Errorf("a large config's prepared spec gives other bindings than a small one's cover:\n%s", got)
	}
}

// Only an invariant of the protocol shows that taken is never Nil, and a driver that was written for an int must compile.
func TestACoverLeavesOutANoneThatNoActionGives(t *testing.T) {
	dir := t.TempDir()
	spec := clitest.Write(t, dir, "Slot.tla", `---- MODULE Slot ----
CONSTANT Nil
VARIABLES slot, isFull, taken
Init == slot = Nil /\ isFull = FALSE /\ taken = 0
Put == slot' \in {1, 2} /\ isFull' = TRUE /\ UNCHANGED taken
Take == isFull /\ taken' = slot /\ slot' = Nil /\ isFull' = FALSE
Next == Put \/ Take
====`)
	clitest.Write(t, dir, "Slot.cfg", "CONSTANT Nil = Nil INIT Init NEXT Next")
	clitest.Contains(t, bindingsOf(t, clitest.Cover(t, spec, "--engine", "native")), "Slot tla.Optional[int]", "Taken int")
}

func TestAPreparedSpecHasTheResultsThatItsSampleLacks(t *testing.T) {
	dir := t.TempDir()
	spec := clitest.Write(t, dir, "Rare.tla", `---- MODULE Rare ----
EXTENDS Integers
VARIABLES n, reply
Init == n = 0 /\ reply = 0
Always == n' = n + 1 /\ reply' = n
Mostly == n' = n + 1 /\ reply' = IF n > 100000 THEN FALSE ELSE n
Next == Always \/ Mostly
====`)
	clitest.Write(t, dir, "Rare.cfg", "INIT Init NEXT Next")
	prepared := filepath.Join(dir, "Rare.prepared")
	clitest.MustRun(t, "prepare", spec, "--result", "reply", "--engine", "native", "-o", prepared)
	clitest.Contains(t, bindingsOf(t, prepared), "Always() (int, error)", "Mostly() (Reply, error)")
}

func TestTypesFollowTheOverrideOfFoldBag(t *testing.T) {
	spec := writeModel(t, "Folded", `EXTENDS Integers, Bags, BagsExt
VARIABLES n, seen
Init == n = 0 /\ seen = {}
Next == /\ n' = n + 1
        /\ seen' = IF n < 100000 THEN seen ELSE FoldBag(LAMBDA set, e : set \cup {e.flag}, seen, SetToBag({[flag |-> TRUE]}))`, "INIT Init NEXT Next")
	prepared := filepath.Join(t.TempDir(), "Folded.prepared")
	clitest.MustRun(t, "prepare", spec, "--lib", hollowJar(t), "--engine", "native", "-o", prepared)
	clitest.Contains(t, bindingsOf(t, prepared), "Seen tla.Set[bool]")
}
