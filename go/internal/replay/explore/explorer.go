package explore

import (
	"fmt"
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/steps"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/replay/driver"
)

// An Explorer is a prepared spec together with a driver's bindings, which may come from another config.
type Explorer struct {
	spec    *steps.Spec
	binding driver.Binding
	// types are those of the bindings.
	types *schema.Schema
	// methodOf gives the index in types for each of the tree's actions, or -1, and columnOf the column for each variable.
	methodOf, columnOf []int
}

// New refuses bindings with other names than the spec's. Their types are checked as values turn up.
func New(spec *steps.Spec, b driver.Binding, types *schema.Schema) (*Explorer, error) {
	x := &Explorer{spec: spec, binding: withBlanks(b, types.Variables), types: types, methodOf: slices.Repeat([]int{-1}, len(spec.Tree.Actions))}
	misfit := func(what string, bound, own []string) error {
		return fmt.Errorf("the bindings (of %s) have the %s %q, and the prepared spec (of %s) has %q; "+
			"give `tlacover prepare` the same spec and flags as the bindings, and run `go generate`", b.Module, what, bound, spec.Module, own)
	}
	bound, own := namesOf(types.Variables), namesOf(spec.Schema.Variables)
	if !slices.Equal(bound, own) {
		return nil, misfit("variables", bound, own)
	}
	for _, name := range bound {
		x.columnOf = append(x.columnOf, slices.Index(namesOf(spec.Columns), name))
	}
	if bound, own := namesOf(types.Constants), namesOf(spec.Schema.Constants); !slices.Equal(bound, own) {
		return nil, misfit("constants", bound, own)
	}
	for i, action := range spec.Schema.Actions {
		method := slices.IndexFunc(types.Actions, func(a schema.Action) bool { return a.Name == action.Name })
		if method < 0 {
			return nil, misfit("action", nil, []string{action.Name})
		}
		if bound, own := namesOf(types.Actions[method].Parameters), namesOf(action.Parameters); !slices.Equal(bound, own) {
			return nil, misfit("parameters of "+action.Name, bound, own)
		}
		x.methodOf[spec.Actions[i]] = method
	}
	// The sample may have missed an action that the bindings' own model has.
	for index, action := range spec.Tree.Actions {
		method := slices.IndexFunc(types.Actions, func(a schema.Action) bool { return a.Name == action.Name })
		if x.methodOf[index] < 0 && !slices.Contains(x.methodOf, method) {
			x.methodOf[index] = method
		}
	}
	return x, nil
}

func namesOf(fields []schema.Field) (names []string) {
	for _, field := range fields {
		names = append(names, field.Name)
	}
	return names
}
