package machine

import (
	"cmp"
	"slices"

	"github.com/tlacover/tlacover/go/internal/eval/tree"
)

// A Branch is a disjunct, or an arm of IF or CASE, on the way from Next to its primed variables.
// It is one place in the text, however many actions or arguments lead there.
type Branch struct {
	Place tree.Place
	// Name is the action that it calls, or else "in" and the definition that holds it.
	Name string
	node *tree.Node
}

type branchList struct {
	// Branches are in the order of their places.
	Branches []Branch
	branchAt map[*tree.Node]int
	// Reached are the definitions that a test must come to, and isOfStep tells those with a prime.
	Reached  []*Formula
	isOfStep []bool
}

// Through returns the branches that the step in progress has gone through, inner ones first. They are valid until it goes on.
func (m *Machine) Through() []int { return m.label.branches }

// listBranches reads the text and not the acts, since those lack what the constants rule out and what is resolved later.
func (m *Machine) listBranches(next term) {
	m.branchAt = map[*tree.Node]int{}
	l := branchLister{m, map[tree.SymbolID]bool{}, map[*tree.Node]string{}}
	within := "Next"
	if m.tree.Specification == 0 {
		within = m.tree.Symbol(m.tree.Next).Name
	}
	l.visit(next, within)
	slices.SortStableFunc(m.Branches, func(a, b Branch) int {
		return cmp.Or(cmp.Compare(a.Place.Module, b.Place.Module), a.Place.Line-b.Place.Line, a.Place.Column-b.Place.Column)
	})
	for i, branch := range m.Branches {
		m.branchAt[branch.node] = i
	}
}

type branchLister struct {
	*Machine
	isVisited map[tree.SymbolID]bool
	// writtenIn names the definition that holds an argument.
	writtenIn map[*tree.Node]string
}

// visit goes where read does.
func (l branchLister) visit(t term, within string) {
	if !l.hasPrime(t) {
		return
	}
	defer l.enter("")()
	within = cmp.Or(l.writtenIn[t.Node], within)
	switch name := l.tree.Builtin(t.Node); name {
	case "$DisjList", `\lor`:
		for i := range t.Args {
			l.add(t, l.arg(t, i), within)
		}
	case "$IfThenElse":
		l.add(t, l.arg(t, 1), within)
		l.add(t, l.arg(t, 2), within)
	case "$Case":
		for i := range t.Args {
			l.add(t, l.arg(l.arg(t, i), 1), within)
		}
	case "$ConjList", `\land`, `\cdot`:
		for i := range t.Args {
			l.visit(l.arg(t, i), within)
		}
	case "$Nop", "$BoundedExists", "$BoundedForall", "$SquareAct", "$AngleAct":
		l.visit(l.arg(t, 0), within)
	case "=>":
		l.visit(l.arg(t, 1), within)
	case "":
		if name := l.calledBy(t); name != "" {
			if !l.isWorthVisiting(t) {
				return
			}
			for _, arg := range t.Args {
				l.writtenIn[l.tree.Node(arg)] = within
			}
			within = name
		}
		if inner, isUnfolded := l.unfold(t); isUnfolded {
			l.visit(inner, within)
		}
	}
}

// calledBy returns the name of the definition that a term applies, or "".
func (l branchLister) calledBy(t term) string {
	if t.Kind == tree.Apply {
		if c := l.lookUp(t.Symbol, t.scope); c.isInlined() {
			return c.Name
		}
	}
	return ""
}

// isWorthVisiting is false for a definition that has been visited, unless it is given actions, whose branches may be new.
func (l branchLister) isWorthVisiting(t term) bool {
	c := l.lookUp(t.Symbol, t.scope)
	if !l.isVisited[c.id] {
		l.isVisited[c.id] = true
		return true
	}
	given := l.args(t)
	for _, name := range c.Free {
		if meant := c.scope.find(name); meant != nil && meant.written.Node != nil {
			given = append(given, *meant)
		}
	}
	return !c.IsRecursive && slices.ContainsFunc(given, func(arg meaning) bool { return l.hasPrime(arg.written) })
}

func (l branchLister) add(parent, t term, within string) {
	// A \/ B has the place of A, and is no branch beside its two.
	isChain := l.tree.Builtin(t.Node) == `\lor` && l.hasPrime(t)
	if _, isListed := l.branchAt[t.Node]; !isListed && !isChain && !l.forbidsAll(t) {
		l.branchAt[t.Node] = 0
		branch, body := Branch{cmp.Or(t.Place, parent.Place), "in " + within, t.Node}, t
		for l.tree.Builtin(body.Node) == "$BoundedExists" {
			body = l.arg(body, 0)
		}
		if name := l.calledBy(body); name != "" {
			branch.Name = name
		}
		l.Branches = append(l.Branches, branch)
	}
	l.visit(t, within)
}

// forbidsAll reports whether a term is FALSE or Assert(FALSE, ...), which its author never meant to be taken.
func (l branchLister) forbidsAll(t term) bool {
	if t.Kind == tree.Apply && l.tree.Symbol(t.Symbol).Origin == "TLC!Assert" && len(t.Args) > 0 {
		t = l.arg(t, 0)
	}
	return l.tree.Builtin(t.Node) == "FALSE"
}

// readBranch is read for what may be a branch.
func (m *Machine) readBranch(r reading, t term) *act {
	a := m.read(r, t)
	if branch, isListed := m.branchAt[t.Node]; isListed {
		return endedBy(a, branch)
	}
	return a
}

// endedBy puts the end of a branch after all its guards, where it costs nothing unless they hold. A disjunction stays flat.
func endedBy(a *act, branch int) *act {
	var ended *act
	if a.kind == actAny {
		parts := make([]*act, len(a.parts))
		for i, part := range a.parts {
			parts[i] = endedBy(part, branch)
		}
		ended = joined(actAny, parts...)
	} else {
		ended = joined(actAll, a, &act{kind: actBranch, branch: branch, isInnermost: !hasBranch(a)})
	}
	ended.at = a.at
	return ended
}

func hasBranch(a *act) bool { return a.kind == actBranch || slices.ContainsFunc(a.parts, hasBranch) }

func (m *Machine) compileBranch(a *act, then step) step {
	label, branch := &m.label, a.branch
	return func() bool {
		before := len(label.branches)
		label.branches = append(label.branches, branch)
		goesOn := then()
		label.branches = label.branches[:before]
		return goesOn
	}
}
