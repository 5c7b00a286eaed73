// Package roundtrip checks any generated bindings against their cover, by reflection.
package roundtrip

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/format/coverfile"
	"github.com/tlacover/tlacover/go/runner/bind"
	"github.com/tlacover/tlacover/go/tla"
)

// mutatedStates is about how many states have each of their leaves changed in turn.
const mutatedStates = 60

// An Echo is the part of a driver that holds whatever state it was last reset to.
type Echo[S any] struct {
	Held S
	// Parameters point to those of the last action.
	Parameters []any
}

// Reset keeps the state.
func (e *Echo[S]) Reset(initial S) error {
	e.Held = initial
	return nil
}

// State returns it.
func (e *Echo[S]) State() S { return e.Held }

// Check decodes every state and label. A state must equal itself in any order,
// and must not once a leaf is changed. The model's driver must embed echo.
func Check[S any](t *testing.T, coverPath string, model bind.Model, echo *Echo[S]) {
	file, err := coverfile.Open(coverPath)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	g, err := file.Graph()
	if err != nil {
		t.Fatal(err)
	}
	machine := model.NewMachine(bind.NewValues(g.Values, model.Literals), g.Constants)
	noneOmitted := make([]bool, g.Width)
	held := reflect.ValueOf(&echo.Held).Elem()

	for number := range g.NumStates() {
		state := g.State(uint32(number))
		want := g.Values.Values(state)
		machine.Reset(state)
		if !machine.Matches(state, noneOmitted) || !slices.EqualFunc(machine.Actual(), want, tla.Value.Equal) {
			t.Fatalf("%v came back as %v, or did not match", want, machine.Actual())
		}
		walk(held, reorder)
		if !machine.Matches(state, noneOmitted) {
			t.Fatalf("%v does not match in another order", want)
		}
		if number%(g.NumStates()/mutatedStates+1) != 0 {
			continue
		}
		for leaf := 0; ; leaf++ {
			machine.Reset(state)
			if !mutateLeaf(held, leaf) {
				break
			}
			if machine.Matches(state, noneOmitted) {
				t.Fatalf("%v matches %v", want, machine.Actual())
			}
		}
	}

	for _, label := range g.Labels {
		machine.Step(label.Action, label.Parameters)
		if len(echo.Parameters) != len(label.Parameters) {
			t.Fatalf("action %d got %d parameters", label.Action, len(echo.Parameters))
		}
		for _, parameter := range echo.Parameters {
			walk(reflect.ValueOf(parameter).Elem(), func(v reflect.Value) {
				if v.Kind() == reflect.Interface && v.IsNil() {
					t.Fatalf("%v fits no variant of %s", g.Values.Values(label.Parameters), v.Type())
				}
			})
		}
	}
}

var valueType = reflect.TypeFor[tla.Value]()

func isOfTLA(v reflect.Value, name string) bool {
	return v.Type().PkgPath() == valueType.PkgPath() && strings.HasPrefix(v.Type().Name(), name+"[")
}

// walk lets visit change each part of v, innermost first.
func walk(v reflect.Value, visit func(reflect.Value)) {
	copyOf := func(original reflect.Value) reflect.Value {
		c := reflect.New(original.Type()).Elem()
		c.Set(original)
		walk(c, visit)
		return c
	}
	switch {
	case v.Type() == valueType:
	case isOfTLA(v, "Optional"):
		if v.Field(1).Bool() {
			walk(v.Field(0), visit)
		}
	case v.Kind() == reflect.Struct:
		for i := range v.NumField() {
			walk(v.Field(i), visit)
		}
	case v.Kind() == reflect.Slice:
		for i := range v.Len() {
			walk(v.Index(i), visit)
		}
	case v.Kind() == reflect.Interface && !v.IsNil():
		v.Set(copyOf(v.Elem()))
	case v.Kind() == reflect.Map:
		rebuilt := reflect.MakeMap(v.Type())
		for key, element := range v.Seq2() {
			rebuilt.SetMapIndex(copyOf(key), copyOf(element))
		}
		v.Set(rebuilt)
	}
	visit(v)
}

// reorder changes all that must not matter.
func reorder(v reflect.Value) {
	if (v.Kind() == reflect.Slice || v.Kind() == reflect.Map) && v.Len() == 0 {
		v.SetZero()
	} else if isOfTLA(v, "Set") || isOfTLA(v, "Map") {
		swap := reflect.Swapper(v.Interface())
		for i := range v.Len() / 2 {
			swap(i, v.Len()-1-i)
		}
	}
}

// mutateLeaf changes the part with the given index, and reports whether there is one.
func mutateLeaf(state reflect.Value, index int) bool {
	walk(state, func(v reflect.Value) {
		if v.Kind() == reflect.Struct && v.Type() != valueType && !isOfTLA(v, "Optional") {
			return
		}
		if index--; index == -1 {
			mutate(v)
		}
	})
	return index < 0
}

func mutate(v reflect.Value) {
	switch {
	case v.Type() == valueType:
		v.Set(reflect.ValueOf(tla.String("changed")))
	case isOfTLA(v, "Optional"):
		v.Field(1).SetBool(!v.Field(1).Bool())
	case v.Kind() == reflect.Bool:
		v.SetBool(!v.Bool())
	case v.Kind() == reflect.Int:
		v.SetInt(v.Int() + 1)
	case v.Kind() == reflect.String:
		v.SetString(v.String() + "~")
	case v.Kind() == reflect.Interface:
		v.SetZero()
	case v.Kind() == reflect.Slice && v.Len() > 0:
		v.SetLen(v.Len() - 1)
	case v.Kind() == reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 1, 1))
	case v.Len() > 0:
		v.SetMapIndex(v.MapKeys()[0], reflect.Value{})
	default:
		v.SetMapIndex(reflect.Zero(v.Type().Key()), reflect.Zero(v.Type().Elem()))
	}
}
