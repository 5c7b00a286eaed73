package e2e

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/testing/clitest"
)

// Each branch that no edge takes has the comment (*untaken*) right before it.
const forks = `CONSTANT IsFast
VARIABLES x, y
Init == x = 0 /\ y = 0
Either(A, B) == A \/ (*untaken*)B
Count(n) == /\ x + n < 4 \/ x = 7
            /\ x' = x + n
            /\ IF IsFast THEN (*untaken*)y' = 9 ELSE y' = y
Wrap == /\ x' = 0
        /\ CASE x = 0 -> y' = 0 [] x > 8 -> (*untaken*)y' = 1 [] x > 0 -> y' = 2 [] OTHER -> FALSE
Leap == x' = 20 /\ y' = y
RECURSIVE Fall(_)
Fall(n) == IF n > 0 THEN Fall(n - 1) ELSE IF x > 8 THEN (*untaken*)Leap ELSE UNCHANGED <<x, y>>
Check == y' = y /\ \A n \in {x} : IF n < 0 THEN (*untaken*)x' = 1 ELSE x' = 2
Stay == Either(UNCHANGED <<x, y>>, FALSE) /\ Either(x' = x, IF x < 0 THEN (*untaken*)Leap ELSE (*untaken*)x' < 0)
Next == \/ \E n \in 1 .. 2 : Count(n)
        \/ Wrap \/ Fall(x) \/ Check \/ Stay
        \/ (*untaken*)Leap
        \/ (*untaken*)\E n \in {} : Count(n)
Bound == x < 10
IsFull == x = 3 /\ y = 2
Falls == x' < x
IsFar == x = 20
Leaps == x' = 20`

const forksConfig = "INIT Init NEXT Next CONSTANT IsFast = FALSE CONSTRAINT Bound"

func TestACoverNamesItsUntakenBranches(t *testing.T) {
	t.Parallel()
	spec := writeModel(t, "Forks", forks, forksConfig)
	var want, got []string
	for i, line := range strings.Split(clitest.Read(t, spec), "\n") {
		column := 1
		parts := strings.SplitAfter(line, "(*untaken*)")
		for _, part := range parts[:len(parts)-1] {
			column += len(part)
			want = append(want, fmt.Sprintf("Forks.tla:%d:%d", i+1, column))
		}
	}
	outcome, cover := runCover(t, spec, "--reach", "IsFull", "--reach", "Falls", "--workers", "2")
	if err := json.Unmarshal(figures(t, cover)["untaken"], &got); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
	clitest.Contains(t, outcome.Stdout, "branches: 13 of 22 taken; untaken: "+want[0]+" (in Either), ", want[6]+" (in Stay), ", want[8]+" (Count); reached: IsFull, Falls")

	mustFail(t, spec, []string{"--engine", "native", "--require-all-branches", "--reach", "IsFar", "--reach", "Falls", "--reach", "Leaps"},
		"the model never reaches IsFar, Leaps\n", "never takes these branches:\n  "+want[0])
}

func TestTLCAloneCountsNoBranches(t *testing.T) {
	t.Parallel()
	spec := writeModel(t, "Odd", "EXTENDS Integers, TLC\nVARIABLE x\nInit == x = 0\nNext == TLCGet(\"level\") < 9 /\\ x' = 1", "INIT Init NEXT Next")
	outcome, cover := runCover(t, spec)
	clitest.Contains(t, outcome.Stdout+string(figures(t, cover)["untaken"]), "branches: not counted", "null")
	mustFail(t, spec, []string{"--require-all-branches"}, "only tlacover's own evaluator can check", "it cannot evaluate this model")
	mustFail(t, spec, []string{"--reach", "Init", "--engine", "tlc"}, "--engine tlc does not run it")
}
