package flow

import (
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/internal/eval/tree"
	"github.com/tlacover/tlacover/go/internal/model/form"
)

// A scope gives one symbol its meaning: an argument, or the recursion of a definition that is being read.
type scope struct {
	symbol    tree.SymbolID
	argument  *argument
	recursion *recursion
	outer     *scope
	// defined has the definitions without parameters that depend on no scope further in.
	defined map[tree.SymbolID]*definition
}

// An argument is an expression with what held where it was written. It is read only if it is used, since it may be an action.
type argument struct {
	node  tree.NodeID
	in    *scope
	known *facts
	value
}

// A definition keeps its place from one use to the next, and its value for as long as the facts stay the same.
type definition struct {
	own   place
	known *facts
	last  value
}

// A recursion has all that a definition has been given and has returned so far.
type recursion struct {
	arguments []*form.Type
	result    *form.Type
	hasGrown  bool
}

func (s *scope) find(symbol tree.SymbolID) *scope {
	for s != nil && s.symbol != symbol {
		s = s.outer
	}
	return s
}

func (s *scope) with(symbol tree.SymbolID, a *argument) *scope {
	return &scope{symbol: symbol, argument: a, outer: s}
}

func given(t *form.Type) *argument { return &argument{value: placed(value{Type: t})} }

func suspend(nodes []tree.NodeID, in *scope, known *facts) (arguments []*argument) {
	for _, node := range nodes {
		arguments = append(arguments, &argument{node: node, in: in, known: known})
	}
	return arguments
}

func (r *reader) force(a *argument, known *facts) value {
	if a.Type == nil {
		a.value = placed(r.evaluate(a.node, a.in, a.known))
	}
	return value{r.typeOf(a.value, known), a.at}
}

func (r *reader) isOperator(a *argument) bool {
	return a.node != 0 && r.Node(a.node).Kind == tree.Operator
}

// isData tells a value from an operator or an action.
func (r *reader) isData(a *argument) bool {
	if a.node == 0 {
		return true
	}
	n := r.Node(a.node)
	if bound := a.in.find(n.Symbol); n.Symbol != 0 && bound != nil && bound.argument != nil && len(n.Args) == 0 {
		return n.Kind != tree.Operator && r.isData(bound.argument)
	}
	// A primed variable is data, whatever its type.
	return n.Kind != tree.Operator && (n.Level < tree.ActionLevel || r.Builtin(n) == "'" || r.force(a, a.known).Type != r.Of(form.Bool))
}

// follow goes from a symbol through overrides and operators that are arguments, to the one that has a meaning.
func (r *reader) follow(symbol tree.SymbolID, in *scope) (tree.SymbolID, *scope) {
	for r.mayGoOn() {
		switch bound := in.find(symbol); {
		case bound != nil && bound.argument != nil && r.isOperator(bound.argument):
			symbol, in = r.Node(bound.argument.node).Symbol, bound.argument.in
		case bound == nil && symbol > 0 && r.Symbol(symbol).Kind == tree.Replaced:
			symbol = r.Symbol(symbol).Replacement
		default:
			return symbol, in
		}
	}
	return symbol, in
}

// standardName returns the name of an operator that is built in, or whose module only pretends to define it, or "".
func (r *reader) standardName(symbol tree.SymbolID) string {
	if symbol <= 0 {
		return ""
	}
	s := r.Symbol(symbol)
	if s.Kind == tree.Builtin {
		return s.Name
	}
	module, name, _ := strings.Cut(s.Origin, "!")
	if slices.Contains([]string{"Naturals", "Integers", "Sequences", "FiniteSets"}, module) {
		return name
	}
	return ""
}

func (r *reader) instantiate(n *tree.Node, in *scope, known *facts) (tree.NodeID, *scope) {
	for i, a := range suspend(n.Args[:len(n.Names)], in, known) {
		in = in.with(n.Names[i], a)
	}
	return n.Args[len(n.Names)], in
}

// enter reads a definition's body. A recursive one is read until its arguments and its result stop growing.
func (r *reader) enter(symbol tree.SymbolID, arguments []*argument, in *scope, known *facts, read func(tree.NodeID, *scope) value) value {
	s := r.Symbol(symbol)
	bind := func(in *scope, arguments []*argument) *scope {
		for i, a := range arguments[:min(len(arguments), len(s.Params))] {
			in = in.with(s.Params[i], a)
		}
		return in
	}
	if !s.IsRecursive {
		return read(s.Body, bind(in, arguments))
	}
	open := in.find(symbol)
	isFirst := open == nil
	if isFirst {
		open = &scope{symbol: symbol, recursion: &recursion{slices.Repeat([]*form.Type{r.None}, len(arguments)), r.None, true}, outer: in}
	}
	rec := open.recursion
	grow := func(t **form.Type, more *form.Type) {
		grown := r.Join(*t, r.Widen(more))
		*t, rec.hasGrown = grown, rec.hasGrown || grown != *t
	}
	for i, a := range arguments {
		if r.isData(a) {
			grow(&rec.arguments[i], r.force(a, known).Type)
		}
	}
	for isFirst && rec.hasGrown && r.mayGoOn() {
		rec.hasGrown, open.defined = false, nil
		joined := slices.Clone(arguments)
		for i, a := range arguments {
			if r.isData(a) {
				joined[i] = given(rec.arguments[i])
			}
		}
		grow(&rec.result, read(s.Body, bind(open, joined)).Type)
	}
	return value{Type: rec.result}
}

// define returns the value of a definition without parameters, such as m in LET m == CHOOSE x \in S : TRUE.
func (r *reader) define(symbol tree.SymbolID, in *scope, known *facts, evaluate func() value) value {
	home := in
	for home.outer != nil && home.recursion == nil && !slices.Contains(r.Symbol(symbol).Free, home.symbol) {
		home = home.outer
	}
	if home.defined == nil {
		home.defined = map[tree.SymbolID]*definition{}
	}
	d := home.defined[symbol]
	if d == nil {
		d = &definition{own: place{own: r.None}}
		home.defined[symbol] = d
	}
	if d.last.Type == nil || d.known != known {
		d.last, d.known = evaluate(), known
	}
	if d.last.at != nil {
		return d.last
	}
	d.own.own = r.Join(d.own.own, d.last.Type)
	return value{r.Meet(d.last.Type, r.typeAt(&d.own, known)), &d.own}
}

// bind gives the names of a quantifier the elements of their sets.
func (r *reader) bind(binders []tree.Binder, in *scope, known *facts) *scope {
	inner := in
	for _, binder := range binders {
		element := r.Of(form.Unknown)
		if binder.Set != 0 {
			element = r.Element(r.evaluate(binder.Set, in, known).Type)
		}
		inner = r.bindElement(binder, element, inner)
	}
	return inner
}

func (r *reader) bindElement(binder tree.Binder, element *form.Type, in *scope) *scope {
	whole := placed(value{Type: element})
	for i, name := range binder.Names {
		if binder.IsTuple {
			in = in.with(name, &argument{value: r.apply(whole, value{Type: r.number(i + 1)}, nil)})
		} else {
			in = in.with(name, given(element))
		}
	}
	return in
}
