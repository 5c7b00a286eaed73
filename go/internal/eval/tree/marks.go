package tree

import (
	"fmt"
	"slices"
	"strings"
)

// IsWhollyMarked reports whether the spec's text shows that some marks pick out every step of an action, under any config.
// That is so if their definitions come to the action in each way that Next does: by the same quantifiers, guards and arguments.
// The model's actions are given by their indexes.
func (t *Tree) IsWhollyMarked(action Action, marks []Mark, all []int) bool {
	marked := map[string]bool{}
	for _, mark := range marks {
		if mark.Symbol == 0 && mark.Name == action.Name {
			return true
		}
		t.visitWays(way{}, t.bodyOf(mark.Symbol), func(w way) { marked[w.text] = true })
	}
	next := t.bodyOf(t.Next)
	if t.Specification != 0 {
		next = t.findNext(t.bodyOf(t.Specification), map[SymbolID]bool{})
	}
	ways, missing := 0, 0
	t.visitWays(way{}, next, func(w way) {
		// What an action uses within a conjunction names no step.
		isNamed := len(w.entered) > 0 && slices.Contains(t.symbolsOf(all), w.entered[len(w.entered)-1]) &&
			slices.Contains([]string{"$ConjList", `\land`}, t.Builtin(t.Node(w.end)))
		if slices.Contains(w.entered, action.Symbol) || !isNamed && t.leadsTo(w, action.Symbol) {
			ways++
			if !marked[w.text] {
				missing++
			}
		}
	})
	return action.Symbol != 0 && ways > 0 && missing == 0
}

// Concerns reports whether a mark can pick out steps of an action.
// A definition that is made of actions marks only theirs, even if a step of another happens to do the same.
func (t *Tree) Concerns(mark Mark, action Action, all []int) (concerns bool) {
	t.visitWays(way{}, t.bodyOf(mark.Symbol), func(w way) {
		concerns = concerns || t.leadsTo(w, action.Symbol) || !slices.ContainsFunc(t.symbolsOf(all), func(other SymbolID) bool { return t.leadsTo(w, other) })
	})
	return concerns || mark.Symbol == 0 && mark.Name == action.Name
}

func (t *Tree) symbolsOf(actions []int) (symbols []SymbolID) {
	for _, index := range actions {
		symbols = append(symbols, t.Actions[index].Symbol)
	}
	return symbols
}

func (t *Tree) leadsTo(w way, definition SymbolID) bool {
	return slices.Contains(w.entered, definition) || t.uses(w.end, definition, map[SymbolID]bool{})
}

func (t *Tree) uses(id NodeID, wanted SymbolID, seen map[SymbolID]bool) bool {
	if id == 0 {
		return false
	}
	n := t.Node(id)
	if n.Symbol > 0 && !seen[n.Symbol] {
		seen[n.Symbol] = true
		if n.Symbol == wanted || t.uses(t.bodyOf(n.Symbol), wanted, seen) {
			return true
		}
	}
	return slices.ContainsFunc(n.Args, func(arg NodeID) bool { return t.uses(arg, wanted, seen) })
}

func (t *Tree) bodyOf(id SymbolID) NodeID {
	if id <= 0 {
		return 0
	}
	if replacement := t.Symbol(id).Replacement; replacement != 0 {
		id = replacement
	}
	return t.Symbol(id).Body
}

// findNext returns the action within a specification's [][...]_vars, or 0.
func (t *Tree) findNext(id NodeID, seen map[SymbolID]bool) NodeID {
	if id == 0 {
		return 0
	}
	n := t.Node(id)
	switch t.Builtin(n) {
	case "$SquareAct":
		return n.Args[0]
	case "$ConjList", `\land`, "[]":
		for _, arg := range n.Args {
			if next := t.findNext(arg, seen); next != 0 {
				return next
			}
		}
	}
	if len(n.Args) > 0 || seen[n.Symbol] {
		return 0
	}
	seen[n.Symbol] = true
	return t.findNext(t.bodyOf(n.Symbol), seen)
}

// A way leads through \/, \E and definitions to some other formula, its end. Ways with the same text have the same steps.
type way struct {
	text           string
	bound, entered []SymbolID
	end            NodeID
}

func (t *Tree) visitWays(w way, id NodeID, visit func(way)) {
	if id == 0 {
		return
	}
	n := t.Node(id)
	switch builtin := t.Builtin(n); {
	case builtin == "$DisjList" || builtin == `\lor`:
		for _, arg := range n.Args {
			t.visitWays(w, arg, visit)
		}
	case builtin == "$BoundedExists":
		w.text += t.spellBinders(n.Binders, &w.bound)
		t.visitWays(w, n.Args[0], visit)
	case n.Kind == Apply && t.bodyOf(n.Symbol) != 0 && !slices.Contains(w.entered, n.Symbol):
		if len(n.Args) > 0 {
			w.text += t.spell(id, w.bound)
		}
		w.entered = append(slices.Clip(w.entered), n.Symbol)
		t.visitWays(w, t.bodyOf(n.Symbol), visit)
	default:
		w.text, w.end = w.text+t.spell(id, w.bound), id
		visit(w)
	}
}

// spell writes an expression out, with each bound name as its position.
func (t *Tree) spell(id NodeID, bound []SymbolID) string {
	if id == 0 {
		return "()"
	}
	n := t.Node(id)
	if position := slices.Index(bound, n.Symbol); position >= 0 {
		return fmt.Sprintf("(#%d)", position)
	}
	parts := []string{fmt.Sprintf("%s %d %d %q %v", n.Kind, n.Symbol, n.Number, n.Text, n.Names), t.spellBinders(n.Binders, &bound)}
	for _, arg := range n.Args {
		parts = append(parts, t.spell(arg, bound))
	}
	return "(" + strings.Join(parts, "") + ")"
}

func (t *Tree) spellBinders(binders []Binder, bound *[]SymbolID) (text string) {
	for _, binder := range binders {
		set := t.spell(binder.Set, *bound)
		if binder.IsTuple {
			set = "<<" + set + ">>"
		}
		text += strings.Repeat("["+set+"]", len(binder.Names))
		*bound = slices.Concat(*bound, binder.Names)
	}
	return text
}
