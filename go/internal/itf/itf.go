// Package itf reads a trace in the Informal Trace Format, for replay.
// docs/formats.md lists what tlacover adds to the format.
package itf

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/graph"
	"github.com/tlacover/tlacover/go/internal/schema"
	"github.com/tlacover/tlacover/go/internal/values"
)

// Version is that of tlacover's additions.
const Version = 1

const maxFileBytes = 256 << 20

// A Trace is a graph in which each state has at most one edge.
type Trace struct {
	Graph *graph.Graph
	// Walks are to be taken in order, by one driver. Only a failure that is blamed on Reset has several.
	Walks []cover.Path
	// Steered tells, for each edge, whether its label may leave its target open.
	Steered []bool
	// Hidden are the variables that the config's VIEW leaves out.
	Hidden []string
}

type document struct {
	Meta struct {
		Version        int      `json:"tlacover"`
		Counterexample bool     `json:"counterexample"`
		ModelValues    []string `json:"modelValues"`
		Hidden         []string `json:"hidden"`
	} `json:"#meta"`
	Variables []string `json:"vars"`
	States    []state  `json:"states"`
}

type state map[string]json.RawMessage

type stateMeta struct {
	Reset      bool              `json:"reset"`
	Action     string            `json:"action"`
	Parameters []json.RawMessage `json:"parameters"`
	Picks      []json.RawMessage `json:"picks"`
	Ambiguous  bool              `json:"ambiguous"`
}

// Open reads a trace whose variables, actions and values must fit the schema.
func Open(path string, s *schema.Schema) (*Trace, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the trace: %w; a path counts from the test's folder, and under Bazel the file must be in data", err)
	}
	defer file.Close()
	text, err := io.ReadAll(io.LimitReader(file, maxFileBytes+1))
	if err == nil && len(text) > maxFileBytes {
		err = errors.New("it is larger than 256 MiB, the limit")
	}
	var trace *Trace
	if err == nil {
		trace, err = Parse(text, s)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot replay %s: %w", path, err)
	}
	return trace, nil
}

// Parse is Open for a file's content.
func Parse(text []byte, s *schema.Schema) (*Trace, error) {
	r := &reader{schema: s, table: values.NewInterner(), modelValues: modelValues{}}
	if err := json.Unmarshal(bytes.TrimPrefix(text, []byte("\uFEFF")), &r.document); err != nil {
		return nil, fmt.Errorf("it is not ITF JSON in UTF-8 (%w); give a trace that tlacover saved", err)
	}
	if r.Meta.Version > Version {
		return nil, fmt.Errorf("it has format version %d, and this tlacover reads up to %d; upgrade tlacover", r.Meta.Version, Version)
	}
	if len(r.States) == 0 {
		return nil, errors.New("it has no states; give a trace that tlacover saved")
	}
	for _, name := range r.Meta.ModelValues {
		r.modelValues[name] = true
	}
	r.trace = Trace{Graph: &graph.Graph{Values: r.table.Table, Width: len(s.Variables)}, Hidden: r.Meta.Hidden}
	if err := r.read(); err != nil {
		return nil, fmt.Errorf("%w; the trace and the bindings must come from one version of a spec, through tlacover", err)
	}
	return &r.trace, r.table.Err()
}

type reader struct {
	document
	modelValues
	schema *schema.Schema
	table  *values.Interner
	trace  Trace
}

func (r *reader) read() (err error) {
	for _, name := range r.Variables {
		if !slices.ContainsFunc(r.schema.Variables, func(f schema.Field) bool { return f.Name == name }) {
			return fmt.Errorf("the bindings have no variable %q", name)
		}
	}
	g := r.trace.Graph
	if g.Constants, err = r.fields(r.schema.Constants, r.States[0]); err != nil {
		return fmt.Errorf("the constants in state 0: %w", err)
	}
	for index, s := range r.States {
		if err := r.addState(s); err != nil {
			return fmt.Errorf("state %d: %w", index, err)
		}
	}
	g.FirstEdge = append(g.FirstEdge, uint32(len(g.Target)))
	return nil
}

