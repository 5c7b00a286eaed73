package itf

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/tlacover/tlacover/go/internal/values"
	"github.com/tlacover/tlacover/go/tla"
)

// modelValues holds the strings that stand for model values, unless a type says otherwise.
type modelValues map[string]bool

func (m modelValues) parse(text json.RawMessage) (tla.Value, error) {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	var tree any
	if err := decoder.Decode(&tree); err != nil {
		return tla.Value{}, err
	}
	return m.value(tree, 0)
}

func (m modelValues) value(tree any, depth int) (tla.Value, error) {
	if depth > values.MaxDepth {
		return tla.Value{}, values.ErrTooDeep
	}
	switch node := tree.(type) {
	case bool:
		return tla.Bool(node), nil
	case json.Number:
		return integer(string(node))
	case string:
		if m[node] {
			return tla.ModelValue(node), nil
		}
		return tla.String(node), nil
	case []any:
		elements, err := m.list(node, depth)
		return tla.Sequence(elements...), err
	case map[string]any:
		return m.object(node, depth)
	}
	return tla.Value{}, errors.New("null is no value")
}

func integer(digits string) (tla.Value, error) {
	n, err := strconv.ParseInt(digits, 10, 32)
	if err != nil {
		return tla.Value{}, fmt.Errorf("%.40q is not an integer of 32 bits", digits)
	}
	return tla.Int(int(n)), nil
}

func (m modelValues) list(tree any, depth int) ([]tla.Value, error) {
	nodes, isList := tree.([]any)
	if !isList {
		return nil, errors.New("a #set, #tup, #map or pair is not an array")
	}
	elements := make([]tla.Value, len(nodes))
	for i, node := range nodes {
		var err error
		if elements[i], err = m.value(node, depth+1); err != nil {
			return nil, err
		}
	}
	return elements, nil
}

func (m modelValues) object(members map[string]any, depth int) (tla.Value, error) {
	fields := map[string]tla.Value{}
	for name, node := range members {
		text, _ := node.(string)
		switch name {
		case "#bigint":
			return integer(text)
		case "#unserializable":
			// A cover holds an infinite set in the same way.
			return tla.String(text), nil
		case "#tup":
			elements, err := m.list(node, depth)
			return tla.Sequence(elements...), err
		case "#set":
			elements, err := m.list(node, depth)
			return tla.SetOf(elements...), err
		case "#map":
			return m.function(node, depth)
		}
		var err error
		if fields[name], err = m.value(node, depth+1); err != nil {
			return tla.Value{}, err
		}
	}
	return tla.Record(fields), nil
}

func (m modelValues) function(tree any, depth int) (tla.Value, error) {
	// The pairs are no level of the value.
	pairs, err := m.list(tree, depth-1)
	if err != nil {
		return tla.Value{}, err
	}
	entries := make(tla.Map[tla.Value, tla.Value], len(pairs))
	for i, pair := range pairs {
		parts := pair.Elements()
		if len(parts) != 2 || !pair.Equal(tla.Sequence(parts...)) {
			return tla.Value{}, errors.New("a #map holds something other than pairs")
		}
		entries[i].Key, entries[i].Value = parts[0], parts[1]
	}
	function := tla.Function(entries)
	if len(slices.CompactFunc(function.Keys(), tla.Value.Equal)) < len(pairs) {
		return tla.Value{}, errors.New("a #map repeats a key")
	}
	return function, nil
}
