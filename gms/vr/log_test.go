package vr

import "testing"

func TestCommonPrefix(t *testing.T) {
	for _, test := range []struct {
		donor, requester string
		commit, want     int
		ok               bool
	}{
		{"a b", "", 0, 0, true},
		{"a b", "a", 1, 1, true},
		{"a 1", "a b c", 0, 1, true},
		{"2 x", "1 y", 0, 0, true},
		{"a b 2 x 4", "a 1 y 3 z", 1, 1, true},
		{"a 1 b c 4", "a 1 b 3 z", 2, 3, true},
		{"a 2", "a 1 b", 2, 0, false},
	} {
		donor, requester := logOf(test.donor), logOf(test.requester)
		got, ok := donor.commonPrefix(requester.viewEnds(test.commit))
		if got != test.want || ok != test.ok {
			t.Errorf("%+v: got %d, %t", test, got, ok)
		}
	}
}

func TestViewEndsStopAtTheCommittedView(t *testing.T) {
	l := logOf("a 1 b 2 c 3 d")
	if got := l.viewEnds(5); len(got) != 2 || got[0] != (Viewstamp{3, 7}) || got[1] != (Viewstamp{2, 5}) {
		t.Errorf("got %v", got)
	}
}

func TestTruncationSparesEntriesHandedOut(t *testing.T) {
	l := logOf("a b c")
	beingWritten := l.between(0, 3)
	l.truncate(1)
	l.append(Entry{View: 1})
	if got := Format(beingWritten); got != "a b c" {
		t.Errorf("the write now holds %q", got)
	}
}
