package plain

import (
	"slices"
	"strconv"

	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/tla"
)

type entries = tla.Map[tla.Value, tla.Value]

var generic = &schema.Type{Kind: schema.Generic}

// read returns the value that parsed JSON stands for. What has the wrong form
// for t is read as it looks, for the report, or as the zero Value.
func read(t *schema.Type, tree any) tla.Value {
	switch t.Kind {
	case schema.Optional:
		none := t.None.Value()
		if tree == nil || none.Kind() == tla.KindModelValue && tree == none.Text() || none.Equal(read(generic, tree)) {
			return none
		}
		return read(t.Elem, tree)
	case schema.Union:
		for _, variant := range t.Variants {
			only := &schema.Type{Kind: schema.Union, Variants: []schema.Variant{variant}}
			if value, fits := only.Conform(read(variant.Type, tree)); fits {
				return value
			}
		}
		return read(generic, tree)
	}
	switch node := tree.(type) {
	case bool:
		return tla.Bool(node)
	case int:
		return tla.Int(node)
	case string:
		if t.Model {
			return tla.ModelValue(node)
		}
		return tla.String(node)
	case []any:
		return readArray(t, node)
	case map[string]any:
		return readObject(t, node)
	case nil:
		// Go writes a nil slice or map as null.
		if t.Elem != nil || t.Kind == schema.Generic {
			return readArray(t, nil)
		}
	}
	return tla.Value{}
}

func readArray(t *schema.Type, nodes []any) tla.Value {
	function := make(entries, len(nodes))
	elements := make([]tla.Value, len(nodes))
	for i, node := range nodes {
		key, elementType := tla.Int(1+i), generic
		switch pair, _ := node.([]any); {
		case t.Kind == schema.Map && len(pair) != 2:
			return tla.Value{}
		case t.Kind == schema.Map:
			key, elementType, node = read(t.Key, pair[0]), t.Elem, pair[1]
		case t.Kind == schema.Sequence:
			key, elementType = tla.Int(t.Base+i), t.Elem
		case t.Kind == schema.Set:
			elementType = t.Elem
		case t.Kind == schema.Tuple && i < len(t.Fields):
			elementType = t.Fields[i].Type
		}
		elements[i] = read(elementType, node)
		function[i].Key, function[i].Value = key, elements[i]
	}
	if t.Kind == schema.Set {
		return tla.SetOf(elements...)
	}
	return tla.Function(function)
}

func readObject(t *schema.Type, members map[string]any) tla.Value {
	var function entries
	for name, node := range members {
		key, elementType := tla.String(name), generic
		if t.Kind == schema.Map {
			key, elementType = read(t.Key, name), t.Elem
			// Go writes the keys of a map[int]T as text.
			if n, err := strconv.Atoi(name); err == nil && t.Key.Kind == schema.Int {
				key = tla.Int(n)
			}
		} else if i := slices.IndexFunc(t.Fields, func(f schema.Field) bool { return f.Name == name }); i >= 0 {
			elementType = t.Fields[i].Type
		}
		function = append(function, tla.Entry[tla.Value, tla.Value]{Key: key, Value: read(elementType, node)})
	}
	return tla.Function(function)
}
