package flow

import (
	"slices"
	"strconv"
	"strings"

	"github.com/tlacover/tlacover/go/internal/eval/tree"
	"github.com/tlacover/tlacover/go/internal/model/form"
)

func (r *reader) number(n int) *form.Type { return r.Literal(form.Int, strconv.Itoa(n)) }

func (r *reader) evaluate(id tree.NodeID, in *scope, known *facts) value {
	if !r.mayGoOn() {
		return value{Type: r.None}
	}
	switch n := r.Node(id); n.Kind {
	case tree.Number:
		return value{Type: r.number(int(n.Number))}
	case tree.Boolean:
		return value{Type: r.Of(form.Bool)}
	case tree.String:
		return value{Type: r.Literal(form.String, n.Text)}
	case tree.Model:
		if domain, isMember := r.domainOf[n.Text]; isMember {
			return value{Type: r.Union(form.Form{Kind: form.Model, Text: domain})}
		}
		return value{Type: r.Literal(form.Model, n.Text)}
	case tree.Set:
		return value{Type: r.configuredSet(n)}
	case tree.Instance:
		body, inner := r.instantiate(n, in, known)
		return r.evaluate(body, inner, known)
	case tree.Apply, tree.Old:
		if v, isForm := r.evaluateForm(n, in, known); isForm {
			return v
		}
		if n.Symbol != 0 {
			return r.call(n.Symbol, suspend(n.Args, in, known), in, known)
		}
	}
	return value{Type: r.Of(form.Unknown)}
}

// configuredSet keeps no literal, so that other bounds give the same types.
func (r *reader) configuredSet(n *tree.Node) *form.Type {
	members := form.Form{Kind: form.Set, Extent: form.Exact, Parts: []*form.Type{r.None}}
	for _, member := range n.Args {
		members.Parts[0] = r.Join(members.Parts[0], r.evaluate(member, r.top, nil).Type)
	}
	if len(n.Args) == 0 {
		return r.SetOf(r.Of(form.Unknown), form.Some)
	}
	return r.SetOf(r.Each(members.Parts[0], func(f form.Form) *form.Type {
		if f.Kind == form.Int || f.Kind == form.String {
			return r.Of(f.Kind)
		}
		return r.Union(f)
	}), members.Interval())
}

func (r *reader) call(symbol tree.SymbolID, arguments []*argument, in *scope, known *facts) value {
	symbol, in = r.follow(symbol, in)
	if bound := in.find(symbol); bound != nil && bound.argument != nil {
		return r.force(bound.argument, known)
	}
	if name := r.standardName(symbol); name != "" {
		return r.standard(name, arguments, known)
	}
	if i := slices.Index(r.Variables, symbol); i >= 0 {
		return value{r.typeAt(r.current[i], known), r.current[i]}
	}
	if symbol < 0 || r.Symbol(symbol).Body == 0 {
		return value{Type: r.Of(form.Unknown)}
	}
	s := r.Symbol(symbol)
	read := func() value {
		return r.enter(symbol, arguments, in, known, func(body tree.NodeID, inner *scope) value { return r.evaluate(body, inner, known) })
	}
	switch {
	case s.Kind == tree.Value:
		return r.constant(s)
	case s.Origin == foldBag:
		return value{Type: r.foldBag(arguments[0], arguments[1], arguments[2], known)}
	case s.Java && r.Builtin(r.Node(s.Body)) == "TRUE":
		// Such a body only holds the place of what Java does.
		return value{Type: r.Of(form.Unknown)}
	case len(arguments) == 0 && !s.IsRecursive:
		return r.define(symbol, in, known, read)
	}
	return read()
}

// constant takes the type of a set that the config leaves empty from an ASSUME, which the plugin has read.
func (r *reader) constant(s *tree.Symbol) value {
	if body := r.Node(s.Body); body.Kind == tree.Set && len(body.Args) == 0 {
		for _, constant := range r.declared.GetConstants() {
			if constant.GetName() == s.Name {
				return value{Type: r.ofShape(constant.GetShape())}
			}
		}
	}
	return r.evaluate(s.Body, r.top, nil)
}

// foldBag gives its operator one element at a time, as TLC's override does. The module's own definition gives it results too.
const foldBag = "TlacoverBagsExt!FoldBag"

// standIn returns the origin of the stand-in that a node applies, or "".
func (r *reader) standIn(id tree.NodeID) string {
	if n := r.Node(id); n.Kind == tree.Apply && strings.HasPrefix(r.Symbol(n.Symbol).Name, "TlacoverStandIn!") {
		return r.Symbol(n.Symbol).Origin
	}
	return ""
}

func (r *reader) foldBag(op, base, bag *argument, known *facts) *form.Type {
	result, element := r.force(base, known).Type, r.Element(r.Domain(r.force(bag, known).Type))
	for earlier := r.None; result != earlier && r.mayGoOn(); {
		earlier = result
		result = r.Join(result, r.Widen(r.call(r.Node(op.node).Symbol, []*argument{given(result), given(element)}, op.in, known).Type))
	}
	return result
}

