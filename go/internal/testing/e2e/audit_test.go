package e2e

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/testing/clitest"
)

func runPrepare(t *testing.T, spec string, args ...string) clitest.Exit {
	return clitest.Run(t, append([]string{"prepare", spec, "-o", filepath.Join(t.TempDir(), "model.prepared")}, args...)...)
}

func TestAnAuditFindsWhereTheEnginesPart(t *testing.T) {
	spec := clitest.Path("testdata/faults/EmptyFunctionSets/EmptyFunctionSets.tla")
	want := []string{"disagree", "1. Drain jobs = {}", "Only the evaluator has these steps: Merge: merged = TRUE", "--engine native"}
	mustFail(t, spec, []string{"--engine=audit"}, want...)
	log := clitest.Write(t, t.TempDir(), "log", `{"event": "Drain"}`)
	for _, outcome := range []clitest.Exit{runPrepare(t, spec), clitest.Run(t, "validate", spec, log)} {
		if clitest.Contains(t, outcome.Stderr, want...); outcome.Status != 1 {
			t.Errorf("got %+v", outcome)
		}
	}
	clitest.Contains(t, clitest.MustRun(t, "validate", spec, log, native).Stdout, "accepted", "no state was audited")
}

// TLC finds these two sets unequal, so each formula here has one value for it and another for the evaluator.
func TestAnAuditComparesAllThatIsChecked(t *testing.T) {
	const body = `VARIABLE x
Same(v) == [{e \in {v} : FALSE} -> {1}] = [{e \in {v} : FALSE} -> {2}]
Init == x = 0
Either == x \in 0 .. 1 /\ (x = 0 \/ Same(x))
Next == x' = 1 - x
Holds == Same(x)
Fails == ~Same(x)
Keeps == [][Same(x')]_x`
	for want, args := range map[string][]string{
		"Only TLC finds that Holds is violated":           {"INIT Init INVARIANT Holds"},
		"The evaluator says: Invariant Fails is violated": {"INIT Init INVARIANT Fails"},
		"Only TLC finds that Keeps is violated":           {"INIT Init PROPERTY Keeps"},
		"Only the evaluator has these initial states":     {"INIT Either"},
		"For TLC, that state has x = 1, Holds = FALSE":    {"INIT Init", "--observe=Holds"},
	} {
		t.Run(want, func(t *testing.T) {
			t.Parallel()
			clitest.Contains(t, runPrepare(t, writeModel(t, "Odd", body, args[0]+" NEXT Next"), args[1:]...).Stderr, "disagree", want)
		})
	}
}

func TestAnAuditSaysWhatItHasConfirmed(t *testing.T) {
	onEachTLC(t, func(t *testing.T, flags ...string) {
		outcome, cover := runCover(t, clitest.Spec("Types"), append(flags, "--engine=audit", "--strict")...)
		clitest.Contains(t, outcome.Stdout+outcome.Stderr, "checked by one engine only: native; "+string(figures(t, cover)["states"])+" states audited by TLC")
		// A violation that both find is for the test to report.
		outcome = runPrepare(t, clitest.Spec("Steps"), append(flags, steps(t, stepsConfig+"NEXT Next INVARIANT BelowTwo")...)...)
		clitest.Contains(t, outcome.Stdout+outcome.Stderr, "5 states audited by TLC")
	})
}

func TestAnAuditThatTLCCannotFollowIsNoFailure(t *testing.T) {
	outcome := runPrepare(t, clitest.Path("testdata/verdicts/Growing/Growing.tla"))
	if outcome.Status != 0 || !strings.Contains(outcome.Stdout, "no state was audited") {
		t.Errorf("got %+v", outcome)
	}
	clitest.Contains(t, outcome.Stderr, "notice: TLC has audited 0 of", "Growing.tla:10:")
}
