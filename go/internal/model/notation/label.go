// Package notation writes labels and differences in TLA+ notation.
package notation

import (
	"strings"

	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/model/values"
)

// Call returns a label's action with what the driver is given, such as Place(2). A pick that the step does not make is a dash.
func Call(table *values.Table, s *schema.Schema, label *graph.Label) string {
	action := s.Actions[label.Action]
	inputs := action.Inputs()
	if len(inputs) == 0 {
		return action.Name
	}
	parts := make([]string, len(inputs))
	for i, parameter := range table.Values(label.Parameters[:len(inputs)]) {
		parts[i] = parameter.String()
		if inputs[i].Type.Kind == schema.Maybe {
			parts[i] = "-"
			for _, pick := range parameter.Elements() {
				parts[i] = pick.String()
			}
		}
	}
	return action.Name + "(" + strings.Join(parts, ", ") + ")"
}

// Label returns the call, with its result if it has one.
func Label(table *values.Table, s *schema.Schema, label *graph.Label) string {
	if s.Actions[label.Action].Result() == nil {
		return Call(table, s, label)
	}
	return Call(table, s, label) + " returns " + table.Value(label.Result()).String()
}
