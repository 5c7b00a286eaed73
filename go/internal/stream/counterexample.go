package stream

import (
	"errors"
	"fmt"
	"strings"

	"github.com/tlacover/tlacover/go/internal/notation"
	"github.com/tlacover/tlacover/go/internal/streampb"
	"github.com/tlacover/tlacover/go/internal/values"
)

// FormatCounterexample writes a failed model's trace: the initial state in full,
// then each step's label and what it changed.
func FormatCounterexample(declared *streampb.Schema, verdict *streampb.Verdict) (string, error) {
	trace := verdict.GetCounterexample()
	table := values.NewInterner()
	refs, err := decodeAll(table, trace.GetValues())
	if err != nil {
		return "", err
	}
	malformed := errors.New("the counterexample is malformed")
	if len(refs) != 2*len(trace.GetActions()) {
		return "", malformed
	}
	var text strings.Builder
	var previous []values.Ref
	for i, index := range trace.GetActions() {
		parameters, state := refs[2*i], refs[2*i+1]
		if table.Kind(parameters) != values.Sequence || table.Kind(state) != values.Sequence ||
			len(table.Elements(state)) != len(declared.GetVariables()) || int(index) >= len(verdict.GetActions()) {
			return "", malformed
		}
		label := "(a step)"
		if i == 0 {
			label = "(initial state)"
		} else if index >= 0 {
			label = formatLabel(table.Table, verdict.GetActions()[index], table.Elements(parameters))
		}
		fmt.Fprintf(&text, "%3d. %s\n", i, label)
		for v, value := range table.Elements(state) {
			name := declared.GetVariables()[v].GetName()
			lines := notation.Whole(name, table.Value(value))
			if i > 0 {
				lines = notation.Changes(name, table.Value(previous[v]), table.Value(value))
			}
			for _, line := range lines {
				fmt.Fprintf(&text, "       %s\n", line)
			}
		}
		previous = table.Elements(state)
	}
	switch {
	case trace == nil || trace.Loop == nil:
	case int(trace.GetLoop()) == len(trace.GetActions())-1:
		text.WriteString("     It stays in this state for ever.\n")
	default:
		fmt.Fprintf(&text, "     It goes back to state %d, and round for ever.\n", trace.GetLoop())
	}
	return text.String(), nil
}

func formatLabel(table *values.Table, action *streampb.Action, parameters []values.Ref) string {
	var parts []string
	for i, parameter := range action.GetParameters()[:min(len(parameters), len(action.GetParameters()))] {
		if parameter.GetBinding() == streampb.Parameter_ARGUMENT || table.Kind(parameters[i]) != values.Sequence {
			parts = append(parts, table.Value(parameters[i]).String())
			continue
		}
		for _, pick := range table.Elements(parameters[i]) {
			parts = append(parts, parameter.GetName()+" = "+table.Value(pick).String())
		}
	}
	if len(parts) == 0 {
		return action.GetName()
	}
	return action.GetName() + "(" + strings.Join(parts, ", ") + ")"
}
