package flow

import (
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/tree"
	"github.com/tlacover/tlacover/go/internal/model/form"
)

// A mode says what is assumed of a formula.
type mode int

const (
	// taking is holding, in a part of Init or Next that may assign to variables.
	taking mode = iota
	holding
	failing
)

func (m mode) negated() mode {
	if m == failing {
		return holding
	}
	return failing
}

// assume returns the facts that hold after a formula.
func (r *reader) assume(id tree.NodeID, in *scope, known *facts, m mode) *facts {
	if !r.mayGoOn() {
		return known
	}
	n := r.Node(id)
	switch {
	case n.Kind == tree.Instance:
		body, inner := r.instantiate(n, in, known)
		return r.assume(body, inner, known, m)
	case n.Kind != tree.Apply:
		return known
	case r.Builtin(n) == "":
		return r.assumeCall(n.Symbol, suspend(n.Args, in, known), in, known, m)
	}
	switch name := r.Builtin(n); name {
	case "$ConjList", `\land`, "$DisjList", `\lor`:
		if isConjunction := name == "$ConjList" || name == `\land`; isConjunction != (m == failing) {
			for _, part := range n.Args {
				known = r.assume(part, in, known, m)
			}
			return known
		}
		var branches []*facts
		for _, part := range n.Args {
			branches = append(branches, r.assume(part, in, known, m))
		}
		return r.either(known, branches...)
	case `\lnot`:
		return r.assume(n.Args[0], in, known, m.negated())
	case "=>":
		then := r.assume(n.Args[1], in, r.assume(n.Args[0], in, known, holding), m)
		if m == failing {
			return then
		}
		return r.either(known, r.assume(n.Args[0], in, known, failing), then)
	case "$IfThenElse", "$Case":
		var branches []*facts
		r.eachArm(n, in, known, func(arm tree.NodeID, there *facts) { branches = append(branches, r.assume(arm, in, there, m)) })
		return r.either(known, branches...)
	case "$BoundedExists", "$UnboundedExists":
		if m != failing {
			return r.assumeExists(n, in, known, m)
		}
	case "$Nop":
		return r.assume(n.Args[0], in, known, m)
	case "=", "/=", `\in`, `\notin`, `\subseteq`:
		if name == "/=" || name == `\notin` {
			m = m.negated()
		}
		return r.relate(name, n.Args, in, known, m)
	case "TRUE", "FALSE":
		if (name == "TRUE") == (m == failing) {
			return r.either(known)
		}
	case "$RcdSelect":
		return r.assumeFlag(r.evaluate(id, in, known), known, m)
	}
	if m == taking {
		r.takeParts(n, in, known)
	}
	return known
}

// takeParts is for the operators whose parts may assign, though nothing is sure to hold after them.
func (r *reader) takeParts(n *tree.Node, in *scope, known *facts) {
	switch r.Builtin(n) {
	case "[]":
		wasInitial := r.isInitial
		r.isInitial = false
		r.assume(n.Args[0], in, nil, taking)
		r.isInitial = wasInitial
	case "$SquareAct", "$AngleAct", "$FcnApply":
		r.assume(n.Args[0], in, known, taking)
	case `\cdot`:
		r.assume(n.Args[0], in, known, taking)
		r.assume(n.Args[1], in, nil, taking)
	case "$BoundedForall", "$FcnConstructor", "$NonRecursiveFcnSpec", "$RecursiveFcnSpec":
		r.assume(n.Args[0], r.bind(n.Binders, in, known), known, taking)
	}
}

// eachArm visits the arms of an IF or a CASE, with what holds in each.
func (r *reader) eachArm(n *tree.Node, in *scope, known *facts, visit func(tree.NodeID, *facts)) {
	if r.Builtin(n) == "$IfThenElse" {
		// A Community Module's operator has a stand-in, and then its own definition. That tells more, unless TLC does not follow it.
		switch r.standIn(n.Args[1]) {
		case "":
			visit(n.Args[1], r.assume(n.Args[0], in, known, holding))
			visit(n.Args[2], r.assume(n.Args[0], in, known, failing))
		case foldBag:
			visit(n.Args[1], known)
		default:
			visit(n.Args[2], known)
		}
		return
	}
	otherwise := known
	for _, pair := range n.Args {
		if arm := r.Node(pair).Args; arm[0] == 0 {
			visit(arm[1], otherwise)
		} else {
			visit(arm[1], r.assume(arm[0], in, known, holding))
			otherwise = r.assume(arm[0], in, otherwise, failing)
		}
	}
}

