package typing

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/tlacover/tlacover/go/codegen"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/internal/spec/streampb"
)

var words = []string{"a", "b", "c"}

type generator struct {
	*rand.Rand
	table *values.Interner
}

func (g generator) value(depth int) values.Ref {
	kind := g.IntN(4 + min(depth, 1)*6)
	var parts []values.Ref
	for key := range g.IntN(3) * min(depth, 1) {
		switch kind {
		case 6:
			parts = append(parts, g.table.InternInt(int32(key)))
		case 7:
			parts = append(parts, g.table.InternInt(int32(5*key)))
		case 8, 9:
			parts = append(parts, g.table.InternText(values.String, words[key]))
		}
		parts = append(parts, g.value(depth-1))
	}
	switch kind {
	case 0:
		return g.table.InternBool(g.IntN(2) == 0)
	case 1:
		return g.table.InternInt(g.Int32N(3))
	case 2, 3:
		return g.table.InternText(values.String+values.Kind(kind-2), words[g.IntN(3)])
	case 4:
		return g.table.InternSet(parts)
	case 5:
		return g.table.Intern(values.Sequence, parts)
	}
	function, _ := g.table.InternFunction(parts)
	return function
}

func (g generator) shape(depth int) *shape {
	s := &shape{Kind: streampb.Shape_Kind(g.IntN(5 + min(depth, 1)*10))}
	if s.Kind > streampb.Shape_UNION {
		s.Kind = []streampb.Shape_Kind{streampb.Shape_UNION, streampb.Shape_RECORD}[g.IntN(2)]
	}
	if g.IntN(4) == 0 {
		s.Name = words[g.IntN(3)]
	}
	parts := 0
	switch s.Kind {
	case streampb.Shape_INTEGER:
		s.Literal = []*string{nil, proto.String(strconv.Itoa(g.IntN(3)))}[g.IntN(2)]
	case streampb.Shape_STRING, streampb.Shape_MODEL_VALUE:
		s.Literal = []*string{nil, &words[0], &words[1]}[g.IntN(3)]
	case streampb.Shape_SET, streampb.Shape_SEQUENCE:
		parts, s.Base = 1, proto.Int32(g.Int32N(2))
	case streampb.Shape_FUNCTION:
		parts = 2
	case streampb.Shape_RECORD:
		parts = 1 + g.IntN(2)
		s.Fields = words[:parts]
	case streampb.Shape_TUPLE, streampb.Shape_UNION:
		parts = g.IntN(4)
	}
	for range parts {
		s.Parts = append(s.Parts, g.shape(depth-1))
	}
	return s
}

// contains is the meaning of a type, which the bindings take on trust.
func contains(table *values.Table, t *schema.Type, r values.Ref) bool {
	switch t.Kind {
	case schema.Generic:
		return true
	case schema.Optional:
		return t.None.Is(table, r) || contains(table, t.Elem, r)
	case schema.Union:
		i := slices.IndexFunc(t.Variants, func(v schema.Variant) bool { return v.Fits(table, r) })
		return i >= 0 && contains(table, t.Variants[i].Type, r)
	}
	if !(schema.Variant{Type: t}).Fits(table, r) {
		return false
	}
	if table.Kind(r) < values.Set {
		return t.Kind != schema.Enum || t.Open || slices.Contains(t.Members, table.Text(r))
	}
	for i, element := range table.Elements(r) {
		part := t.Elem
		for j, field := range t.Fields {
			if t.Kind == schema.Tuple && j == i || t.Kind == schema.Record && t.FieldPosition(field.Name) == i {
				part = field.Type
			}
		}
		if !contains(table, part, element) || t.Kind == schema.Map && !contains(table, t.Key, table.Key(r, i)) {
			return false
		}
	}
	return true
}

func TestTypesHoldEveryValueWhateverTheSpecSays(t *testing.T) {
	for seed := range uint64(5000) {
		g := generator{rand.New(rand.NewPCG(seed, 0)), values.NewInterner()}
		model := &graph.Graph{Values: g.table.Table, Width: 1}
		for range g.IntN(6) {
			model.Variables = append(model.Variables, g.value(3))
		}
		// An argument that is often like the variable takes the variable's types.
		for range g.IntN(3) {
			argument := g.value(2)
			if len(model.Variables) > 0 && g.IntN(2) == 0 {
				argument = model.Variables[g.IntN(len(model.Variables))]
			}
			model.Labels = append(model.Labels, graph.Label{Parameters: []values.Ref{argument}})
		}
		declared := &streampb.Schema{
			Variables: []*streampb.Declaration{{Name: "x", Shape: g.shape(3)}},
			Domains:   []*streampb.Domain{{Name: "a", Members: words[1:]}},
		}
		actions := []*streampb.Action{{Name: "Go", Parameters: []*streampb.Parameter{{Name: "p", Shape: g.shape(g.IntN(3))}}}}
		s, err := Resolve(model, declared, actions, nil)
		if err == nil {
			err = s.Validate()
		}
		if err == nil && seed%20 == 0 {
			_, err = codegen.Generate("M", s, "model")
		}
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		for _, value := range model.Variables {
			if !contains(model.Values, s.Variables[0].Type, value) {
				t.Fatalf("seed %d: the variable's type lacks %s", seed, model.Values.Value(value))
			}
		}
		for _, label := range model.Labels {
			if !contains(model.Values, s.Actions[0].Parameters[0].Type, label.Parameters[0]) {
				t.Fatalf("seed %d: the argument's type lacks %s", seed, model.Values.Value(label.Parameters[0]))
			}
		}

		slices.Reverse(model.Variables)
		if again, _ := Resolve(model, declared, actions, nil); again.Hash() != s.Hash() {
			t.Fatalf("seed %d: the types depend on the order of the states", seed)
		}
	}
}
