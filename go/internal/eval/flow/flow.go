// Package flow finds the types of a spec's variables and parameters from its text.
//
// It runs Init and Next on types in place of values, and adds what is assigned to a variable to that variable's
// type, until no type grows. So it finds the messages that no sample or small model has sent. Guards narrow types:
// after m.type = "vote", m is that kind of record, and after x # Nil, x is not Nil.
package flow

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/tree"
	"github.com/tlacover/tlacover/go/internal/model/form"
	"github.com/tlacover/tlacover/go/internal/spec/streampb"
)

// maxWork takes some ten seconds. Definitions are read again at each use, which can take exponential time.
const maxWork = 5_000_000

// ErrTooMuchWork is the error for a spec that is too intricate.
var ErrTooMuchWork = errors.New("the spec is too intricate to infer types from its text")

type reader struct {
	*tree.Tree
	*form.Store
	declared *streampb.Schema
	// domainOf gives the constant set that a model value belongs to.
	domainOf map[string]string

	// variables are the types so far. Those that the type invariant gives are fixed.
	variables []*form.Type
	isFixed   []bool
	// result is the variable that holds results, or -1.
	result int

	// The rest is of one round.
	hasGrown        bool
	top             *scope
	current, primed []*place
	// isInitial is set while Init is being read, and inside lists the actions that are.
	isInitial bool
	inside    []int
	actions   []actionTypes
}

// actionTypes are what one of the tree's actions has been given.
type actionTypes struct {
	arguments, picks []parameter
	result           *form.Type
}

// A parameter has the values that pass its action's guards, and those that are offered to them.
type parameter struct{ passed, offered *form.Type }

// Read returns the types of the declared variables, and of the parameters of some of the tree's actions.
// Given the name of a variable, it returns their results too.
func Read(t *tree.Tree, declared *streampb.Schema, actions []*streampb.Action, result string) (*form.Spec, error) {
	r := &reader{Tree: t, Store: form.NewStore(), declared: declared, domainOf: map[string]string{}}
	r.result = slices.IndexFunc(t.Variables, func(v tree.SymbolID) bool { return t.Symbol(v).Name == result })
	for _, domain := range slices.Backward(declared.GetDomains()) {
		for _, member := range domain.GetMembers() {
			r.domainOf[member] = domain.GetName()
		}
	}
	for _, variable := range declared.GetVariables()[:len(t.Variables)] {
		given, isFixed := r.None, isComplete(variable.GetShape())
		if isFixed {
			given = r.ofShape(variable.GetShape())
		}
		r.variables, r.isFixed = append(r.variables, given), append(r.isFixed, isFixed)
	}
	// A shape that the plugin has read from an untyped variable can lack alternatives, and yet look complete.
	isDeclared := func(s *streampb.Shape) bool { return isComplete(s) && !slices.Contains(r.isFixed, false) }
	spec := &form.Spec{Variables: make([]*form.Type, len(declared.GetVariables()))}
	for i, variable := range declared.GetVariables() {
		switch {
		case i < len(t.Variables) && !r.isFixed[i]:
			r.settle()
			spec.Variables[i] = r.variables[i]
		case i >= len(t.Variables) && !isDeclared(variable.GetShape()):
			r.settle()
			spec.Variables[i] = r.call(t.Observed[i-len(t.Variables)], nil, r.top, nil).Type
		}
	}
	for _, action := range actions {
		types := make([]*form.Type, len(action.GetParameters()))
		for i, p := range action.GetParameters() {
			if !isDeclared(p.GetShape()) {
				types[i] = r.typesOf(action).parameter(i, len(types))
			}
		}
		spec.Parameters = append(spec.Parameters, types)
		if r.result >= 0 {
			spec.Results = append(spec.Results, r.typesOf(action).result)
		}
	}
	if r.Work > maxWork {
		return nil, ErrTooMuchWork
	}
	return spec, nil
}

// mayGoOn counts one piece of work.
func (r *reader) mayGoOn() bool {
	r.Work++
	return r.Work <= maxWork
}

