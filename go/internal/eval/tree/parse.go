package tree

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
)

// Parse reads a tree. In one that it returns, every number is in range, and no expression is a part of itself.
func Parse(text []byte) (*Tree, error) {
	t := &Tree{}
	err := json.Unmarshal(text, t)
	if t.Version > Version {
		return nil, fmt.Errorf("the spec's tree has version %d, and this tlacover reads up to %d; upgrade tlacover", t.Version, Version)
	}
	if err == nil {
		err = t.check()
	}
	if err != nil {
		return nil, fmt.Errorf("the spec's tree is damaged (%w); make the cover again", err)
	}
	t.findClauses()
	t.findFreeNames()
	t.findRecursion()
	t.findVariables()
	return t, nil
}

func (t *Tree) check() error {
	clauses := []SymbolID{t.Init, t.Next, t.Specification, t.View}
	for _, mark := range slices.Concat(t.Internal, t.Environment) {
		clauses = append(clauses, mark.Symbol)
	}
	clauses = slices.DeleteFunc(clauses, func(id SymbolID) bool { return id == 0 })
	if !t.areSymbols(clauses, t.Observed, t.Reached, t.Constants, t.Invariants, t.Properties, t.Constraints, t.ActionConstraints) ||
		!t.areNames(t.Variables) || !areBelow(len(t.Nodes)+1, t.Assumptions...) {
		return errors.New("a clause is out of range")
	}
	for _, action := range t.Actions {
		if action.Symbol != 0 && !t.areSymbols([]SymbolID{action.Symbol}) || !t.areNames(action.Picks) {
			return fmt.Errorf("the action %q is out of range", action.Name)
		}
	}
	for i := range t.Symbols {
		if !t.isSound(&t.Symbols[i]) {
			return fmt.Errorf("symbol %d is malformed", i+1)
		}
	}
	for i := range t.Nodes {
		if !t.isWellFormed(&t.Nodes[i], i+1) {
			return fmt.Errorf("expression %d is malformed", i+1)
		}
	}
	return nil
}

func (t *Tree) isSound(s *Symbol) bool {
	switch s.Kind {
	case Builtin, Name:
		return s.Body == 0 && s.Replacement == 0
	case Definition, Value:
		return areBelow(len(t.Nodes)+1, s.Body) && t.areNames(s.Params) && s.Replacement == 0
	case Replaced:
		return t.areSymbols([]SymbolID{s.Replacement}) && s.Body == 0
	}
	return false
}

func (t *Tree) isWellFormed(n *Node, id int) bool {
	for _, binder := range n.Binders {
		if len(binder.Names) == 0 || !t.areNames(binder.Names) || binder.Set != 0 && !areBelow(id, binder.Set) {
			return false
		}
	}
	if !t.areSymbols(n.RaisedBy, n.Names) {
		return false
	}
	args := n.Args
	switch n.Kind {
	case Apply, Operator:
		if !t.areSymbols([]SymbolID{n.Symbol}) {
			return false
		}
		// OTHER has no condition.
		if t.Builtin(n) == "$Pair" && len(args) > 0 && args[0] == 0 {
			args = args[1:]
		}
		return areBelow(id, args...) && t.hasShape(n)
	case Instance:
		return len(args) == len(n.Names)+1 && areBelow(id, args...) && n.Symbol == 0
	case Number, Boolean, String, Model, Set, Old, Other:
		return areBelow(id, args...) && n.Symbol == 0
	}
	return false
}

// arities are those of the built-in operators whose number of arguments is fixed. Those that bind names have one.
var arities = map[string]int{
	"'": 1, "\\lnot": 1, "SUBSET": 1, "UNION": 1, "DOMAIN": 1, "[]": 1, "ENABLED": 1, "UNCHANGED": 1, "$Nop": 1,
	"=": 2, "/=": 2, "\\land": 2, "\\lor": 2, "=>": 2, "\\equiv": 2, "\\cdot": 2, "\\in": 2, "\\notin": 2, "\\subseteq": 2,
	"\\": 2, "\\union": 2, "\\intersect": 2, "$FcnApply": 2, "$RcdSelect": 2, "$SetOfFcns": 2, "$Pair": 2,
	"$SquareAct": 2, "$AngleAct": 2, "$IfThenElse": 3,
}

// Arity returns the number of arguments of a built-in operator that can itself be an argument.
func Arity(builtin string) (int, bool) {
	arity, isFixed := arities[builtin]
	return arity, isFixed && builtin[0] != '$'
}

func (t *Tree) hasShape(n *Node) bool {
	arePairs := func(args []NodeID, mayLackFirst bool) bool {
		return !slices.ContainsFunc(args, func(id NodeID) bool {
			return t.Builtin(t.Node(id)) != "$Pair" || t.Node(id).Args[0] == 0 && !mayLackFirst
		})
	}
	areBounded := func(binders []Binder) bool {
		return len(n.Args) == 1 && len(binders) > 0 && !slices.ContainsFunc(binders, func(b Binder) bool { return b.Set == 0 })
	}
	switch name := t.Builtin(n); name {
	case "$BoundedChoose", "$BoundedExists", "$BoundedForall", "$SetOfAll", "$SubsetOf", "$FcnConstructor", "$NonRecursiveFcnSpec":
		return areBounded(n.Binders)
	case "$RecursiveFcnSpec":
		return len(n.Binders) > 1 && areBounded(n.Binders[1:])
	case "$Case", "$RcdConstructor", "$SetOfRcds":
		return arePairs(n.Args, name == "$Case")
	case "$Except":
		return len(n.Args) > 1 && arePairs(n.Args[1:], false) && !slices.ContainsFunc(n.Args[1:], func(id NodeID) bool {
			path := t.Node(t.Node(id).Args[0])
			return t.Builtin(path) != "$Seq" || len(path.Args) == 0
		})
	default:
		arity, isFixed := arities[name]
		return !isFixed || len(n.Args) == arity
	}
}

func areBelow(limit int, ids ...NodeID) bool {
	return !slices.ContainsFunc(ids, func(id NodeID) bool { return id < 1 || int(id) >= limit })
}

func (t *Tree) areSymbols(lists ...[]SymbolID) bool {
	return !slices.ContainsFunc(slices.Concat(lists...), func(id SymbolID) bool { return id < 1 || int(id) > len(t.Symbols) })
}

func (t *Tree) areNames(ids []SymbolID) bool {
	return t.areSymbols(ids) && !slices.ContainsFunc(ids, func(id SymbolID) bool { return t.Symbol(id).Kind != Name })
}
