// Package loose turns JSON into a spec's values. JSON has no sets, no model values and only strings as keys, so that takes three stages.
//
// A Parser takes the text as it looks. A Reader settles by a type what it can. If a guess is left, Matches compares it
// with a value of the spec, whose form then decides.
package loose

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

// A Dialect is one way to write values in JSON.
type Dialect int

const (
	// Log has ITF's forms beside the plain ones, and open values.
	Log Dialect = iota
	// ITF has a form for each kind of value, so an array is always a sequence.
	ITF
	// TLC has only plain forms: a set is an array, and every key is a text.
	TLC
	// Go is what encoding/json makes of a driver's state. It is plain too, and its null is the zero Value.
	Go
)

// A Parser takes JSON as it looks: an array is a sequence, and an object a record.
type Parser struct {
	Dialect Dialect
	// ModelValues has the strings that stand for model values, unless a type says otherwise.
	ModelValues map[string]bool
	// opened counts the open values so far.
	opened int
}

// Tree parses what encoding/json has decoded with UseNumber.
func (p *Parser) Tree(tree any) (tla.Value, error) { return p.value(tree, 0) }

// Members parses those of an object.
func (p *Parser) Members(members map[string]json.RawMessage) (map[string]tla.Value, error) {
	parsed := make(map[string]tla.Value, len(members))
	for _, name := range slices.Sorted(maps.Keys(members)) {
		var err error
		if parsed[name], err = p.Text(members[name]); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
	}
	return parsed, nil
}

// Each parses the items of a list.
func (p *Parser) Each(texts []json.RawMessage) ([]tla.Value, error) {
	parsed := make([]tla.Value, len(texts))
	for i, text := range texts {
		var err error
		if parsed[i], err = p.Text(text); err != nil {
			return nil, err
		}
	}
	return parsed, nil
}

// Text parses one value.
func (p *Parser) Text(text json.RawMessage) (tla.Value, error) {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	var tree any
	if err := decoder.Decode(&tree); err != nil {
		return tla.Value{}, err
	}
	return p.value(tree, 0)
}

func (p *Parser) value(tree any, depth int) (tla.Value, error) {
	if depth > values.MaxDepth {
		return tla.Value{}, values.ErrTooDeep
	}
	switch node := tree.(type) {
	case bool:
		return tla.Bool(node), nil
	case json.Number:
		return p.integer(string(node))
	case string:
		if p.ModelValues[node] {
			return tla.ModelValue(node), nil
		}
		return tla.String(node), nil
	case []any:
		elements, err := p.list(node, depth)
		return tla.Sequence(elements...), err
	case map[string]any:
		return p.object(node, depth)
	}
	switch p.Dialect {
	case Log:
		return p.unknown(""), nil
	case Go:
		return tla.Value{}, nil
	}
	return tla.Value{}, errors.New("null is no value")
}

func (p *Parser) integer(digits string) (tla.Value, error) {
	n, err := strconv.ParseInt(digits, 10, 32)
	if p.Dialect == Go {
		// It equals no value of a spec, but a report should show it.
		n, err = strconv.ParseInt(digits, 10, 0)
	}
	if err != nil {
		return tla.Value{}, fmt.Errorf("%.40q is not an integer of 32 bits", digits)
	}
	return tla.Int(int(n)), nil
}

func (p *Parser) list(tree any, depth int) ([]tla.Value, error) {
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

func (p *Parser) object(members map[string]any, depth int) (tla.Value, error) {
	fields := map[string]tla.Value{}
	for name, node := range members {
		if p.Dialect <= ITF && strings.HasPrefix(name, "#") {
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

func (p *Parser) tagged(tag string, node any, depth int) (tla.Value, error) {
	switch text, isText := node.(string); {
	case tag == "#bigint" && isText:
		return p.integer(text)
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
	case tag == "#len" && p.Dialect == Log:
		return p.ofSize(node)
	case tag == "#has" && p.Dialect == Log:
		return p.withEntries(node, depth)
	}
	return tla.Value{}, fmt.Errorf("%.40q is no form of ITF, or does not hold a string", tag)
}

func (p *Parser) function(tree any, depth int) (tla.Value, error) {
	// The pairs are no level of the value.
	pairs, err := p.list(tree, depth-1)
	if err != nil {
		return tla.Value{}, err
	}
	entries := make(tla.Map[tla.Value, tla.Value], len(pairs))
	for i, pair := range pairs {
		parts := pair.Elements()
		if len(parts) != 2 || !IsArray(pair) {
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
