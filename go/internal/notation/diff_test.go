package notation

import (
	"slices"
	"testing"

	"github.com/tlacover/tlacover/go/tla"
)

func TestDiffNamesTheInnermostPlaces(t *testing.T) {
	replica := func(query int, votes ...tla.Value) tla.Value {
		log := tla.Sequence(tla.Int(0), tla.Record(map[string]tla.Value{"query": tla.Int(query)}))
		return tla.Sequence(tla.Record(map[string]tla.Value{"log": log, "view": tla.Int(1), "votes": tla.SetOf(votes...)}))
	}
	got := Diff("state", replica(3, tla.Int(1), tla.Int(2)), replica(2, tla.Int(2), tla.Int(3)))
	want := []string{"state[1].log[2].query: want 3, got 2", "state[1].votes: lacks {1}", "state[1].votes: should not have {3}"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