// evaluateForm is for the built-in operators that bind names, or do not just take the values of their arguments.
func (r *reader) evaluateForm(n *tree.Node, in *scope, known *facts) (v value, isForm bool) {
	t := r.None
	switch name := r.Builtin(n); name {
	case "'":
		// What the guards have said is of the current state.
		v = r.evaluate(n.Args[0], in, nil)
		if v.at != nil && v.at.variable > 0 {
			next := r.primed[v.at.variable-1]
			return value{r.typeAt(next, known), next}, true
		}
		t = v.Type
	case "$Nop":
		return r.evaluate(n.Args[0], in, known), true
	case "$FcnApply", "$RcdSelect":
		return r.apply(r.evaluate(n.Args[0], in, known), r.evaluate(n.Args[1], in, known), known), true
	case "$IfThenElse", "$Case":
		r.eachArm(n, in, known, func(arm tree.NodeID, there *facts) {
			if !there.contradict(known) {
				t = r.Join(t, r.evaluate(arm, in, there).Type)
			}
		})
	case "$RcdConstructor", "$SetOfRcds":
		t = r.record(n, in, known)
	case "$Except":
		t = r.except(n, in, known)
	case "$BoundedChoose", "$SubsetOf":
		inner := r.bind(n.Binders, in, known)
		chosen := inner.argument.value
		if n.Binders[0].IsTuple {
			chosen.at = chosen.at.parent
		}
		if t = r.typeOf(chosen, r.assume(n.Args[0], inner, known, holding)); name == "$SubsetOf" {
			t = r.SetOf(t, form.Some)
		}
	case "$SetOfAll":
		t = r.SetOf(r.evaluate(n.Args[0], r.bind(n.Binders, in, known), known).Type, form.Some)
	case "$FcnConstructor", "$NonRecursiveFcnSpec":
		t = r.function(n.Binders, n.Args[0], in, known)
	case "$RecursiveFcnSpec":
		for earlier := (*form.Type)(nil); t != earlier && r.mayGoOn(); {
			earlier = t
			t = r.Join(t, r.Widen(r.function(n.Binders[1:], n.Args[0], in.with(n.Binders[0].Names[0], given(t)), known)))
		}
	default:
		return value{}, false
	}
	return value{Type: t}, true
}

func (r *reader) record(n *tree.Node, in *scope, known *facts) *form.Type {
	isSet := r.Builtin(n) == "$SetOfRcds"
	var fields []string
	var parts []*form.Type
	for _, id := range n.Args {
		pair := r.Node(id).Args
		part := r.evaluate(pair[1], in, known).Type
		if isSet {
			part = r.Element(part)
		}
		fields, parts = append(fields, r.Node(pair[0]).Text), append(parts, part)
	}
	if isSet {
		return r.SetOf(r.Record(fields, parts), form.Some)
	}
	return r.Record(fields, parts)
}

func (r *reader) except(n *tree.Node, in *scope, known *facts) *form.Type {
	function := r.evaluate(n.Args[0], in, known)
	result := function.Type
	for _, clause := range n.Args[1:] {
		pair := r.Node(clause).Args
		var keys []*form.Type
		// A guard on f[i] speaks of the @ in the first clause.
		old := function
		for _, id := range r.Node(pair[0]).Args {
			key := r.evaluate(id, in, known)
			keys, old = append(keys, key.Type), r.apply(old, key, known)
		}
		changed := r.evaluate(pair[1], in.with(tree.At(clause), &argument{value: placed(old)}), known).Type
		result = r.update(result, keys, changed)
		function = value{Type: result}
	}
	return result
}

func (r *reader) update(function *form.Type, keys []*form.Type, changed *form.Type) *form.Type {
	if len(keys) == 0 {
		return changed
	}
	return r.Update(function, keys[0], func(old *form.Type) *form.Type { return r.update(old, keys[1:], changed) })
}

func (r *reader) function(binders []tree.Binder, body tree.NodeID, in *scope, known *facts) *form.Type {
	if len(binders) == 1 && (binders[0].IsTuple || len(binders[0].Names) == 1) {
		return r.Function(r.evaluate(binders[0].Set, in, known).Type, func(key *form.Type) *form.Type {
			return r.evaluate(body, r.bindElement(binders[0], key, in), known).Type
		})
	}
	var keys []*form.Type
	for _, binder := range binders {
		count := len(binder.Names)
		if binder.IsTuple {
			count = 1
		}
		keys = append(keys, slices.Repeat([]*form.Type{r.Element(r.evaluate(binder.Set, in, known).Type)}, count)...)
	}
	return r.Of(form.Map, r.Of(form.Tuple, keys...), r.evaluate(body, r.bind(binders, in, known), known).Type)
}
