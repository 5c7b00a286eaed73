package runner_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/tlacover/tlacover/go/runner"
)

// A plainLoft implements Pigeons without bindings. Its view may spoil the state.
type plainLoft struct {
	count []int
	view  func(placed int, count []int) any
}

func (l *plainLoft) Init(constants map[string]any, actions []string) error {
	if !slices.Equal(actions, []string{"Place"}) {
		return errors.New("other actions")
	}
	l.count = make([]int, constants["Boxes"].(int))
	return nil
}

func (l *plainLoft) Reset(map[string]any) error { clear(l.count); return nil }

func (l *plainLoft) PerformAction(_ int, args []any) error { l.count[args[0].(int)]++; return nil }

func (l *plainLoft) State() any {
	placed := 0
	for _, birds := range l.count {
		placed += birds
	}
	return l.view(placed, l.count)
}

func TestUntypedDrivers(t *testing.T) {
	type object = map[string]any
	for want, view := range map[string]func(int, []int) any{
		"":                               func(p int, c []int) any { return object{"placed": p, "count": c} },
		"placed: want 3, got 2":          func(p int, c []int) any { return object{"placed": min(p, 2), "count": c} },
		`placed: want 0, got "0"`:        func(p int, c []int) any { return object{"placed": "0", "count": c} },
		"placed: want 0, got <no value>": func(p int, c []int) any { return object{"Placed": p, "count": c} },
		"count: want (0 :> 0":            func(p int, c []int) any { return object{"placed": p, "count": c[1:]} },
		"a struct or map":                func(int, []int) any { return nil },
		"what encoding/json can write":   func(int, []int) any { return object{"placed": make(chan int)} },
	} {
		result, err := runner.ReplayUntyped("Pigeons", func() *plainLoft { return &plainLoft{view: view} }, coverOf("Pigeons"))
		if want != "" {
			mustFail(t, err, want)
		} else if err != nil || result.Edges != 1260 {
			t.Errorf("got %v, %v", result, err)
		}
	}
	_, err := runner.ReplayUntyped("Jugs", func() *plainLoft { return nil }, coverOf("Pigeons"))
	if err == nil {
		t.Fatal("another module's cover passed")
	}
	mustContain(t, err.Error(), "is of Pigeons, not of Jugs")
}
