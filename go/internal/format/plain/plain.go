// Package plain converts between a graph's values and the plain Go values of untyped drivers.
package plain

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"strconv"

	"github.com/tlacover/tlacover/go/internal/format/export"
	"github.com/tlacover/tlacover/go/internal/format/loose"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/tla"
)

// A Codec goes through the exported JSON, so that a driver sees just what that shows.
type Codec struct {
	text   bytes.Buffer
	writer export.Writer
}

// NewCodec returns a Codec for one goroutine.
func NewCodec(g *graph.Graph) *Codec {
	c := &Codec{}
	c.writer = export.Writer{Out: bufio.NewWriter(&c.text), Graph: g}
	return c
}

// Decode returns a value that shares no memory with any other.
func (c *Codec) Decode(t *schema.Type, r values.Ref) any {
	c.text.Reset()
	c.writer.Value(t, r)
	c.writer.Out.Flush()
	return withInts(parse(c.text.Bytes()))
}

// Object returns the values of fields by their names.
func (c *Codec) Object(fields []schema.Field, refs []values.Ref) map[string]any {
	object := make(map[string]any, len(fields))
	for i, field := range fields {
		object[field.Name] = c.Decode(field.Type, refs[i])
	}
	return object
}

// Compare returns the value that got stands for, and whether that is want. got comes from Members. What no spec can hold, such as 1.5, gives the zero Value.
func (c *Codec) Compare(t *schema.Type, want values.Ref, got any) (tla.Value, bool) {
	tree, err := (&loose.Parser{Dialect: loose.Go}).Tree(got)
	if err != nil {
		return tla.Value{}, false
	}
	reader := loose.Reader{Dialect: loose.Go}
	actual, wanted := reader.Read(t, tree), c.writer.Graph.Values.Value(want)
	if actual.Equal(wanted) || reader.HasGuessed && loose.Matches(loose.Rules{Dialect: loose.Go}, actual, wanted) {
		return wanted, true
	}
	return actual, false
}

// Members returns the members of what a driver gives as its state. It panics if that is no JSON object.
func Members(state any) map[string]any {
	text, err := json.Marshal(state)
	if err != nil {
		panic(fmt.Sprintf("State must return what encoding/json can write: %v", err))
	}
	members, isObject := parse(text).(map[string]any)
	if !isObject {
		panic(fmt.Sprintf("State must return a struct or map of the spec's variables, not %.100s", text))
	}
	return members
}

// parse reads valid JSON.
func parse(text []byte) any {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	var tree any
	decoder.Decode(&tree)
	return tree
}

func withInts(tree any) any {
	switch node := tree.(type) {
	case json.Number:
		if n, err := strconv.Atoi(string(node)); err == nil {
			return n
		}
	case []any:
		for i := range node {
			node[i] = withInts(node[i])
		}
	case map[string]any:
		for name := range node {
			node[name] = withInts(node[name])
		}
	}
	return tree
}
