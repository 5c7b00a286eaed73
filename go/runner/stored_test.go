package runner_test

import (
	"testing"

	"github.com/tlacover/tlacover/go/runner"
	"github.com/tlacover/tlacover/go/runner/internal/jugs"
)

func TestAStoredCounterexampleReplays(t *testing.T) {
	trace := runner.Trace("../../testdata/v1/JugsCounterexample.itf.json")
	k := &kitchen{}
	result, err := jugs.Replay(func(jugs.Constants) *kitchen { return k }, trace)
	if err != nil || result.Steps != 6 || k.water[jugs.JBig] != 4 {
		t.Errorf("got %v, %v, and the jugs hold %v", result, err, k.water)
	}
	_, err = jugs.Replay(func(jugs.Constants) *kitchen { return &kitchen{spillsAt: 3} }, trace)
	mustFail(t, err, "step 3, ", "The code does not follow")
}

func TestAStoredRecordOfInputsIsAccepted(t *testing.T) {
	t.Chdir("../../testdata/v1/recorded")
	t.Setenv("TLACOVER_COVER", "")
	if result, err := jugs.Replay(func(jugs.Constants) *kitchen { return &kitchen{} }); err != nil || result.Edges != 96 {
		t.Errorf("got %v, %v", result, err)
	}
}
