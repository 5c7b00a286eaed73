package tree

import "slices"

// findClauses ties each @ to the clause of EXCEPT that it is written in. An @ in a LET is reached only through a use
// of that definition, which may lie in a clause further in. Such a clause starts after the @.
func (t *Tree) findClauses() {
	isRead := make([]bool, len(t.Nodes)+1)
	var read func(id NodeID, clauses []NodeID)
	read = func(id NodeID, clauses []NodeID) {
		if id == 0 || isRead[id] {
			return
		}
		isRead[id] = true
		n := t.Node(id)
		if n.Symbol != 0 {
			read(t.Symbol(n.Symbol).Body, clauses)
		}
		for _, clause := range clauses {
			if n.Kind == Old && !n.Place.isBefore(t.Node(clause).Place) {
				n.Symbol = At(clause)
			}
		}
		for _, binder := range n.Binders {
			read(binder.Set, clauses)
		}
		for i, arg := range n.Args {
			if i > 0 && t.Builtin(n) == "$Except" {
				read(t.Node(arg).Args[0], clauses)
				read(t.Node(arg).Args[1], append(clauses, arg))
			} else {
				read(arg, clauses)
			}
		}
	}
	// A LET's definitions have higher numbers than the one around them.
	for _, id := range t.Assumptions {
		read(id, nil)
	}
	for _, s := range t.Symbols {
		read(s.Body, nil)
	}
}

func (p Place) isBefore(other Place) bool {
	return p.Line < other.Line || p.Line == other.Line && p.Column < other.Column
}

// findFreeNames repeats until nothing is added, since definitions may use one another.
// A constant that the config sets is free too, as an instance of its module can substitute for it.
func (t *Tree) findFreeNames() {
	ofNode := make([][]SymbolID, len(t.Nodes)+1)
	isBody := make([]bool, len(t.Nodes)+1)
	for _, s := range t.Symbols {
		isBody[s.Body] = true
	}
	for isGrowing := true; isGrowing; {
		isGrowing = false
		// Bodies come after those that use them, so the later ones go first.
		for end := len(t.Nodes); end > 0; {
			start := end - 1
			for start > 0 && !isBody[start] {
				start--
			}
			for id := start + 1; id <= end; id++ {
				free := t.freeIn(t.Node(NodeID(id)), ofNode)
				isGrowing = isGrowing || len(free) > len(ofNode[id])
				ofNode[id] = free
			}
			end = start
		}
	}
	for i := range t.Symbols {
		t.Symbols[i].Free = t.freeOf(SymbolID(i+1), ofNode)
	}
}

func (t *Tree) freeOf(id SymbolID, ofNode [][]SymbolID) []SymbolID {
	switch s := t.Symbol(id); s.Kind {
	case Definition:
		return without(ofNode[s.Body], s.Params)
	case Replaced:
		replacement := t.Symbol(s.Replacement)
		return append(without(ofNode[replacement.Body], replacement.Params), id)
	case Name, Value:
		return []SymbolID{id}
	}
	return nil
}

func (t *Tree) freeIn(n *Node, ofNode [][]SymbolID) (free []SymbolID) {
	for i, arg := range n.Args {
		switch {
		case n.Kind == Instance && i == len(n.Names):
			free = append(free, without(ofNode[arg], n.Names)...)
		case t.Builtin(n) == "$Except" && i > 0:
			pair := t.Node(arg).Args
			free = slices.Concat(free, ofNode[pair[0]], without(ofNode[pair[1]], []SymbolID{At(arg)}))
		default:
			free = append(free, ofNode[arg]...)
		}
	}
	for _, binder := range n.Binders {
		free = append(free, ofNode[binder.Set]...)
	}
	for _, binder := range n.Binders {
		free = without(free, binder.Names)
	}
	if n.Symbol > 0 {
		free = append(free, t.freeOf(n.Symbol, ofNode)...)
	} else if n.Symbol < 0 {
		free = append(free, n.Symbol)
	}
	slices.Sort(free)
	return slices.Compact(free)
}

func without(all, removed []SymbolID) []SymbolID {
	return slices.DeleteFunc(slices.Clone(all), func(id SymbolID) bool { return slices.Contains(removed, id) })
}

// findRecursion marks a definition on each cycle, whether RECURSIVE or an override closes it.
func (t *Tree) findRecursion() {
	const entered, left = 1, 2
	ofSymbol, isRead := make([]byte, len(t.Symbols)+1), make([]bool, len(t.Nodes)+1)
	var enter func(SymbolID)
	var read func(NodeID)
	enter = func(id SymbolID) {
		if id <= 0 || ofSymbol[id] == left {
			return
		}
		s := t.Symbol(id)
		if ofSymbol[id] == entered {
			s.IsRecursive = true
			if s.Kind == Replaced {
				t.Symbol(s.Replacement).IsRecursive = true
			}
			return
		}
		ofSymbol[id] = entered
		enter(s.Replacement)
		read(s.Body)
		ofSymbol[id] = left
	}
	// An instance shares its body with the module's own definition, so a body may be read again while it is open.
	read = func(id NodeID) {
		if id == 0 || isRead[id] {
			return
		}
		n := t.Node(id)
		enter(n.Symbol)
		for _, arg := range n.Args {
			read(arg)
		}
		for _, binder := range n.Binders {
			read(binder.Set)
		}
		isRead[id] = true
	}
	for id := range t.Symbols {
		enter(SymbolID(id + 1))
	}
}

func (t *Tree) findVariables() {
	for _, n := range t.Nodes {
		if n.Kind == Apply && n.Level == StateLevel && len(n.Args) == 0 && t.Symbol(n.Symbol).Kind == Name {
			t.Symbol(n.Symbol).IsVariable = true
		}
	}
}
