package e2e

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/testing/clitest"
)

const native = "--engine=native"

func TestEachEngineGivesTheSameModel(t *testing.T) {
	for _, spec := range []string{clitest.Spec("Labels"), clitest.Spec("Routes"), clitest.Spec("Types"), clitest.Case("Viewed"), clitest.Case("Bounded")} {
		both, cover := runCover(t, spec)
		if both.Status != 0 || strings.Contains(both.Stdout, "one engine") {
			t.Fatalf("%s: got %+v", spec, both)
		}
		for _, engine := range []string{"native", "tlc"} {
			outcome, other := runCover(t, spec, "--engine", engine)
			clitest.Contains(t, outcome.Stdout, "checked by one engine only: "+engine)
			clitest.Contains(t, string(figures(t, other)["engines"]), `"`+engine+`"`)
			sameModel(t, cover, other)
		}
	}
}

func TestAnotherEngineMakesTheCoverAgain(t *testing.T) {
	cover := clitest.Cover(t, clitest.Case("Jugs"), native)
	if outcome := clitest.MustRun(t, "cover", clitest.Case("Jugs"), "-o", cover); strings.Contains(outcome.Stdout, "one engine") {
		t.Error(outcome.Stdout)
	}
}

func TestTheEvaluatorKnowsTheLaws(t *testing.T) {
	outcome, _ := runCover(t, clitest.Spec("Laws"), native)
	clitest.Contains(t, outcome.Stdout+outcome.Stderr, "2 states, 2 edges", "invariants: Arithmetic, Recursion")
}

func TestTheEvaluatorTellsAllStringsApart(t *testing.T) {
	outcome, _ := runCover(t, writeModel(t, "Wide", "VARIABLE x\nInit == x \\in {\"一\", \"开\"}\nNext == x' = x", "INIT Init NEXT Next"),
		native, "--tlc", fromEnvironment(t, "TLACOVER_OTHER_TLC"))
	clitest.Contains(t, outcome.Stdout+outcome.Stderr, "2 states, 2 edges")
}

func TestTheEvaluatorAloneFailsAModel(t *testing.T) {
	spec := clitest.Spec("Steps")
	next := func(formula string) string {
		return writeModel(t, "Bad", "EXTENDS Integers, Sequences, TLC\nVARIABLE x\nRECURSIVE F(_)\nF(n) == F(n + 1)\n"+
			"First(s) == Head(s)\nInit == x = 1\nNext == "+formula, "INIT Init NEXT Next")
	}
	for name, c := range map[string]struct {
		spec       string
		args, want []string
	}{
		"initial state":   {clitest.Case("BadInit"), nil, []string{"TypeOK is violated", "x = 0"}},
		"invariant":       {spec, steps(t, stepsConfig+"NEXT Next INVARIANT BelowTwo"), []string{"BelowTwo is violated", "1. Add(2)", "old.itf.json"}},
		"action property": {spec, steps(t, "CONSTANT Limit = 3 SPECIFICATION Spec PROPERTY OnlyByOne"), []string{"OnlyByOne is violated", "1. Add(2)"}},
		"deadlock":        {spec, steps(t, "CONSTANT Limit = 1 SPECIFICATION Spec"), []string{"Deadlock", "CHECK_DEADLOCK FALSE", "1. Add(1)"}},
		"assumption":      {spec, steps(t, "CONSTANT Limit = 0 SPECIFICATION Spec"), []string{"Assumption " + spec + ":6:8 is false"}},
		"unassigned":      {spec, steps(t, stepsConfig+"NEXT Forgetful"), []string{"no next value to log"}},
		"merging view":    {spec, steps(t, stepsConfig+"NEXT Next VIEW Parity"), []string{"Parity is not a tuple of variables"}},
		"temporal":        {clitest.Case("Relight"), nil, []string{"does not support the temporal property", "--engine both"}},
		"state limit":     {clitest.Case("Endless"), []string{"--max-states=1000"}, []string{"1000 states", "variable x keeps growing"}},
		"time limit":      {next(`\E a, b \in 1 .. 1000000 : a = b + 1000000 * x /\ x' = a`), []string{"--timeout=5s"}, []string{"5s", "--timeout"}},
		"overflow":        {next("x' = x * 65536"), nil, []string{"Bad.tla:8:14: 65536 * 65536 is past the integers", "1. Next x = 65536"}},
		"recursion":       {next("x' = F(x)"), nil, []string{"Bad.tla:5:", "recursive definition that never ends"}},
		"assertion":       {next(`Assert(x < 1, "too large") /\ x' = x`), nil, []string{"Bad.tla:8:9", "too large"}},
		"random":          {next("x' = RandomElement({1, 2})"), nil, []string{"Bad.tla:8:14", "does not support TLC!RandomElement"}},
		"error": {next(`\E n \in {x} : x' = First(Tail(<<n>>))`), nil,
			[]string{"Bad.tla:6:13: the empty sequence has no Head where n = 1 in First, at ", "Bad.tla:8:29", "0. (initial state)"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			mustFail(t, c.spec, append(c.args, native), c.want...)
		})
	}
}