func (r *reader) assumeExists(n *tree.Node, in *scope, known *facts, m mode) *facts {
	inner := r.bind(n.Binders, in, known)
	after := r.assume(n.Args[0], inner, known, m)
	for _, action := range r.inside {
		for i, pick := range r.Actions[action].Picks {
			isBound := func(b tree.Binder) bool { return slices.Contains(b.Names, pick) }
			if m == taking && slices.ContainsFunc(n.Binders, isBound) {
				r.note(&r.actions[action].picks[i], inner.find(pick).argument.value, known, after)
			}
		}
	}
	return after
}

func (r *reader) assumeCall(written tree.SymbolID, arguments []*argument, in *scope, known *facts, m mode) *facts {
	symbol, in := r.follow(written, in)
	if bound := in.find(symbol); bound != nil && bound.argument != nil {
		if bound.argument.node == 0 {
			return r.assumeFlag(r.force(bound.argument, known), known, m)
		}
		return r.assume(bound.argument.node, bound.argument.in, known, m)
	}
	if r.standardName(symbol) != "" || r.Symbol(symbol).Kind != tree.Definition {
		return known
	}
	action := slices.IndexFunc(r.Actions, func(a tree.Action) bool { return a.Symbol == written || a.Symbol == symbol })
	isAction := action >= 0 && m == taking && !r.isInitial
	if isAction {
		r.inside = append(r.inside, action)
	}
	after := known
	r.enter(symbol, arguments, in, known, func(body tree.NodeID, inner *scope) value {
		after = r.assume(body, inner, known, m)
		return value{Type: r.None}
	})
	if !isAction {
		return after
	}
	r.inside = r.inside[:len(r.inside)-1]
	noted := &r.actions[action].arguments
	for i, a := range slices.DeleteFunc(slices.Clone(arguments), func(a *argument) bool { return !r.isData(a) }) {
		if i == len(*noted) {
			*noted = append(*noted, parameter{r.None, r.None})
		}
		r.note(&(*noted)[i], r.force(a, known), known, after)
	}
	return after
}

// relate is for =, \in and \subseteq. Their negations come with the mode negated.
func (r *reader) relate(name string, sides []tree.NodeID, in *scope, known *facts, m mode) *facts {
	left, right := r.evaluate(sides[0], in, known), r.evaluate(sides[1], in, known)
	isEquation := name == "=" || name == "/="
	allowed := right.Type
	if name == `\subseteq` {
		allowed = r.SetOf(r.Element(allowed), form.Some)
	} else if !isEquation {
		allowed = r.Element(allowed)
	}
	switch {
	case m == taking && r.isUnassigned(left.at, known):
		r.assign(left.at.variable-1, allowed)
		return &facts{left.at, allowed, known}
	case isEquation && m == failing:
		return r.narrow(right.at, r.Without(right.Type, left.Type), r.narrow(left.at, r.Without(left.Type, right.Type), known))
	case isEquation:
		return r.narrow(right.at, r.Meet(right.Type, left.Type), r.narrow(left.at, r.Meet(left.Type, allowed), known))
	case name == `\subseteq`:
		return known
	}
	if domain := r.Node(sides[1]); r.Builtin(domain) == "DOMAIN" && left.IsLiteral() {
		return r.assumeField(r.evaluate(domain.Args[0], in, known), left, known, m)
	}
	if m == failing {
		return r.narrow(left.at, r.Outside(left.Type, right.Type), known)
	}
	return r.narrow(left.at, r.Meet(left.Type, allowed), known)
}

// assumeFlag is for a formula that is a Boolean value, such as m.success.
func (r *reader) assumeFlag(flag value, known *facts, m mode) *facts {
	text := "TRUE"
	if m == failing {
		text = "FALSE"
	}
	return r.narrow(flag.at, r.Meet(flag.Type, r.Literal(form.Bool, text)), known)
}

// assumeField is for "name" \in DOMAIN record.
func (r *reader) assumeField(record, name value, known *facts, m mode) *facts {
	kept := r.Each(record.Type, func(f form.Form) *form.Type {
		hasField := slices.Contains(f.Fields, name.Forms[0].Text)
		isSure := f.Kind == form.Record || f.Kind == form.Tuple && len(f.Parts) == 0
		if isSure && hasField == (m == failing) {
			return r.None
		}
		return r.Union(f)
	})
	if kept == r.None {
		return r.either(known)
	}
	return r.narrow(record.at, kept, known)
}

func (r *reader) isUnassigned(p *place, known *facts) bool {
	targets := r.primed
	if r.isInitial {
		targets = r.current
	}
	return p != nil && p.variable > 0 && p == targets[p.variable-1] && known.about(p, nil) == nil
}
