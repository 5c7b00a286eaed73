// Package notation writes labels and differences in TLA+ notation.
package notation

import (
	"strings"

	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/tla"
)

// An Invocation is a label with its values. The zero Value stands for a pick that the step does not make, and for no result.
type Invocation struct {
	Action    string
	Arguments []tla.Value
	Result    tla.Value
}

// CallOf returns a label's action with what the driver is given.
func CallOf(table *values.Table, s *schema.Schema, label *graph.Label) Invocation {
	action := s.Actions[label.Action]
	call := Invocation{Action: action.Name, Arguments: table.Values(label.Parameters[:len(action.Inputs())])}
	for i, input := range action.Inputs() {
		if input.Type.Kind == schema.Maybe {
			picks := append(call.Arguments[i].Elements(), tla.Value{})
			call.Arguments[i] = picks[0]
		}
	}
	return call
}

// LabelOf returns the call, with its result if it has one.
func LabelOf(table *values.Table, s *schema.Schema, label *graph.Label) Invocation {
	call := CallOf(table, s, label)
	if s.Actions[label.Action].Result() != nil {
		call.Result = table.Value(label.Result())
	}
	return call
}

// Label writes a label whole, such as "Get(2) returns 7".
func Label(table *values.Table, s *schema.Schema, label *graph.Label) string {
	return LabelOf(table, s, label).String()
}

// String writes a pick that is not made as a dash.
func (call Invocation) String() string { return call.write(tla.Value.String) }

func (call Invocation) write(value func(tla.Value) string) string {
	text := call.Action
	parts := make([]string, len(call.Arguments))
	for i, argument := range call.Arguments {
		parts[i] = "-"
		if argument.Kind() != tla.KindInvalid {
			parts[i] = value(argument)
		}
	}
	if len(parts) > 0 {
		text += "(" + strings.Join(parts, ", ") + ")"
	}
	if call.Result.Kind() != tla.KindInvalid {
		text += " returns " + value(call.Result)
	}
	return text
}