func TestADisagreementShowsWhereTheEnginesPart(t *testing.T) {
	fault := func(name string) string { return filepath.Join(clitest.Path("testdata/faults"), name, name+".tla") }
	mustFail(t, fault("EmptyFunctionSets"), nil, "disagree", "1. Drain jobs = {}", "Only the evaluator has these steps: Merge: merged = TRUE", "--engine tlc")
	mustFail(t, fault("Collision"), nil, "TLC finds no fault", "Invariant Safe is violated")
	mustFail(t, fault("PinnedVariable"), nil, "The evaluator finds no fault", "Home undefined")
}

func TestTheEnginesAgreeOnTheCommunityModules(t *testing.T) {
	spec := writeModel(t, "Folding", `EXTENDS Integers, SequencesExt, FiniteSetsExt, BagsExt, Bags
VARIABLE x
Init == x = <<>>
Next == x' = FoldSet(LAMBDA e, s : Append(s, e), <<>>, {3, 1, 2}) \o SetToSeq({5, 4}) \o SetToSortSeq({6, 7}, >)
  \o FoldBag(\o, <<>>, SetToBag({<<8>>, <<9>>}) (+) SetToBag({<<8>>})) \o <<SelectInSubSeq(<<1, 1, 2>>, 2, 3, LAMBDA e : e = 2)>>`, "INIT Init NEXT Next")
	modules := fromEnvironment(t, "TLACOVER_COMMUNITY_MODULES")
	onEachTLC(t, func(t *testing.T, flags ...string) {
		if outcome, _ := runCover(t, spec, append(flags, "--lib", modules)...); outcome.Status != 0 || strings.Contains(outcome.Stdout, "one engine") {
			t.Errorf("got %+v", outcome)
		}
	})
}

func TestAnUnsupportedConstructLeavesTheModelToTLC(t *testing.T) {
	for want, definitions := range map[string]string{
		"TLC!TLCGet":                   `Holds == TLCGet("level") < 9`,
		"a recursive definition whose": `f[i \in Nat] == [j \in 0 .. 1 |-> IF j = 0 THEN i ELSE f[i][0]] Holds == f[x][1] = x`,
		"ENABLED within an instance":   `I == INSTANCE Pair WITH a <- x, b <- x Holds == I!MayMove`,
	} {
		spec := writeModel(t, "Odd", "EXTENDS Integers, TLC\nVARIABLE x\n"+definitions+"\nInit == x = 0\nNext == Holds /\\ x' = 1", "INIT Init NEXT Next")
		writeModule(t, filepath.Dir(spec), "Pair", "VARIABLES a, b\nMayMove == ENABLED (a' = 1 /\\ b' = 1)")
		outcome, _ := runCover(t, spec)
		clitest.Contains(t, outcome.Stderr, ".tla:4:", "does not support "+want, "so TLC alone has checked this model")
		clitest.Contains(t, outcome.Stdout, "checked by one engine only: tlc")
	}
}

func TestEitherEngineTellsOfABranchThatItSkips(t *testing.T) {
	spec := writeModel(t, "Late", `EXTENDS Sequences
VARIABLE x
Init == x = <<>>
Read == x' = x /\ (x' = x \/ (\E k \in {Head(x)} : x' = x))
Next == Read`, "INIT Init NEXT Next")
	for _, engine := range []string{"native", "tlc"} {
		outcome, _ := runCover(t, spec, "--engine", engine)
		clitest.Contains(t, outcome.Stdout+outcome.Stderr, "since an earlier one holds", "1 state, 1 edge")
	}
}
