package machine

// readExists binds the remaining groups of an \E. The term's scope has the others.
func (m *Machine) readExists(r reading, groups []group, t term) *act {
	if len(groups) == 0 {
		return m.withPicks(r, t, m.read(r, m.arg(t, 0)))
	}
	with := func(value *node) *act {
		return m.readExists(r, groups[1:], term{t.Node, m.bind(t.scope, groups[0], value)})
	}
	set := m.asRead(r, m.domainOf(groups[:1]))
	var parts []*act
	if !m.IsPrecise && m.unrolled(set, maxCopiesOfAction, func(element *node) { parts = append(parts, with(element)) }) {
		return joined(actAny, parts...)
	}
	c := m.cellFor(groups[0])
	return m.exists(c, set, with(c.reference))
}

func (m *Machine) exists(c *cell, set *node, body *act) *act {
	return &act{kind: actExists, cell: c, node: m.binding(opExists, c, set, set), parts: []*act{body}, isLabelling: body.isLabelling, isNaming: body.isNaming}
}

// withPicks adds the names that an \E binds to the label as picks, unless its body goes on to another action.
func (m *Machine) withPicks(r reading, t term, body *act) *act {
	if r.within == nil || body.isNaming || !m.hasPrime(m.arg(t, 0)) {
		return body
	}
	if body.kind == actAny {
		parts := make([]*act, len(body.parts))
		for i, part := range body.parts {
			parts[i] = m.withPicks(r, t, part)
		}
		return joined(actAny, parts...)
	}
	a := &act{kind: actPick, parts: []*act{body}, within: r.within, isLabelling: true, at: body.at}
	for _, binder := range t.Binders {
		for _, name := range binder.Names {
			if meant := t.scope.find(name); meant != nil {
				a.picks = append(a.picks, pickedName{name, m.force(meant)})
			}
		}
	}
	return a
}

func (m *Machine) readForAll(r reading, t term) *act {
	groups := m.groups(t)
	// TLC varies the first name fastest, and the order shows in a pick that is repeated.
	reversed := make([]group, len(groups))
	for i, g := range groups {
		reversed[len(groups)-1-i] = g
	}
	set := m.asRead(r, m.domainOf(reversed))
	a := m.later(actForAll, r.naming, func(element *node) *act {
		return m.read(r, term{m.tree.Node(t.Args[0]), m.bindAll(t.scope, reversed, element)})
	})
	a.node = m.binding(opAll, m.cellFor(reversed...), set, set)
	return a
}

// readApplied takes the body of a function of actions as a step. It returns nil for any other function.
func (m *Machine) readApplied(r reading, t term) *act {
	f := m.arg(t, 0)
	for depth := 0; !m.isFunctionForm(f.Node); depth++ {
		var isUnfolded bool
		if f, isUnfolded = m.unfold(f); !isUnfolded || depth == maxNesting {
			return nil
		}
	}
	groups, key, s := m.groups(f), m.resolve(m.arg(t, 1)), f.scope
	if m.tree.Builtin(f.Node) == "$RecursiveFcnSpec" {
		s = s.with(f.Binders[0].Names[0], meaning{written: f})
	}
	// The key is bound as a value, on which a prime has no effect.
	c := m.cellFor(groups...)
	body := term{m.tree.Node(f.Args[0]), m.bindAll(s, groups, c.reference)}
	keys := m.asRead(r, m.make(opIf, m.make(opIn, key, m.domainOf(groups)), m.make(opSet, key), m.failure("%s is not in the function's domain", key)))
	leave := m.enter("")
	defer leave()
	return m.exists(c, keys, m.later(actDeferred, r.naming, func(*node) *act { return m.read(r, body) }))
}
