package runner_test

import (
	"testing"

	"github.com/tlacover/tlacover/go/runner"
	"github.com/tlacover/tlacover/go/runner/internal/jugs"
	"github.com/tlacover/tlacover/go/runner/internal/pigeons"
)

func TestAStoredCounterexampleReplays(t *testing.T) {
	for _, version := range []string{"v1", "v2"} {
		trace := runner.Trace("../../testdata/" + version + "/JugsCounterexample.itf.json")
		k := &kitchen{}
		result, err := jugs.Replay(func(jugs.Constants) *kitchen { return k }, trace)
		if err != nil || result.Steps != 6 || k.water[jugs.JBig] != 4 {
			t.Errorf("got %v, %v, and the jugs hold %v", result, err, k.water)
		}
		_, err = jugs.Replay(func(jugs.Constants) *kitchen { return &kitchen{spillsAt: 3} }, trace)
		mustFail(t, err, "step 3, ", "The code does not follow")
	}
}

func TestAStoredPathOfVersion2Replays(t *testing.T) {
	result, err := pigeons.Replay(loft{}.make, runner.Trace("../../testdata/v2/Pigeons.itf.json"), coverOf("None"))
	if err != nil || result.Steps != 6 {
		t.Errorf("got %v, %v", result, err)
	}
}

func TestAStoredRecordOfInputsIsAccepted(t *testing.T) {
	t.Chdir("../../testdata/v1/recorded")
	t.Setenv("TLACOVER_COVER", "")
	if result, err := jugs.Replay(func(jugs.Constants) *kitchen { return &kitchen{} }); err != nil || result.Edges != 96 {
		t.Errorf("got %v, %v", result, err)
	}
}
