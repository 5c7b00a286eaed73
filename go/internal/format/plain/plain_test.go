package plain

import (
	"testing"

	"github.com/tlacover/tlacover/go/internal/format/coverfile"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/tla"
)

// Types has a variable of every kind of type.
func TestEachValueMatchesOnlyItself(t *testing.T) {
	file, err := coverfile.Open("../../../../testdata/v1/Types.cover")
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	g, err := file.Graph()
	if err != nil {
		t.Fatal(err)
	}
	codec := NewCodec(g)
	for i, variable := range file.Schema.Variables {
		for a := range uint32(g.NumStates()) {
			for b := range uint32(g.NumStates()) {
				want, other := g.State(a)[i], g.State(b)[i]
				got := Members(map[string]any{"v": codec.Decode(variable.Type, other)})["v"]
				if actual, matches := codec.Compare(variable.Type, want, got); matches != (want == other) {
					t.Fatalf("%s: %s against %s gave %t", variable.Name, g.Values.Value(want), actual, matches)
				}
			}
		}
	}
}

func TestGoFormsOfOneValue(t *testing.T) {
	number := &schema.Type{Kind: schema.Int}
	for _, c := range []struct {
		t    *schema.Type
		a, b any
	}{
		{&schema.Type{Kind: schema.Set, Elem: number}, []int{1, 2}, []int{2, 1, 2}},
		{&schema.Type{Kind: schema.Sequence, Elem: number}, []int{}, []int(nil)},
		{&schema.Type{Kind: schema.Map, Key: number, Elem: number}, [][]int{{2, 7}}, map[int]int{2: 7}},
		{&schema.Type{Kind: schema.Optional, Elem: number, None: &schema.Literal{Kind: schema.ModelLiteral, Text: "None"}}, "None", nil},
	} {
		both := Members(map[string]any{"a": c.a, "b": c.b})
		table := values.NewInterner()
		codec := NewCodec(&graph.Graph{Values: table.Table})
		a, _ := codec.Compare(c.t, table.InternValue(tla.Bool(true)), both["a"])
		if b, matches := codec.Compare(c.t, table.InternValue(a), both["b"]); !matches {
			t.Errorf("%v is %s, but %v is %s", c.a, a, c.b, b)
		}
	}
}
