package schema

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/values"
)

const maxValueWidth = 300

// Misfit says why bindings with this schema cannot replay a cover that has another, or returns "" if they can.
// They can if only types differ, and theirs hold every value of the cover. The graph is read only to check that.
func (s *Schema) Misfit(cover *Schema, readGraph func() (*graph.Graph, error)) (string, error) {
	if difference := s.differenceInNames(cover); difference != "" {
		return difference, nil
	}
	g, err := readGraph()
	if err != nil {
		return "", err
	}
	var misfit string
	check := func(c *Checker, what, name string, r values.Ref) {
		if misfit == "" && !c.Fits(g.Values, r) {
			value := []rune(g.Values.Value(r).String())
			if len(value) > maxValueWidth {
				value = append(value[:maxValueWidth], '…')
			}
			misfit = fmt.Sprintf("they type the %s %s differently, and the bindings cannot hold %s", what, name, string(value))
		}
	}
	for i, variable := range s.Variables {
		c := newChecker(variable.Type, true)
		for at := i; at < len(g.Variables); at += g.Width {
			check(c, "variable", variable.Name, g.Variables[at])
		}
	}
	for i, constant := range s.Constants {
		check(newChecker(constant.Type, true), "constant", constant.Name, g.Constants[i])
	}
	for index, action := range s.Actions {
		for i, parameter := range action.Parameters {
			c := newChecker(parameter.Type, true)
			for _, label := range g.Labels {
				if label.Action == index {
					check(c, "action", action.Name, label.Parameters[i])
				}
			}
		}
	}
	return misfit, nil
}

func (s *Schema) differenceInNames(cover *Schema) string {
	ours, theirs := s.declarations(), cover.declarations()
	for _, d := range slices.Concat(ours, theirs) {
		hasName := func(e declaration) bool { return e.name == d.name }
		i, j := slices.IndexFunc(ours, hasName), slices.IndexFunc(theirs, hasName)
		switch {
		case i < 0 || j < 0:
			return "only one has the " + d.name
		case !reflect.DeepEqual(ours[i].fields, theirs[j].fields):
			return "they declare the " + d.name + " differently"
		case ours[i].hasNoMethod && !theirs[j].hasNoMethod:
			return "the bindings have no method for the " + d.name
		}
	}
	if !slices.EqualFunc(ours, theirs, func(a, b declaration) bool { return a.name == b.name }) {
		return "they are in another order"
	}
	return ""
}

// A declaration has fields without their types, but for whether a pick may be missing from a label.
type declaration struct {
	name        string
	fields      []Field
	hasNoMethod bool
}

func (s *Schema) declarations() (all []declaration) {
	add := func(name string, hasNoMethod bool, fields ...Field) {
		d := declaration{name: name, hasNoMethod: hasNoMethod}
		for _, field := range fields {
			isMaybe := field.Type.Kind == Maybe
			field.Type = nil
			if isMaybe {
				field.Type = &Type{Kind: Maybe}
			}
			d.fields = append(d.fields, field)
		}
		all = append(all, d)
	}
	for _, variable := range s.Variables {
		add("variable "+variable.Name, false, variable)
	}
	for _, constant := range s.Constants {
		add("constant "+constant.Name, false, constant)
	}
	for _, action := range s.Actions {
		add("action "+action.Name, action.HasNoMethod, action.Parameters...)
	}
	return all
}
