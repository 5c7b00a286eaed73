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
		h, timeout := newHistory(), patience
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
