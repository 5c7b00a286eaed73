package eval_test

import (
	"context"
	"errors"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/eval"
	"github.com/tlacover/tlacover/go/internal/eval/heap"
	"github.com/tlacover/tlacover/go/internal/eval/machine"
	"github.com/tlacover/tlacover/go/internal/eval/steps"
	"github.com/tlacover/tlacover/go/internal/eval/tree"
)

// openSpec refuses a stored tree whose spec has been edited since.
func openSpec(t *testing.T, name string) *steps.Spec {
	spec := openPrepared(t, "trees/"+name+".prepared")
	if string(must[[]byte](t)(os.ReadFile(testdata+"specs/"+name+".tla"))) != spec.Sources[name].Text {
		t.Fatalf("%s.prepared is stale; run go test ./go/internal/testing/differential -run Store -store", name)
	}
	return spec
}

func TestTheLawsHold(t *testing.T) {
	for _, hasNoMemos := range []bool{false, true} {
		var failure *eval.Failure
		if _, err := eval.Explore(t.Context(), openSpec(t, "Laws").Tree, eval.Options{Workers: 1, MaxStates: 2, HasNoMemos: hasNoMemos}); errors.As(err, &failure) {
			t.Errorf("%s %v", failure.Name, failure.Cause)
		} else if err != nil {
			t.Error(err)
		}
	}
}

func TestEachErrorHasItsMessage(t *testing.T) {
	spec := openSpec(t, "Errors")
	stepper := must[*steps.Stepper](t)(spec.NewStepper(nil))
	cases := regexp.MustCompile(`(?m)^(\w+) ==.* \\\* (.*)$`).FindAllStringSubmatch(spec.Sources["Errors"].Text, -1)
	if len(cases) != len(spec.Actions) {
		t.Fatalf("%d actions have %d messages", len(spec.Actions), len(cases))
	}
	for _, c := range cases {
		action := slices.IndexFunc(spec.Tree.Actions, func(a tree.Action) bool { return a.Name == c[1] })
		err := stepper.Try(func(s *steps.Stepper) {
			s.Load([]heap.V{heap.SmallInt(0), heap.SmallInt(0)})
			s.Seek(machine.Goal{Action: action}, func(heap.V) bool { s.Next(); return true })
		})
		if err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s: got %.400v, want %q", c[1], err, c[2])
		}
	}
}

func TestAFaultOfTheEvaluatorIsAnError(t *testing.T) {
	stepper := must[*steps.Stepper](t)(openSpec(t, "Laws").NewStepper(nil))
	err := stepper.Try(func(s *steps.Stepper) { s.Words(heap.V(1 << 31)) })
	if err == nil || errors.Is(err, steps.ErrSpec) || !strings.Contains(err.Error(), "--engine tlc") {
		t.Errorf("got %v", err)
	}
}

// only returns the spec Verdicts with one of its config's checks.
func only(t *testing.T, name string) *tree.Tree {
	spec := openSpec(t, "Verdicts").Tree
	isOther := func(id tree.SymbolID) bool { return spec.Symbol(id).Name != name }
	spec.Invariants, spec.Properties = slices.DeleteFunc(spec.Invariants, isOther), slices.DeleteFunc(spec.Properties, isOther)
	spec.Constraints, spec.Deadlock = slices.DeleteFunc(spec.Constraints, isOther), name == "deadlock"
	if isOther(spec.View) {
		spec.View = 0
	}
	return spec
}

func TestEachFailureHasAShortestTrace(t *testing.T) {
	for name, want := range map[string]struct {
		kind   eval.FailureKind
		states int
	}{
		"BelowThree": {eval.Invariant, 3}, "Broken": {eval.Evaluation, 2}, "Starts": {eval.InitialProperty, 1}, "ByOne": {eval.StepProperty, 2},
		"Each": {eval.Invariant, 3}, "deadlock": {eval.Deadlock, 3}, "Parity": {eval.MergingView, 2}, "Ends": {eval.Evaluation, 0},
	} {
		_, err := eval.Explore(t.Context(), only(t, name), eval.Options{Workers: 2, MaxStates: 100})
		var failure *eval.Failure
		if !errors.As(err, &failure) {
			t.Errorf("%s: got %v", name, err)
			continue
		}
		states := 0
		if failure.Trace != nil {
			states = len(failure.Trace.States)
		}
		if failure.Kind != want.kind || states != want.states {
			t.Errorf("%s: got the kind %d after %d states, want %v", name, failure.Kind, states, want)
		}
	}
}

func TestBoundsEndTheSearch(t *testing.T) {
	var printed []string
	options := eval.Options{Workers: 1, MaxStates: 10, Print: func(text string) { printed = append(printed, text) }}
	if found := must[*eval.Result](t)(eval.Explore(t.Context(), only(t, ""), options)); len(found.Variables) != 3*10 || !slices.Contains(printed, `"reset"`) {
		t.Errorf("got %d values, and it printed %q", len(found.Variables), printed)
	}
	if found := must[*eval.Result](t)(eval.Explore(t.Context(), only(t, "Low"), options)); len(found.Variables) != 3*2 || len(found.Lanes[0].Dropped) != 2*3 {
		t.Errorf("under a constraint, got %+v", found.Found)
	}
	var cut *eval.Cut
	options.MaxStates = 9
	if _, err := eval.Explore(t.Context(), only(t, ""), options); !errors.As(err, &cut) || cut.Cause != nil {
		t.Errorf("past the limit, got %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := eval.Explore(ctx, only(t, ""), options); !errors.As(err, &cut) || cut.Cause != context.Canceled {
		t.Errorf("when stopped, got %v", err)
	}
}

func TestWanderingGoesOnPastAFailure(t *testing.T) {
	found := must[*eval.Result](t)(eval.Wander(t.Context(), only(t, "BelowThree"), eval.Options{Workers: 1}))
	var failed []int
	for i, state := range found.Sample.States {
		if found.Sample.Failures[i] != nil {
			failed = append(failed, found.Values.Int(found.Variables[3*state]))
		}
	}
	if slices.Sort(failed); len(found.Sample.States) != 5 || !slices.Equal(failed, []int{3, 4}) {
		t.Errorf("of %d states, those with x in %v fail", len(found.Sample.States), failed)
	}
}

func TestLivenessBesideFairnessIsPointedOut(t *testing.T) {
	if assumed, err := machine.CheckSpecification(only(t, "")); err != nil || len(assumed) != 1 || assumed[0].Line != 10 {
		t.Errorf("got %v, %v", assumed, err)
	}
}

func TestOnlyAVariableThatAStepReadsHasAFirstRead(t *testing.T) {
	spec := openPrepared(t, "v2/Desk.prepared")
	for i, variable := range spec.Tree.Variables {
		if place, isRead := spec.Tree.FirstRead(variable); isRead == (i == spec.ResultColumn) || isRead && !strings.HasPrefix(spec.Quote(place), spec.Names(variable)) {
			t.Errorf("%s: got %v at %s", spec.Names(variable), isRead, spec.Cite(place))
		}
	}
}

func TestTheSampleForTypesHasEachAction(t *testing.T) {
	spec := openPrepared(t, "v2/Desk.prepared")
	sample := must[*steps.Sample](t)(must[*steps.Stepper](t)(spec.NewStepper(nil)).Sample())
	seen := map[int]bool{}
	for _, label := range sample.Labels {
		seen[label.Action] = true
	}
	if len(seen) != len(spec.Actions) || len(sample.States[0]) != len(spec.Columns) {
		t.Errorf("it has %d of %d actions, and states such as %v", len(seen), len(spec.Actions), sample.States[0])
	}
}
