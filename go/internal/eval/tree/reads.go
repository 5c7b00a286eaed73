package tree

import (
	"maps"
	"slices"
)

// FirstRead returns where the spec's steps use a variable without a prime, if they do. UNCHANGED does.
func (t *Tree) FirstRead(variable SymbolID) (Place, bool) {
	r := reader{t, map[definitionUse]reads{}}
	found := r.ofSymbol(t.Next, false)
	if t.Specification != 0 {
		found = r.ofSymbol(t.Specification, true)
	}
	place, isRead := found[variable]
	return place, isRead
}

// FirstReadIn is FirstRead for one definition.
func (t *Tree) FirstReadIn(definition, variable SymbolID) (Place, bool) {
	place, isRead := reader{t, map[definitionUse]reads{}}.ofSymbol(definition, false)[variable]
	return place, isRead
}

// reads has a place for each Name that an expression uses without a prime.
type reads map[SymbolID]Place

func (r reads) add(others reads) {
	for name, place := range others {
		if _, has := r[name]; !has {
			r[name] = place
		}
	}
}

// With isSpecification, only the action within [][A]_v counts.
type definitionUse struct {
	symbol          SymbolID
	isSpecification bool
}

type reader struct {
	*Tree
	known map[definitionUse]reads
}

// ofSymbol returns what a definition's body reads, with its parameters.
func (r reader) ofSymbol(id SymbolID, isSpecification bool) reads {
	use := definitionUse{id, isSpecification}
	if found, isKnown := r.known[use]; isKnown || id == 0 {
		return found
	}
	s := r.definition(id)
	// Within a recursion, every parameter counts as read.
	r.known[use] = reads{}
	for _, parameter := range s.Params {
		r.known[use][parameter] = Place{}
	}
	r.known[use] = r.ofNode(s.Body, isSpecification)
	return r.known[use]
}

func (r reader) definition(id SymbolID) *Symbol {
	s := r.Symbol(id)
	if s.Kind == Replaced {
		return r.Symbol(s.Replacement)
	}
	return s
}

func (r reader) ofNode(id NodeID, isSpecification bool) reads {
	if id == 0 {
		return reads{}
	}
	n := r.Node(id)
	switch builtin := r.Builtin(n); {
	case builtin == "'", isSpecification && (builtin == "$WF" || builtin == "$SF"):
		return reads{}
	case isSpecification && builtin == "$SquareAct":
		return r.ofNode(n.Args[0], false)
	case n.Kind == Instance:
		return r.substitute(r.ofNode(n.Args[len(n.Names)], isSpecification), n.Names, n.Args)
	case n.Symbol > 0 && r.definition(n.Symbol).Kind == Definition && !r.definition(n.Symbol).Java:
		return r.substitute(r.ofSymbol(n.Symbol, isSpecification), r.definition(n.Symbol).Params, n.Args)
	}
	found := reads{}
	if n.Symbol > 0 && r.Symbol(n.Symbol).Kind == Name && !isSpecification {
		found[n.Symbol] = n.Place
	}
	for _, arg := range n.Args {
		found.add(r.ofNode(arg, isSpecification))
	}
	for _, binder := range n.Binders {
		found.add(r.ofNode(binder.Set, isSpecification))
	}
	return found
}

// substitute gives each name that a body reads for what its argument reads. An operator that is passed on has no arguments.
func (r reader) substitute(body reads, names []SymbolID, args []NodeID) reads {
	found := maps.Clone(body)
	maps.DeleteFunc(found, func(name SymbolID, _ Place) bool { return slices.Contains(names, name) })
	for i, name := range names[:min(len(names), len(args))] {
		if place, isRead := body[name]; isRead {
			ofArgument := r.ofNode(args[i], false)
			for inner := range ofArgument {
				if place.Line > 0 {
					ofArgument[inner] = place
				}
			}
			found.add(ofArgument)
		}
	}
	return found
}
