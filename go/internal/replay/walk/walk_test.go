package walk_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tlacover/tlacover/go/internal/eval/steps"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/replay/blame"
	"github.com/tlacover/tlacover/go/internal/replay/driver"
	"github.com/tlacover/tlacover/go/internal/replay/walk"
	"github.com/tlacover/tlacover/go/tla"
)

var (
	errBroken = errors.New("the pipe is broken")
	blind     = walk.Options{FollowsChoices: true, Omitted: []string{"coin"}}
)

func mustFail(t *testing.T, s *walk.Subject, headline string, traces ...trace.Trace) *walk.Fault {
	t.Helper()
	f, _ := s.Try(traces, 1)
	if f == nil || !f.IsOnTrace || s.Headline(f) != headline {
		t.Fatalf("got %+v, want %s", f, headline)
	}
	return f
}

func failing(operation string) func(*fake, string) error {
	return func(_ *fake, begun string) error {
		if begun == operation {
			return driver.Crash{Cause: errBroken}
		}
		return nil
	}
}

func TestEveryOperationOfADriverCanFail(t *testing.T) {
	calls := traceOf(undo, add, flip)
	for operation, where := range map[string]string{
		"Reset": "step 0, Reset", "Matches": "step 0, Reset", "CheckInvariants": "step 0, Reset",
		"Call": "step 1, Undo", "Returned": "step 2, Add", "Steer": "step 3, Flip",
	} {
		s := subjectOf(t, model{}, fake{before: failing(operation)}, walk.Options{})
		mustFail(t, s, where+": the pipe is broken", calls)

		// A cover's paths go to a harness without a walker.
		h := &walk.Harness{Subject: s}
		var found *walk.Fault
		s.Supervise([]walk.Job{{Harness: h, Work: func() error {
			if err := h.Reset(calls[0].State); err != nil {
				return err
			}
			return h.Run(calls[1:])
		}}}, func(_ int, f *walk.Fault) { found = f })
		if found == nil || found.Cause.Error() != errBroken.Error() || !strings.HasPrefix(where, fmt.Sprint("step ", h.Step)) {
			t.Errorf("%s: a harness gave %+v at step %d", operation, found, h.Step)
		}
	}
	for operation, want := range map[string]string{"New": "making a driver: the pipe is broken", "TearDown": "TearDown: the pipe is broken"} {
		f, _ := subjectOf(t, model{}, fake{before: failing(operation)}, walk.Options{}).Try([]trace.Trace{calls}, 1)
		if f == nil || f.IsOnTrace || f.Cause.Error() != want {
			t.Errorf("got %+v, want %s", f, want)
		}
	}
	mustFail(t, subjectOf(t, model{}, fake{before: failing("Actual"), after: func(f *fake, _ int) { f.total++ }}, walk.Options{}),
		"step 2, Add: the state differs from the spec's, and the driver cannot show it: the pipe is broken", calls)
	mustFail(t, subjectOf(t, model{}, fake{before: failing("Result"), after: func(f *fake, _ int) { f.result++ }}, walk.Options{}),
		"step 2, Add: the result differs from the spec's, and the driver cannot show it: the pipe is broken", calls)
}

// The judge is plain: the coin is in doubt from a Flip until an Add, and is otherwise the driver's.
func TestTheBeliefHasJustTheStatesThatFit(t *testing.T) {
	for seed := range uint64(50) {
		random := rand.New(rand.NewPCG(seed, 0))
		coin, total, isInDoubt := 0, 0, false
		f := fake{choose: func() int { return random.IntN(2) }, after: func(f *fake, call int) {
			coin, total, isInDoubt = f.coin, f.total, call == flip || call == undo && isInDoubt
		}}
		fault := subjectOf(t, model{}, f, blind).Walk(func(w *walk.Walker) error {
			err := w.Begin(traceOf()[0])
			for i := 0; i < 40 && err == nil; i++ {
				if _, err = w.Offer(random.Uint32N(3), true); err == nil {
					err = w.Take(random.IntN(len(w.Offered)))
				}
				want, got := []uint32{uint32(2*total + coin)}, []uint32{}
				if isInDoubt {
					want = []uint32{uint32(2 * total), uint32(2*total + 1)}
				}
				for _, v := range w.Belief {
					got = append(got, v.StateID)
				}
				if slices.Sort(got); !slices.Equal(got, want) {
					return fmt.Errorf("the belief is %v, want %v", got, want)
				}
			}
			return err
		})
		if fault != nil {
			t.Fatalf("seed %d: %v", seed, fault.Cause)
		}
	}
}

