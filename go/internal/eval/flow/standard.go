package flow

import (
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/internal/model/form"
)

// These operators have results of one kind, whatever their arguments.
var (
	booleanOperators = strings.Fields(`= /= < > \leq \geq \in \notin \subseteq \lnot \land \lor => \equiv $ConjList $DisjList
		$BoundedExists $BoundedForall $UnboundedExists $UnboundedForall ENABLED UNCHANGED $SquareAct $AngleAct \cdot IsFiniteSet`)
	integerOperators = strings.Fields(`+ - * \div % ^ Len Cardinality`)
)

// standard applies an operator that is built in, or of Naturals, Integers, Sequences or FiniteSets.
func (r *reader) standard(name string, arguments []*argument, known *facts) value {
	switch {
	case name == "TRUE" || name == "FALSE":
		return value{Type: r.Literal(form.Bool, name)}
	case slices.Contains(booleanOperators, name):
		return value{Type: r.Of(form.Bool)}
	case slices.Contains(integerOperators, name):
		return value{Type: r.Of(form.Int)}
	case name == "Head":
		return r.apply(r.force(arguments[0], known), value{Type: r.number(1)}, known)
	case name == "SelectSeq":
		element := given(r.items(r.force(arguments[0], known).Type))
		test := arguments[1]
		after := r.assumeCall(r.Node(test.node).Symbol, []*argument{element}, test.in, known, holding)
		return value{Type: r.Of(form.Sequence, r.typeOf(element.value, after))}
	case strings.HasPrefix(name, "$Unbounded"):
		return value{Type: r.Of(form.Unknown)}
	}
	args := make([]*form.Type, len(arguments))
	for i, a := range arguments {
		args[i] = r.force(a, known).Type
	}
	return value{Type: r.strict(name, args)}
}

func (r *reader) items(sequence *form.Type) *form.Type { return r.Apply(sequence, r.Of(form.Int)) }

func (r *reader) strict(name string, args []*form.Type) *form.Type {
	switch name {
	case "-.":
		if args[0].IsLiteral() && args[0].Forms[0].Text > "0" {
			return r.Literal(form.Int, "-"+args[0].Forms[0].Text)
		}
		return r.Of(form.Int)
	case "$Tuple":
		return r.Of(form.Tuple, args...)
	case "Append":
		return r.Of(form.Sequence, r.Join(r.items(args[0]), args[1]))
	case "Tail", "SubSeq":
		return r.sequence(args[0])
	case `\o`:
		return r.sequence(r.Join(args...))
	case "DOMAIN":
		return r.Domain(args[0])
	case `\union`:
		return r.Cup(args[0], args[1])
	case "$SetEnumerate":
		if !slices.ContainsFunc(args, func(t *form.Type) bool { return !t.IsLiteral() }) {
			return r.SetOf(r.Join(args...), form.Exact)
		}
	case "..":
		extents := map[*form.Type]form.Extent{r.number(0): form.FromZero, r.number(1): form.FromOne}
		return r.SetOf(r.Of(form.Int), extents[args[0]])
	}
	if element := r.element(name, args); element != nil {
		return r.SetOf(element, form.Some)
	}
	return r.Of(form.Unknown)
}

// sequence is for the operators that cut or join sequences, which TLC also applies to strings.
func (r *reader) sequence(t *form.Type) *form.Type {
	return r.Each(t, func(f form.Form) *form.Type {
		switch {
		case f.Kind == form.String:
			return r.Of(form.String)
		case f.Kind < form.Tuple || f.Kind == form.Record:
			return r.None
		}
		return r.Of(form.Sequence, r.items(r.Union(f)))
	})
}

// element returns nil unless the operator makes a set.
func (r *reader) element(name string, args []*form.Type) *form.Type {
	switch name {
	case "BOOLEAN":
		return r.Of(form.Bool)
	case "STRING":
		return r.Of(form.String)
	case "Nat", "Int":
		return r.Of(form.Int)
	case "$SetEnumerate":
		return r.Join(args...)
	case `\intersect`:
		return r.Meet(r.Element(args[0]), r.Element(args[1]))
	case `\`:
		return r.Outside(r.Element(args[0]), args[1])
	case "SUBSET":
		return r.SetOf(r.Element(args[0]), form.Some)
	case "UNION":
		return r.Element(r.Element(args[0]))
	case "Seq":
		return r.Of(form.Sequence, r.Element(args[0]))
	case "$SetOfFcns":
		return r.Function(args[0], func(*form.Type) *form.Type { return r.Element(args[1]) })
	case "$CartesianProd":
		for i, set := range args {
			args[i] = r.Element(set)
		}
		return r.Of(form.Tuple, args...)
	}
	return nil
}
