package validate

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/tlacover/tlacover/go/internal/eval/tree"
)

// An atom is a string or a model value.
type atom struct {
	text    string
	isModel bool
}

// A trace has just one way to write a name of this form.
var plainName = regexp.MustCompile(`^[A-Za-z][\w.:-]*$`)

// interchangeable returns the classes of atoms that a spec cannot tell apart, such as its servers. They are written only
// as elements of sets, all in the same ones, and the spec has no operator that sees their order or their letters.
func interchangeable(t *tree.Tree) (classes [][]atom) {
	sets, isNamed := map[atom][]int{}, map[atom]bool{}
	note := func(id tree.NodeID, set int) {
		if id == 0 || t.Node(id).Kind != tree.String && t.Node(id).Kind != tree.Model {
			return
		}
		a := atom{t.Node(id).Text, t.Node(id).Kind == tree.Model}
		sets[a], isNamed[a] = append(sets[a], set), isNamed[a] || set < 0
	}
	for _, symbol := range t.Symbols {
		note(symbol.Body, -1)
	}
	seesLetters := false
	for i := range t.Nodes {
		n, set := &t.Nodes[i], -1
		if n.Kind == tree.Set || t.Builtin(n) == "$SetEnumerate" {
			set = i
		}
		for _, arg := range n.Args {
			note(arg, set)
		}
		if n.Kind != tree.Apply && n.Kind != tree.Operator || n.Symbol <= 0 || slices.Contains(standardModules, n.Module) {
			continue
		}
		symbol := t.Symbol(n.Symbol)
		for symbol.Kind == tree.Replaced {
			symbol = t.Symbol(symbol.Replacement)
		}
		if seesOrder(symbol) {
			return nil
		}
		seesLetters = seesLetters || slices.Contains(stringOperators, symbol.Origin)
	}
	bySets := map[string][]atom{}
	for a, own := range sets {
		if !isNamed[a] && (a.isModel || !seesLetters) && plainName.MatchString(a.text) && !slices.Contains([]string{"TRUE", "FALSE", "true", "false", "Nil"}, a.text) {
			key := fmt.Sprint(a.isModel, own)
			bySets[key] = append(bySets[key], a)
		}
	}
	for _, key := range slices.Sorted(maps.Keys(bySets)) {
		if class := bySets[key]; len(class) > 1 {
			slices.SortFunc(class, func(a, b atom) int { return strings.Compare(a.text, b.text) })
			classes = append(classes, class)
		}
	}
	return classes
}

var (
	// No operator of these depends on the order of values, but for those of TLC that symmetricInTLC lacks.
	standardModules = []string{"Naturals", "Integers", "Sequences", "FiniteSets", "Bags", "TLC"}
	symmetricInTLC  = []string{":>", "@@", "Assert", "Print", "PrintT", "Permutations"}
	stringOperators = []string{"Sequences!Len", `Sequences!\o`, "Sequences!SubSeq", "Sequences!Head", "Sequences!Tail", "Sequences!Append"}
)

func seesOrder(symbol *tree.Symbol) bool {
	module, name, _ := strings.Cut(symbol.Origin, "!")
	switch {
	case symbol.Kind == tree.Builtin:
		return symbol.Name == "$BoundedChoose"
	case module == "TLC":
		return !slices.Contains(symmetricInTLC, name)
	}
	return symbol.Java && !slices.Contains(standardModules, module)
}
