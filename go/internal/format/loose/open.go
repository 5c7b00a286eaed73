package loose

import (
	"encoding/json"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/tlacover/tlacover/go/tla"
)

// A log may leave a value open. It is then a model value with a name that no spec can have, so it can be stored,
// printed and put into a set like any other: ?1 is any value, and "?2 of size 3" any sequence or set of that size.
// Each has a number of its own, or else a set would merge two of them. A function with the key ... may have more entries.
const (
	unknownPrefix = "?"
	sizeInfix     = " of size "
	moreKey       = "..."
)

func (p *Parser) unknown(suffix string) tla.Value {
	p.opened++
	return tla.ModelValue(unknownPrefix + strconv.Itoa(p.opened) + suffix)
}

func (p *Parser) ofSize(node any) (tla.Value, error) {
	digits, _ := node.(json.Number)
	size, err := strconv.ParseUint(string(digits), 10, 31)
	if err != nil {
		return tla.Value{}, errors.New(`#len takes a size, as in {"#len": 2}`)
	}
	return p.unknown(sizeInfix + strconv.FormatUint(size, 10)), nil
}

func (p *Parser) withEntries(node any, depth int) (tla.Value, error) {
	given, err := p.value(node, depth)
	if _, isObject := node.(map[string]any); err == nil && (!isObject || given.Kind() != tla.KindFunction || IsOpen(given)) {
		err = errors.New(`#has takes an object or a #map, as in {"#has": {"term": 3}}`)
	}
	return functionOf(append(given.Keys(), tla.ModelValue(moreKey)), append(given.Elements(), p.unknown(""))), err
}

func isUnknown[V Value[V]](v V) bool {
	return v.Kind() == tla.KindModelValue && strings.HasPrefix(v.Text(), unknownPrefix)
}

func isMore[V Value[V]](key V) bool { return key.Kind() == tla.KindModelValue && key.Text() == moreKey }

// IsOpen reports whether a value itself is null, a #len or a #has. Its parts may be open in any case.
func IsOpen[V Value[V]](v V) bool { return isUnknown(v) || slices.ContainsFunc(v.Keys(), isMore) }

// fitsUnknown takes a function on integers for a sequence, since some specs count from 0.
func fitsUnknown[V Value[V]](unknown, v V) bool {
	_, size, hasSize := strings.Cut(unknown.Text(), sizeInfix)
	if !hasSize || isUnknown(v) {
		return true
	}
	isOtherKey := func(key V) bool { return key.Kind() != tla.KindInt }
	return v.Kind() >= tla.KindSet && size == strconv.Itoa(len(v.Elements())) && !slices.ContainsFunc(v.Keys(), isOtherKey)
}
