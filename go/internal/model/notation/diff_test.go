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

func TestLongValuesShowOnlyWhatMatters(t *testing.T) {
	var numbers []tla.Value
	for n := range 30 {
		numbers = append(numbers, tla.Int(n))
	}
	short, long := tla.Sequence(numbers[:29]...), tla.Sequence(numbers...)
	got := slices.Concat(
		Diff("log", long, short), Diff("log", short, long), Changes("log", short, long),
		Changes("sent", tla.SetOf(numbers[1:]...), tla.SetOf(numbers...)),
		Changes("sent", tla.SetOf(numbers...), tla.SetOf(numbers[1:]...)),
		Changes("sent", tla.SetOf(numbers[1:]...), tla.SetOf(numbers[:29]...)),
		Changes("few", tla.SetOf(numbers[:1]...), tla.SetOf(numbers[:2]...)),
	)
	want := []string{
		"log[30]: want 29, got nothing", "log[30]: want nothing, got 29", "log = Append(@, 29)",
		`sent = @ \cup {0}`, `sent = @ \ {0}`, `sent = (@ \ {29}) \cup {0}`, "few = {0, 1}",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
