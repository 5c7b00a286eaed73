package faulttest

import (
	"errors"
	"path/filepath"
	"testing"
	"time"

	"github.com/tlacover/tlacover/gms/client"
)

func TestChecker(t *testing.T) {
	type event struct {
		in  input
		out output
		err error
	}
	write := func(value string, err error) event {
		return event{input{verb: put, value: value}, output{changed: true}, err}
	}
	read := func(value string) event { return event{input{verb: get}, output{value: value}, nil} }
	answered := func(v verb, expected, value string, changed bool) event {
		return event{input{verb: v, expected: expected, value: value}, output{changed: changed}, nil}
	}
	a, unknownB := write("a", nil), write("b", client.ErrUnknown)
	for name, test := range map[string]struct {
		events   []event
		hasty    bool
		expected error
	}{
		"every verb":                   {events: []event{answered(create, "", "a", true), answered(swap, "a", "b", true), answered(remove, "", "", true), read("")}},
		"an unknown write lands late":  {events: []event{a, unknownB, read("a"), read("b")}},
		"an unknown write never lands": {events: []event{a, unknownB, read("a")}},
		"an unknown write lands twice": {events: []event{unknownB, read("b"), a, read("b")}, expected: errNotLinearizable},
		"a refused write lands":        {events: []event{a, write("b", client.ErrNotApplied), read("b")}, expected: errNotLinearizable},
		"a stale read":                 {events: []event{a, write("b", nil), read("a")}, expected: errNotLinearizable},
		"a lost write":                 {events: []event{a, answered(remove, "", "", false)}, expected: errNotLinearizable},
		"a swap runs twice":            {events: []event{a, answered(swap, "a", "b", false), read("b")}, expected: errNotLinearizable},
		"only unknown writes":          {events: []event{unknownB, read("")}, expected: errTooThin},
		"no reads":                     {events: []event{a}, expected: errTooThin},
		"no time":                      {events: []event{a, read("a")}, hasty: true, expected: errUndecided},
	} {
		h, timeout := newHistory(), waitLimit
		for i, e := range test.events {
			h.record(0, e.in, e.out, int64(2*i), int64(2*i+1), e.err)
		}
		if test.hasty {
			timeout = -time.Second
		}
		if err := h.check(1, timeout, func() string { return filepath.Join(t.TempDir(), "picture.html") }); !errors.Is(err, test.expected) {
			t.Errorf("%s: got %v, want %v", name, err, test.expected)
		}
	}
}

func TestIsolationChecker(t *testing.T) {
	// Each transaction starts at one moment and commits at another, and reads keys 0 and 1.
	at := func(start, end int64, saw, wrote values, o outcome) *transaction {
		return &transaction{read: [groupSize]bool{true, true}, saw: saw, wrote: wrote, outcome: o, began: start, started: start, committing: end, ended: end}
	}
	none, x, y, both := values{}, values{"x"}, values{"", "y"}, values{"x", "y"}
	look := func(moment int64, saw values) *transaction { return at(moment, moment, saw, none, committed) }
	for name, test := range map[string]struct {
		group    []*transaction
		expected error
	}{
		"one after another":               {group: []*transaction{at(1, 2, none, x, committed), at(3, 4, x, values{deletion}, committed), look(5, none)}},
		"write skew":                      {group: []*transaction{at(1, 3, none, x, committed), at(2, 4, none, y, committed), look(5, both)}},
		"the first committer wins":        {group: []*transaction{at(1, 3, none, x, committed), at(2, 4, none, both, failed), look(5, x)}},
		"an unknown commit lands late":    {group: []*transaction{at(1, 2, none, x, unknown), look(3, none), look(4, x)}},
		"an unknown commit never lands":   {group: []*transaction{at(1, 2, none, both, unknown), at(3, 4, none, x, committed), look(5, x)}},
		"a lost update":                   {[]*transaction{at(1, 3, none, x, committed), at(2, 4, none, values{"z"}, committed)}, errNotIsolated},
		"an unknown commit loses another": {[]*transaction{at(1, 2, none, both, unknown), at(3, 4, none, values{"z"}, committed), look(5, both)}, errNotIsolated},
		"a read of a failed commit":       {[]*transaction{at(1, 2, none, x, failed), look(3, x)}, errNotIsolated},
		"a read before the commit":        {[]*transaction{at(1, 3, none, x, committed), look(2, x)}, errNotIsolated},
		"read skew":                       {[]*transaction{at(1, 3, none, both, committed), at(2, 4, y, none, committed)}, errNotIsolated},
		"half of an unknown commit":       {[]*transaction{at(1, 2, none, both, unknown), look(3, x)}, errNotIsolated},
		"a stale start":                   {[]*transaction{at(1, 2, none, x, committed), look(3, none)}, errNotIsolated},
	} {
		h := newTransactions()
		h.byGroup[0] = test.group
		if err := h.check(t, waitLimit, func() string { return filepath.Join(t.TempDir(), "picture.html") }); !errors.Is(err, test.expected) {
			t.Errorf("%s: got %v, want %v", name, err, test.expected)
		}
	}
}