func (r *reader) addState(s state) error {
	var meta stateMeta
	if text, has := s["#meta"]; has {
		if err := json.Unmarshal(text, &meta); err != nil {
			return err
		}
	}
	variables, err := r.fields(r.schema.Variables, s)
	if err != nil {
		return err
	}
	g, number := r.trace.Graph, uint32(len(r.trace.Graph.FirstEdge))
	switch {
	case number == 0 || meta.Reset:
		g.Initial = append(g.Initial, number)
		r.trace.Walks = append(r.trace.Walks, cover.Path{Start: number})
	case meta.Action == "" && slices.Equal(variables, g.State(number-1)):
		return nil // A stuttering step is none of the spec's actions.
	default:
		label, err := r.label(meta)
		if err != nil {
			return err
		}
		edge, walk := uint32(len(g.Target)), &r.trace.Walks[len(r.trace.Walks)-1]
		g.Labels, g.EdgeLabel, g.Target = append(g.Labels, label), append(g.EdgeLabel, edge), append(g.Target, number)
		walk.Edges = append(walk.Edges, edge)
		// TLC does not look for a step's other targets.
		r.trace.Steered = append(r.trace.Steered, meta.Ambiguous || r.Meta.Counterexample)
	}
	g.FirstEdge, g.Variables = append(g.FirstEdge, uint32(len(g.Target))), append(g.Variables, variables...)
	return nil
}

func (r *reader) fields(declared []schema.Field, s state) ([]values.Ref, error) {
	refs := make([]values.Ref, len(declared))
	for i, field := range declared {
		text, has := s[field.Name]
		if !has {
			return nil, fmt.Errorf("%s is missing", field.Name)
		}
		var err error
		if refs[i], err = r.typed(field, text, false); err != nil {
			return nil, err
		}
	}
	return refs, nil
}

func (r *reader) label(meta stateMeta) (graph.Label, error) {
	find := func(name string) int {
		return slices.IndexFunc(r.schema.Actions, func(a schema.Action) bool { return a.Name == name })
	}
	label, texts := graph.Label{Action: find(meta.Action)}, slices.Concat(meta.Parameters, meta.Picks)
	switch {
	case meta.Action == "":
		return label, errors.New("its #meta names no action")
	case label.Action < 0:
		return label, fmt.Errorf("the bindings have no action %q", meta.Action)
	case r.Meta.Counterexample && find(meta.Action+"#2") >= 0:
		return label, fmt.Errorf("several actions are named %s, so rename one", meta.Action)
	}
	declared := r.schema.Actions[label.Action].Parameters
	if len(texts) != len(declared) {
		return label, fmt.Errorf("%s has %d parameters, but %d in the bindings", meta.Action, len(texts), len(declared))
	}
	for i, field := range declared {
		isOnePick := i >= len(meta.Parameters) && !field.Repeated && field.Type.Kind != schema.Maybe
		parameter, err := r.typed(field, texts[i], isOnePick)
		if err != nil {
			return label, fmt.Errorf("%s: %w", meta.Action, err)
		}
		label.Parameters = append(label.Parameters, parameter)
	}
	return label, nil
}

// typed reads a field's value. With isOnePick, text is a list that holds just that value.
func (r *reader) typed(field schema.Field, text json.RawMessage, isOnePick bool) (values.Ref, error) {
	value, err := r.parse(text)
	if err != nil {
		return values.Absent, fmt.Errorf("%s: %w", field.Name, err)
	}
	if isOnePick {
		picks := value.Elements()
		if len(picks) != 1 {
			return values.Absent, fmt.Errorf("%s is picked %d times, but once in the bindings", field.Name, len(picks))
		}
		value = picks[0]
	}
	typed, fits := field.Type.Conform(value)
	if !fits {
		return values.Absent, fmt.Errorf("%s = %.200s does not fit its type in the bindings", field.Name, value)
	}
	return r.table.InternValue(typed), nil
}
