// Package typing chooses the types of a model's variables, constants and
// parameters. It starts from the shapes that the plugin read in the spec, and
// widens them, or fills their gaps, until they hold every value in the graph and
// every value that package flow finds the spec's text to allow.
package typing

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tlacover/tlacover/go/internal/model/form"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/internal/spec/streampb"
)

type shape = streampb.Shape

// Resolve returns the schema of a graph. It unwraps, in the graph's labels, each
// pick that every step of its action makes exactly once. With no written types, the values alone decide.
func Resolve(g *graph.Graph, declared *streampb.Schema, actions []*streampb.Action, written *form.Spec) (*schema.Schema, error) {
	r := &resolver{table: g.Values, domainOf: map[string]string{}, domains: map[string][]string{}}
	for _, domain := range slices.Backward(declared.GetDomains()) {
		r.domains[domain.GetName()] = domain.GetMembers()
		for _, member := range domain.GetMembers() {
			r.domainOf[member] = domain.GetName()
		}
	}

	labelsOf := make([][]graph.Label, len(actions))
	for _, label := range g.Labels {
		labelsOf[label.Action] = append(labelsOf[label.Action], label)
	}
	// A sample has no edges.
	r.showsAllActions = len(g.Target) > 0 && !slices.ContainsFunc(labelsOf, func(labels []graph.Label) bool { return labels == nil })

	s := &schema.Schema{}
	for i, variable := range declared.GetVariables() {
		var taken distinct
		for at := i; at < len(g.Variables); at += g.Width {
			taken.add(g.Variables[at])
		}
		e := evidence{taken: taken.refs}
		if written != nil {
			e.written = written.Variables[i : i+1]
		}
		s.Variables = append(s.Variables, r.field(variable, e))
	}
	for i, constant := range declared.GetConstants() {
		field := r.field(constant, evidence{taken: g.Constants[i : i+1]})
		adopt(&field.Type, s.Variables)
		s.Constants = append(s.Constants, field)
	}

	homonyms := map[string]int{}
	for i, action := range actions {
		typed := schema.Action{Name: action.GetName()}
		if homonyms[typed.Name]++; homonyms[typed.Name] > 1 {
			typed.Name = fmt.Sprintf("%s#%d", typed.Name, homonyms[typed.Name])
		}
		for position, parameter := range action.GetParameters() {
			var types []*form.Type
			if written != nil {
				types = written.Parameters[i][position : position+1]
			}
			field, err := r.parameter(parameter, position, labelsOf[i], types, []string{typed.Name, parameter.GetName()})
			if err != nil {
				return nil, err
			}
			adopt(&field.Type, s.Fields())
			typed.Parameters = append(typed.Parameters, field)
		}
		s.Actions = append(s.Actions, typed)
	}
	return s, nil
}

type resolver struct {
	table *values.Table
	// showsAllActions is set for a whole graph in which every action fires.
	showsAllActions bool
	// The constant set that each model value belongs to, and each such set's members.
	domainOf map[string]string
	domains  map[string][]string
}

func (r *resolver) field(d *streampb.Declaration, e evidence) schema.Field {
	return schema.Field{Name: d.GetName(), Observed: d.GetObserved(), Type: r.resolve([]*shape{d.GetShape()}, e, []string{d.GetName()}, 0)}
}

func (r *resolver) parameter(p *streampb.Parameter, position int, labels []graph.Label, written []*form.Type, hint []string) (schema.Field, error) {
	binding := p.GetBinding()
	var taken distinct
	for _, label := range labels {
		value := label.Parameters[position]
		if binding == streampb.Parameter_ARGUMENT {
			taken.add(value)
			continue
		}
		if r.table.Kind(value) != values.Sequence {
			return schema.Field{}, errors.New("a pick is not a sequence")
		}
		picks := r.table.Elements(value)
		taken.add(picks...)
		if len(picks) == 0 && p.GetBinding() == streampb.Parameter_ONCE {
			return schema.Field{}, fmt.Errorf("TLC took a step without going through its \\E %s, so edges may have merged; "+
				"make that value an argument of the action", p.GetName())
		}
		if len(picks) > 1 {
			binding = streampb.Parameter_REPEATEDLY
		}
	}
	field := schema.Field{Name: p.GetName(), Type: r.resolve([]*shape{p.GetShape()}, evidence{taken.refs, written}, hint, 0)}
	switch binding {
	case streampb.Parameter_ONCE:
		for _, label := range labels {
			label.Parameters[position] = r.table.Elements(label.Parameters[position])[0]
		}
	case streampb.Parameter_AT_MOST_ONCE:
		field.Type = &schema.Type{Kind: schema.Maybe, Elem: field.Type}
	case streampb.Parameter_REPEATEDLY:
		field.Type, field.Repeated = &schema.Type{Kind: schema.Sequence, Base: 1, Elem: field.Type}, true
	}
	return field, nil
}

// distinct collects values without repeats.
type distinct struct {
	seen values.Seen
	refs []values.Ref
}

func (d *distinct) add(refs ...values.Ref) {
	for _, r := range refs {
		if d.seen.Add(r) {
			d.refs = append(d.refs, r)
		}
	}
}
