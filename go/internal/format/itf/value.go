package itf

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/tla"
)

// A parser reads values as they look, without types.
type parser struct {
	// modelValues has the strings that stand for model values, unless a type says otherwise.
	modelValues nameSet
	// isPlain is set for TLC's JSON, in which # means nothing.
	isPlain bool
}

// ValueOf reads what encoding/json has decoded with UseNumber, in ITF's forms or in plain ones.
func ValueOf(tree any) (tla.Value, error) { return parser{}.value(tree, 0) }

func (p parser) parseMembers(members map[string]json.RawMessage) (map[string]tla.Value, error) {
	parsed := make(map[string]tla.Value, len(members))
	for _, name := range slices.Sorted(maps.Keys(members)) {
		var err error
		if parsed[name], err = p.parse(members[name]); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
	}
	return parsed, nil
}

func (p parser) parseEach(texts []json.RawMessage) ([]tla.Value, error) {
	parsed := make([]tla.Value, len(texts))
	for i, text := range texts {
		var err error
		if parsed[i], err = p.parse(text); err != nil {
			return nil, err
		}
	}
	return parsed, nil
}

func (p parser) parse(text json.RawMessage) (tla.Value, error) {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	var tree any
	if err := decoder.Decode(&tree); err != nil {
		return tla.Value{}, err
	}
	return p.value(tree, 0)
}

func (p parser) value(tree any, depth int) (tla.Value, error) {
	if depth > values.MaxDepth {
		return tla.Value{}, values.ErrTooDeep
	}
	switch node := tree.(type) {
	case bool:
		return tla.Bool(node), nil
	case json.Number:
		return integer(string(node))
	case string:
		if p.modelValues[node] {
			return tla.ModelValue(node), nil
		}
		return tla.String(node), nil
	case []any:
		elements, err := p.list(node, depth)
		return tla.Sequence(elements...), err
	case map[string]any:
		return p.object(node, depth)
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

func (p parser) list(tree any, depth int) ([]tla.Value, error) {
	nodes, isList := tree.([]any)
	if !isList {
		return nil, errors.New("a #set, #tup, #map or pair is not an array")
	}
	elements := make([]tla.Value, len(nodes))
	for i, node := range nodes {
		var err error
		if elements[i], err = p.value(node, depth+1); err != nil {
			return nil, err
		}
	}
	return elements, nil
}

func (p parser) object(members map[string]any, depth int) (tla.Value, error) {
	fields := map[string]tla.Value{}
	for name, node := range members {
		if !p.isPlain && strings.HasPrefix(name, "#") {
			if len(members) > 1 {
				return tla.Value{}, fmt.Errorf("an object has other members beside %.40q", name)
			}
			return p.tagged(name, node, depth)
		}
		var err error
		if fields[name], err = p.value(node, depth+1); err != nil {
			return tla.Value{}, err
		}
	}
	return tla.Record(fields), nil
}

func (p parser) tagged(tag string, node any, depth int) (tla.Value, error) {
	switch text, isText := node.(string); {
	case tag == "#bigint" && isText:
		return integer(text)
	case tag == "#unserializable" && isText:
		// A cover holds an infinite set in the same way.
		return tla.String(text), nil
	case tag == "#bytes" && isText:
		raw, err := hex.DecodeString(text)
		return tla.String(string(raw)), err
	case tag == "#tup":
		elements, err := p.list(node, depth)
		return tla.Sequence(elements...), err
	case tag == "#set":
		elements, err := p.list(node, depth)
		return tla.SetOf(elements...), err
	case tag == "#map":
		return p.function(node, depth)
	}
	return tla.Value{}, fmt.Errorf("%.40q is no form of ITF, or does not hold a string", tag)
}

func (p parser) function(tree any, depth int) (tla.Value, error) {
	// The pairs are no level of the value.
	pairs, err := p.list(tree, depth-1)
	if err != nil {
		return tla.Value{}, err
	}
	entries := make(tla.Map[tla.Value, tla.Value], len(pairs))
	for i, pair := range pairs {
		parts := pair.Elements()
		if len(parts) != 2 || !isSequence(pair) {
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