// settle reads the spec until no type grows, unless it has done so.
func (r *reader) settle() {
	for (r.top == nil || r.hasGrown) && r.mayGoOn() {
		r.hasGrown, r.top, r.current, r.primed = false, &scope{}, nil, nil
		for i := range r.variables {
			r.current, r.primed = append(r.current, &place{variable: i + 1}), append(r.primed, &place{variable: i + 1})
		}
		r.actions = make([]actionTypes, len(r.Actions))
		r.inside = nil
		for i, action := range r.Actions {
			r.actions[i].result = r.None
			r.actions[i].picks = slices.Repeat([]parameter{{r.None, r.None}}, len(action.Picks))
			if action.Symbol == 0 {
				r.inside = append(r.inside, i)
			}
		}
		for _, clause := range []tree.SymbolID{r.Specification, r.Init, r.Next} {
			r.isInitial = clause != r.Next
			if clause != 0 {
				r.assumeCall(clause, nil, r.top, nil, taking)
			}
		}
	}
}

func (r *reader) assign(variable int, t *form.Type) {
	if variable == r.result && !r.isInitial {
		for _, action := range r.inside {
			r.actions[action].result = r.Join(r.actions[action].result, t)
		}
	}
	if grown := r.Join(r.variables[variable], r.Widen(t)); !r.isFixed[variable] && grown != r.variables[variable] {
		r.variables[variable], r.hasGrown = grown, true
	}
}

// note records a parameter's type at the start of an action, or of the body of an \E, and at its end.
func (r *reader) note(p *parameter, v value, before, after *facts) {
	p.offered = r.Join(p.offered, r.typeOf(v, before))
	if !after.contradict(before) {
		p.passed = r.Join(p.passed, r.typeOf(v, after))
	}
}

// typesOf returns no types if the tree lacks the action, as it does one that only TLC's run has found.
func (r *reader) typesOf(action *streampb.Action) actionTypes {
	r.settle()
	for i, found := range r.actions {
		if r.Actions[i].Name == action.GetName() && r.isDefinedAt(i, action.GetLocation()) {
			return found
		}
	}
	return actionTypes{}
}

// parameter returns nil unless the action was found with as many parameters as its labels have.
func (a actionTypes) parameter(position, count int) *form.Type {
	switch all := slices.Concat(a.arguments, a.picks); {
	case len(all) != count:
		return nil
	case len(all[position].passed.Forms) == 0:
		return all[position].offered
	default:
		return all[position].passed
	}
}

// isDefinedAt tells apart actions of one name, which a LET can define.
func (r *reader) isDefinedAt(action int, location string) bool {
	own := r.Actions[action]
	isHomonym := func(other tree.Action) bool { return other.Name == own.Name && other.Symbol != own.Symbol }
	if !slices.ContainsFunc(r.Actions, isHomonym) {
		return true
	}
	if own.Symbol == 0 || r.Symbol(own.Symbol).Body == 0 {
		return own.Symbol == 0 && location == ""
	}
	var from, to tree.Place
	_, err := fmt.Sscanf(location, "line %d, col %d to line %d, col %d of module %s", &from.Line, &from.Column, &to.Line, &to.Column, &to.Module)
	body := r.Node(r.Symbol(own.Symbol).Body).Place
	return err == nil && body.Module == to.Module && from.Line <= body.Line && body.Line <= to.Line
}

func isComplete(s *streampb.Shape) bool {
	return s.GetKind() != streampb.Shape_UNKNOWN && !slices.ContainsFunc(s.GetParts(), func(part *streampb.Shape) bool { return !isComplete(part) })
}

var kindOfShape = map[streampb.Shape_Kind]form.Kind{
	streampb.Shape_BOOLEAN: form.Bool, streampb.Shape_INTEGER: form.Int, streampb.Shape_STRING: form.String,
	streampb.Shape_MODEL_VALUE: form.Model, streampb.Shape_SET: form.Set, streampb.Shape_SEQUENCE: form.Sequence,
	streampb.Shape_FUNCTION: form.Map, streampb.Shape_TUPLE: form.Tuple,
}

func (r *reader) ofShape(s *streampb.Shape) *form.Type {
	f := form.Form{Kind: kindOfShape[s.GetKind()], Text: s.GetLiteral(), IsLiteral: s.Literal != nil}
	for _, part := range s.GetParts() {
		f.Parts = append(f.Parts, r.ofShape(part))
	}
	switch {
	case s.GetKind() == streampb.Shape_UNION:
		return r.Join(f.Parts...)
	case s.GetKind() == streampb.Shape_RECORD:
		return r.Record(s.GetFields(), f.Parts)
	case f.Kind == form.Sequence && s.GetBase() == 0:
		f.Kind = form.ZeroBased
	case f.Kind == form.Model && !f.IsLiteral:
		f.Text = s.GetName()
	}
	return r.Union(f)
}
