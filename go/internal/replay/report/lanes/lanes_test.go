package lanes

import (
	"fmt"
	"testing"

	"github.com/tlacover/tlacover/go/internal/model/notation"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/tla"
)

var (
	integer = &schema.Type{Kind: schema.Int}
	numbers = &schema.Type{Kind: schema.Sequence, Base: 1, Elem: integer}
	records = &schema.Type{Kind: schema.Set, Elem: &schema.Type{Kind: schema.Record}}
	byNode  = &schema.Type{Kind: schema.Sequence, Base: 1, Elem: records}
)

func ints(list ...int) (all []tla.Value) {
	for _, n := range list {
		all = append(all, tla.Int(n))
	}
	return all
}

func each(list ...int) tla.Value { return tla.Sequence(ints(list...)...) }

func message(from, to int) tla.Value {
	return tla.Record(map[string]tla.Value{"a": tla.Int(from), "b": tla.Int(to)})
}

func step(action string, arguments []tla.Value, state ...tla.Value) Step {
	return Step{notation.Invocation{Action: action, Arguments: arguments}, state}
}

func find(steps []Step, types ...*schema.Type) string {
	var variables []schema.Field
	for i, t := range types {
		variables = append(variables, schema.Field{Name: fmt.Sprint("v", i), Type: t})
	}
	d := Find(variables, steps)
	if d == nil {
		return "no lanes"
	}
	text := fmt.Sprint(d.Names, d.LaneOf)
	for _, arrow := range d.Arrows {
		text += fmt.Sprintf(" %d>%d", arrow.From, arrow.To)
	}
	return text
}

func TestFind(t *testing.T) {
	there, back, aside, none := message(1, 2), message(2, 1), message(1, 3), tla.SetOf()
	for name, c := range map[string]struct{ got, want string }{
		"a step that changes no node is placed by its argument, or by its message": {find([]Step{
			step("", nil, each(0, 0, 0), none),
			step("Send", ints(1), each(0, 0, 0), tla.SetOf(there, aside)),
			step("Take", []tla.Value{there}, each(0, 1, 0), tla.SetOf(back, aside)),
			step("Lose", []tla.Value{aside}, each(0, 1, 0), tla.SetOf(back)),
			step("Take", []tla.Value{back}, each(1, 1, 0), none),
		}, numbers, records), "[v0 1 v0 2 v0 3] [-1 0 1 2 0] 1>2 1>3 2>4"},

		"a message is taken from an inbox, and no label names it": {find([]Step{
			step("", nil, each(0, 0), each(0, 0), tla.Sequence(none, none)),
			step("Send", nil, each(1, 0), each(0, 0), tla.Sequence(none, tla.SetOf(there))),
			step("Take", nil, each(1, 0), each(0, 1), tla.Sequence(none, none)),
		}, numbers, numbers, byNode), "[node 1 node 2] [-1 0 1] 1>2"},

		"a log's entries are no messages": {find([]Step{
			step("", nil, each(0, 0), tla.Sequence(none, none)),
			step("Write", nil, each(1, 0), tla.Sequence(tla.SetOf(there), none)),
			step("Copy", nil, each(1, 0), tla.Sequence(tla.SetOf(there), tla.SetOf(there))),
			step("Cut", nil, each(2, 0), tla.Sequence(none, tla.SetOf(there))),
			step("Cut", nil, each(2, 0), tla.Sequence(none, none)),
		}, numbers, byNode), "[node 1 node 2] [-1 0 1 0 1]"},

		"a coordinator has variables of its own": {find([]Step{
			step("", nil, each(0, 0), tla.Int(0), none),
			step("Vote", ints(2), each(0, 1), tla.Int(0), tla.SetOf(back)),
			step("Count", []tla.Value{back}, each(0, 1), tla.Int(1), tla.SetOf(back)),
		}, numbers, integer, records), "[v0 1 v0 2 others] [-1 1 2] 1>2"},

		"the cells of a table are no nodes": {find([]Step{
			step("", nil, each(0, 0), tla.Int(0)),
			step("Put", ints(1), each(1, 0), tla.Int(1)),
			step("Put", ints(2), each(1, 1), tla.Int(2)),
		}, numbers, integer), "no lanes"},

		"steps change several keys at once": {find([]Step{
			step("", nil, each(0, 0), each(0, 0)),
			step("Pour", nil, each(1, 2), each(0, 0)),
			step("Fill", nil, each(3, 2), each(0, 0)),
			step("Pour", nil, each(2, 3), each(0, 0)),
		}, numbers, numbers), "no lanes"},
	} {
		if c.got != c.want {
			t.Errorf("%s: got %s, want %s", name, c.got, c.want)
		}
	}
}