func TestEachStepFitsSomeStateButNoBehaviourFitsAll(t *testing.T) {
	turnsTheCoin := fake{choose: func() int { return 0 }, after: func(f *fake, call int) {
		if call == add {
			f.coin = 1 - f.coin
		}
	}}
	f := mustFail(t, subjectOf(t, model{}, turnsTheCoin, blind), "step 3, Add: the result differs from the spec's", traceOf(flip, add, add))
	if coin := f.Trace[1].StateID % 2; coin != 0 || !f.Result.Equal(tla.Int(3)) {
		t.Errorf("the trace must have the code's own choice, but has %d, and the result %s", coin, f.Result)
	}
}

func TestTryTellsHowWellTheCodeKeptToATrace(t *testing.T) {
	follows, choosesZero := walk.Options{FollowsChoices: true}, fake{choose: func() int { return 0 }}
	for i, c := range []struct {
		fake    fake
		options walk.Options
		trace   trace.Trace
		want    walk.Adherence
	}{
		{fake{}, walk.Options{}, traceOf(undo, flip, add, undo), walk.Kept},
		{fake{}, walk.Options{}, slices.Delete(traceOf(add, undo), 1, 2), walk.Skipped},
		{choosesZero, follows, traceOf(flip, add, undo), walk.Strayed},
		{choosesZero, follows, traceOf(flip, add, undo, undo), walk.Skipped},
	} {
		if f, got := subjectOf(t, model{}, c.fake, c.options).Try([]trace.Trace{c.trace}, 4); f != nil || got != c.want {
			t.Errorf("case %d: got %v and %+v, want %v", i, got, f, c.want)
		}
	}
}

func TestTheModelIsCheckedAfterTheDriverAndOffItsClock(t *testing.T) {
	failsAtTwo := func(err error) model {
		return model{check: func(total int) error {
			if total < 2 {
				return nil
			}
			time.Sleep(300 * time.Millisecond)
			return err
		}}
	}
	calls, options := traceOf(add, add), walk.Options{StepTimeout: 200 * time.Millisecond}
	mustFail(t, subjectOf(t, failsAtTwo(steps.ErrSpec), fake{}, options), "step 2, Add: the spec is at fault", calls)
	mustFail(t, subjectOf(t, failsAtTwo(steps.ErrSpec), fake{after: func(f *fake, _ int) { f.total = 1 }}, options),
		"step 2, Add: the state differs from the spec's", calls)
	if f, _ := subjectOf(t, failsAtTwo(errBroken), fake{}, options).Try([]trace.Trace{calls}, 1); f == nil || f.IsOnTrace || f.Cause != errBroken {
		t.Errorf("an error that is not the spec's gave %+v", f)
	}
}

func TestBlameNeedsNoGraph(t *testing.T) {
	long := traceOf(add, undo, flip, add, undo, add, undo, flip, add, undo, add)
	thirdUndo := func(f *fake, call int) {
		if call == undo {
			f.memory++
		}
		if f.memory == 3 {
			f.total++
		}
	}
	forgets := func(f *fake, operation string) error {
		if operation == "Reset" {
			f.memory = 0
		}
		return nil
	}
	for want, c := range map[string]struct {
		fake   fake
		traces []trace.Trace
		steps  int
	}{
		// Three Undos need three Adds, or a Flip and two.
		"This is the shortest failing trace": {fake{before: forgets, after: thirdUndo}, []trace.Trace{long}, 6},
		"Reset is to blame":                  {fake{after: thirdUndo}, []trace.Trace{long[:6], traceOf(flip, flip, add, undo)}, 6},
	} {
		s := subjectOf(t, model{}, c.fake, walk.Options{})
		f, _ := s.Try(c.traces, 1)
		if f == nil {
			t.Fatalf("%s: the bug was not caught", want)
		}
		found := blame.Explain(blame.Case{Subject: s, Fault: f, MaxTime: time.Hour, MaxAttempts: 2000})
		if got := trace.CountSteps(found.Traces()); !strings.HasPrefix(found.Explanation, want) || got != c.steps {
			t.Errorf("got %d steps and %q, want %d and %q", got, found.Explanation, c.steps, want)
		}
	}
}
