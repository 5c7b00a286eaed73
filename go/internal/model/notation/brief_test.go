package notation

import (
	"slices"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/tla"
)

// message is long, and its type comes last.
func message(kind string, to, commit int, entries ...tla.Value) tla.Value {
	return tla.Record(map[string]tla.Value{
		"commitIndex": tla.Int(commit), "entries": tla.Sequence(entries...), "previousIndex": tla.Int(0), "previousTerm": tla.Int(0),
		"receiver": tla.Int(to), "sender": tla.ModelValue("a"), "what": tla.ModelValue(kind),
	})
}

func TestLabelsKeepTheTypeAndWhatTellsThemApart(t *testing.T) {
	zeros := slices.Repeat([]tla.Value{tla.Int(0)}, 40)
	var calls []Invocation
	for _, m := range []tla.Value{
		message("Vote", 1, 0), message("Append", 1, 0), message("Append", 2, 0), message("Append", 2, 7),
		// These two differ only at the end of a long field.
		message("Copy", 1, 0, append(slices.Clip(zeros), tla.Int(1))...), message("Copy", 1, 0, append(slices.Clip(zeros), tla.Int(2))...),
	} {
		calls = append(calls, Invocation{Action: "Take", Arguments: []tla.Value{m}})
	}
	brief := NewBrief(calls, nil, []tla.Value{tla.SetOf(tla.ModelValue("a"))})
	var got []string
	for _, call := range calls {
		got = append(got, brief.Label(call, 40))
	}
	want := []string{
		"Take([what |-> Vote, receiver |-> 1, …])", "Take([what |-> Append, receiver |-> 1, …])",
		"Take([what |-> Append, commitIndex |-> 0, receiver |-> 2, …])", "Take([what |-> Append, commitIndex |-> 7, …])",
	}
	if !slices.Equal(got[:4], want) || !strings.Contains(got[4], "0, 1>>") || !strings.Contains(got[5], "0, 2>>") {
		t.Errorf("got %q", got)
	}
	if got := brief.Gist(calls[0]); got != "Take([Vote, …])" {
		t.Errorf("got the gist %s", got)
	}
	if got := brief.Label(calls[0], 200); got != calls[0].String() {
		t.Errorf("a label that fits became %s", got)
	}
	if got := brief.Value(tla.String(strings.Repeat("ü", 99)), 30); got != `"`+strings.Repeat("ü", 28)+"…" {
		t.Errorf("a long string became %s", got)
	}
}

func TestChangesToABagNameOnlyItsNewAndLostKeys(t *testing.T) {
	bag := func(keys ...tla.Value) tla.Value {
		var entries tla.Map[tla.Value, tla.Value]
		for _, key := range keys {
			entries = append(entries, tla.Entry[tla.Value, tla.Value]{Key: key, Value: tla.Int(1)})
		}
		return tla.Function(entries)
	}
	kept, lost, added := message("Vote", 1, 0), message("Vote", 2, 0), message("Append", 2, 0)
	before, after := bag(kept, lost), bag(kept, added)
	got := NewBrief(nil, []tla.Value{before, after}, []tla.Value{tla.SetOf(tla.ModelValue("a"))}).Changes("post", before, after)
	want := []string{"post[[what |-> Vote, receiver |-> 2, …]] is gone", "post[[what |-> Append, receiver |-> 2, …]] = 1"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	got = Likenesses("post", bag(kept, added), bag(kept, message("Append", 2, 7)))
	if want := []string{"post: a record differs only in .commitIndex: want 0, got 7"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
