package typing

import (
	"slices"
	"strconv"
	"strings"

	"github.com/tlacover/tlacover/go/internal/model/form"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/internal/spec/streampb"
)

// A scalar is what is known about the values of one kind of atom.
type scalar struct {
	literals []string
	// The named sets that other values come from. "" is a set without a name.
	sources []string
	from    []alternative
}

type scalars struct {
	booleans, integers, strings, models scalar
}

func (s *scalar) isEmpty() bool { return len(s.literals)+len(s.sources) == 0 }

// widen makes the scalar hold one literal, or else any value of its kind.
func (s *scalar) widen(text string, isLiteral bool) {
	if len(s.sources) == 0 && !(isLiteral && slices.Contains(s.literals, text)) {
		s.sources = []string{""}
	}
}

func addNew(list *[]string, item string) {
	if !slices.Contains(*list, item) {
		*list = append(*list, item)
	}
}

func (r *resolver) gatherScalars(alternatives []alternative, atoms []values.Ref, written []form.Form) *scalars {
	s := &scalars{}
	byKind := map[streampb.Shape_Kind]*scalar{
		streampb.Shape_BOOLEAN: &s.booleans, streampb.Shape_INTEGER: &s.integers,
		streampb.Shape_STRING: &s.strings, streampb.Shape_MODEL_VALUE: &s.models,
	}
	for _, a := range alternatives {
		if group := byKind[a.GetKind()]; group != nil {
			group.from = append(group.from, a)
			if a.Literal != nil {
				addNew(&group.literals, a.GetLiteral())
			} else {
				addNew(&group.sources, a.GetName())
			}
		}
	}

	var strayModels []string
	addModel := func(name string) {
		isMember := func(domain string) bool { return slices.Contains(r.domains[domain], name) }
		if !slices.Contains(s.models.literals, name) && !slices.ContainsFunc(s.models.sources, isMember) {
			strayModels = append(strayModels, name)
		}
	}
	for _, atom := range atoms {
		switch r.table.Kind(atom) {
		case values.Bool:
			s.booleans.widen("", false)
		case values.Int:
			s.integers.widen(strconv.Itoa(r.table.Int(atom)), true)
		case values.String:
			s.strings.widen(r.table.Text(atom), true)
		default:
			addModel(r.table.Text(atom))
		}
	}
	for _, f := range written {
		switch {
		case f.Kind == form.Bool:
			s.booleans.widen("", false)
		case f.Kind == form.Int:
			s.integers.widen(f.Text, f.IsLiteral)
		case f.Kind == form.String:
			s.strings.widen(f.Text, f.IsLiteral)
		case f.Kind == form.Model && f.IsLiteral:
			addModel(f.Text)
		case f.Kind == form.Model:
			for _, member := range r.domains[f.Text] {
				addModel(member)
			}
		}
	}
	slices.Sort(strayModels)
	for _, name := range strayModels {
		if domain, ok := r.domainOf[name]; ok {
			addNew(&s.models.sources, domain)
		} else {
			addNew(&s.models.literals, name)
		}
	}
	return s
}

// takeNone removes and returns the None of A \cup {None}: the only literal of its
// kind, beside something else.
func (s *scalars) takeNone(numCompounds int) *schema.Literal {
	groups := numCompounds
	for _, group := range []*scalar{&s.booleans, &s.integers, &s.strings, &s.models} {
		if !group.isEmpty() {
			groups++
		}
	}
	candidates := []struct {
		*scalar
		kind schema.LiteralKind
		// Whether the literal stands apart from the other values of its kind.
		isApart bool
	}{
		{&s.models, schema.ModelLiteral, true},
		{&s.strings, schema.StringLiteral, !slices.Contains(s.strings.sources, "")},
		{&s.integers, schema.IntLiteral, len(s.integers.sources) == 0},
	}
	for _, c := range candidates {
		if len(c.literals) == 1 && c.isApart && (groups > 1 || len(c.sources) > 0) {
			none := &schema.Literal{Kind: c.kind, Text: c.literals[0]}
			c.literals = nil
			c.from = slices.DeleteFunc(c.from, func(a alternative) bool { return a.Literal != nil })
			return none
		}
	}
	return nil
}

func (s *scalars) choices(hint []string) []choice {
	var choices []choice
	add := func(group scalar, t *schema.Type) {
		if !group.isEmpty() {
			choices = append(choices, choice{schema.Variant{Type: t}, group.from})
		}
	}
	add(s.booleans, &schema.Type{Kind: schema.Bool})
	add(s.integers, &schema.Type{Kind: schema.Int})
	if len(s.strings.literals) == 0 && slices.Contains(s.strings.sources, "") {
		add(s.strings, &schema.Type{Kind: schema.String})
	} else {
		add(s.strings, s.strings.enum(false, hint))
	}
	add(s.models, s.models.enum(true, hint))
	return choices
}

func (s *scalar) enum(isModel bool, hint []string) *schema.Type {
	t := &schema.Type{Kind: schema.Enum, Hint: hint, Members: s.literals, Model: isModel, Open: len(s.sources) > 0}
	if len(s.literals) == 0 {
		t.Name = strings.Join(slices.Sorted(slices.Values(s.sources)), " or ")
	}
	return t
}
