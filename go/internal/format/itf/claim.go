package itf

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/tla"
)

// A claim is what a file says of a step's label.
type claim struct {
	state
	// actions are those that have the step's name. If it is nil, any label fits.
	actions []int
}

func (l *locator) claimOf(step state) (claim, error) {
	c, name := claim{state: step}, cmp.Or(step.action, step.operator)
	// Quint's names tend to begin in lower case.
	for _, areEqual := range []func(a, b string) bool{func(a, b string) bool { return a == b }, strings.EqualFold} {
		for i, action := range l.schema.Actions {
			if unnumbered, _, _ := strings.Cut(action.Name, "#"); areEqual(name, action.Name) || areEqual(name, unnumbered) {
				c.actions = append(c.actions, i)
			}
		}
		if c.actions != nil {
			break
		}
	}
	switch {
	case c.actions == nil && step.action != "":
		return c, fmt.Errorf("state %d: the bindings have no action %q; %s", step.number, step.action, useOneVersion)
	case c.actions == nil && name != "":
		// Another tool may name a step after any operator on the way to the action.
		l.seen.unknownActions.add(name)
	}
	for pick := range step.bound {
		if !slices.ContainsFunc(c.actions, func(i int) bool { return declares(l.schema.Actions[i].Parameters, pick) }) {
			l.seen.unknownPicks.add(pick)
		}
	}
	return c, nil
}

// bears reports whether a label is all that is claimed.
func (l *locator) bears(label *graph.Label, c claim) bool {
	if l.schema.ResultName() != "" && c.result != nil && !l.matches(c.result[0], label.Result()) {
		return false
	}
	if !slices.Contains(c.actions, label.Action) {
		return c.actions == nil
	}
	declared := l.schema.Actions[label.Action].Inputs()
	for name, given := range c.bound {
		at := slices.IndexFunc(declared, func(f schema.Field) bool { return f.Name == name })
		if at >= 0 && !l.holds(declared[at], label.Parameters[at], given) {
			return false
		}
	}
	if c.action == "" {
		return true
	}
	given, err := c.parametersAs(declared)
	return err == nil && slices.EqualFunc(given, label.Parameters[:len(given)], l.matches)
}

// holds reports whether a parameter is the given value or, if it is a list of picks, has it.
func (l *locator) holds(parameter schema.Field, r values.Ref, given tla.Value) bool {
	if !isListOfPicks(parameter) {
		return l.matches(given, r)
	}
	return slices.ContainsFunc(l.table.Elements(r), func(pick values.Ref) bool { return l.matches(given, pick) })
}

// label returns what the file says of the step, in TLA+ notation.
func (s state) label() string {
	var parts []string
	for _, parameter := range slices.Concat(s.parameters, s.picks) {
		parts = append(parts, parameter.String())
	}
	for _, name := range slices.Sorted(maps.Keys(s.bound)) {
		parts = append(parts, name+" = "+s.bound[name].String())
	}
	if len(parts) == 0 {
		return cmp.Or(s.action, s.operator)
	}
	return cmp.Or(s.action, s.operator) + "(" + strings.Join(parts, ", ") + ")"
}
