package runner_test

import (
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/runner"
	"github.com/tlacover/tlacover/go/runner/internal/jugs"
	"github.com/tlacover/tlacover/go/runner/internal/pigeons"
	"github.com/tlacover/tlacover/go/runner/internal/viewed"
)

func foreign(name string) runner.Option { return runner.Trace("../../testdata/foreign/" + name) }

// A leakyKitchen goes wrong only in pouring from an empty big jug, which changes nothing in the spec.
type leakyKitchen struct{ kitchen }

func (k *leakyKitchen) Pour(from, to jugs.J) error {
	if from == jugs.JBig && k.water[from] == 0 {
		return k.set(to, 1)
	}
	return k.kitchen.Pour(from, to)
}

func TestQuintsTracesReplay(t *testing.T) {
	result, err := jugs.Replay(func(jugs.Constants) *kitchen { return &kitchen{} }, foreign("JugsQuint.itf.json"), coverOf("Jugs"))
	if err != nil || result.Paths != 4 || result.Steps != 32 || !strings.Contains(result.String(), "several edges fit 5 of its steps") {
		t.Errorf("got %v, %v", result, err)
	}
	leaky := func(jugs.Constants) *leakyKitchen { return &leakyKitchen{} }
	_, err = jugs.Replay(leaky, foreign("JugsQuint.itf.json"), coverOf("Jugs"))
	mustFail(t, err, `Pour("big", "small")`, "The code does not follow")
	if result, err := jugs.Replay(leaky, foreign("JugsQuintMbt.itf.json"), coverOf("Jugs")); err != nil || result.Steps != 8 {
		t.Errorf("the trace with labels never takes that step, but got %v, %v", result, err)
	}
}

func TestALassoIsClosed(t *testing.T) {
	replay := func(positions int) (runner.Result, error) {
		return viewed.Replay(func(viewed.Constants) *dial { return &dial{positions: positions} }, foreign("ViewedLasso.tlc.json"), coverOf("Viewed"))
	}
	if result, err := replay(3); err != nil || result.String() != "replayed one trace of 3 steps, not the cover; not compared: ticks" {
		t.Errorf("got %v, %v", result, err)
	}
	_, err := replay(4)
	mustFail(t, err, "step 3, Turn")
}

func TestAForeignTraceNeedsTheCover(t *testing.T) {
	_, err := pigeons.Replay(loft{}.make, foreign("PigeonsStuttering.tlc.json"), coverOf("None"))
	if err == nil || !strings.Contains(err.Error(), "so it needs the cover: there is no cover at") {
		t.Errorf("got %v", err)
	}
}

func TestAFailureOnAForeignTraceIsSavedWithItsConstants(t *testing.T) {
	t.Setenv("TEST_TARGET", "")
	setFlag(t, "tlacover.output", t.TempDir())
	setFlag(t, "tlacover.trace", "../../testdata/foreign/PigeonsStuttering.tlc.json")
	uncounted := loft{afterPlace: func(l *loft, _ int) error { l.state.Placed = 0; return nil }}
	report := runPigeons(t, uncounted)
	mustContain(t, report, "step 1, Place(3)", "-tlacover.trace=../../testdata/foreign/")
	_, err := pigeons.Replay(uncounted.make, runner.Trace(traceInReport.FindStringSubmatch(report)[1]), coverOf("None"))
	mustFail(t, err, "step 1, Place(3)")
}
