package differential

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

type kind int

const (
	boolean kind = iota
	integer
	word
	node
	// The others have an element. A record has it in the field f, beside an integer in n.
	set
	sequence
	record
	// A function's domain is Node.
	function
)

// A sort is the type of an expression.
type sort struct {
	kind    kind
	element *sort
}

var boolSort, intSort, nodeSort = sort{kind: boolean}, sort{kind: integer}, sort{kind: node}

func of(k kind, element sort) sort { return sort{k, &element} }

func (s sort) equals(other sort) bool {
	return s.kind == other.kind && (s.element == nil || s.element.equals(*other.element))
}

// A name is an expression that may stand as a leaf, such as a variable or a bound name.
type name struct {
	text string
	sort sort
}

// A generator writes expressions that have a value in every state.
type generator struct {
	*rand.Rand
	names []name
	fresh int
}

func (g *generator) one(choices ...string) string { return choices[g.IntN(len(choices))] }

func (g *generator) sort(depth int) sort {
	if depth == 0 || g.IntN(2) == 0 {
		return sort{kind: []kind{boolean, integer, integer, word, node}[g.IntN(5)]}
	}
	return of([]kind{set, set, sequence, record, function}[g.IntN(5)], g.sort(depth-1))
}

// fill completes a template from left to right. A letter after ? is a hole: T has the template's own sort, E that of
// its elements, and U a random one; B, I and N are a Boolean, an integer and a node. {?U}, <?U>, [?U] and |?U| are a
// set, a sequence, a record and a function of them. $U makes a new name of a sort, which later holes may use from
// the next ! on, and #1 repeats the first such name. A hole with ~ in place of ? uses none of them.
// & is a number that no other template has, for the names of operators.
func (g *generator) fill(template string, own sort, depth int) string {
	sorts := map[byte]sort{'T': own, 'U': g.sort(1), 'B': boolSort, 'I': intSort, 'N': nodeSort}
	if own.element != nil {
		sorts['E'] = *own.element
	}
	outer := g.names
	defer func() { g.names = outer }()
	var made []name
	var text strings.Builder
	g.fresh++
	template = strings.ReplaceAll(template, "&", fmt.Sprint(g.fresh))
	for rest := template; rest != ""; {
		wrapper, length := strings.IndexByte("{<[|", rest[0]), 2
		switch {
		case wrapper >= 0 && len(rest) > 3 && rest[1] == '?' && rest[3] == "}>]|"[wrapper]:
			text.WriteString(g.expression(of(set+kind(wrapper), sorts[rest[2]]), depth))
			length = 4
		case rest[0] == '?':
			text.WriteString(g.expression(sorts[rest[1]], depth))
		case rest[0] == '~' && rest[1] != ' ':
			g.names = outer
			text.WriteString(g.expression(sorts[rest[1]], depth))
		case rest[0] == '$':
			g.fresh++
			made = append(made, name{fmt.Sprint("v", g.fresh), sorts[rest[1]]})
			text.WriteString(made[len(made)-1].text)
		case rest[0] == '#':
			text.WriteString(made[rest[1]-'1'].text)
		case rest[0] == '!' && rest[1] == ' ':
			g.names = slices.Concat(outer, made)
		default:
			text.WriteByte(rest[0])
			length = 1
		}
		rest = rest[length:]
	}
	return "(" + text.String() + ")"
}

func (g *generator) expression(s sort, depth int) string {
	if depth <= 0 || g.IntN(8) == 0 {
		return g.leaf(s)
	}
	if g.IntN(4) == 0 {
		return g.fill(g.one(ofAnySort...), s, depth-1)
	}
	templates := ofKind[s.kind]
	if s.kind == set {
		templates = slices.Concat(templates, ofSetOfKind[s.element.kind])
	}
	return g.fill(g.one(templates...), s, depth-1)
}

func (g *generator) leaf(s sort) string {
	if s.kind == integer && g.IntN(8) == 0 {
		return g.path(2)
	}
	fitting := slices.DeleteFunc(slices.Clone(g.names), func(n name) bool { return !n.sort.equals(s) })
	if len(fitting) > 0 && g.IntN(4) > 0 {
		// Later names are more likely, or else few bound ones would be used.
		return fitting[max(g.IntN(len(fitting)), g.IntN(len(fitting)))].text
	}
	return g.fill(g.one(literals[s.kind]...), s, 0)
}

// path goes deep into the variable d, by keys that are such paths too.
func (g *generator) path(depth int) string {
	record := "d" + strings.Repeat(".f", g.IntN(nesting+1))
	if depth == 0 || g.IntN(3) == 0 {
		return record + ".n"
	}
	return fmt.Sprintf("%s.s[%s.n + 1]", record, g.one("d", "d.f.f", "d.f.f.f.f", "Nested("+g.path(depth-1)+", 0)"))
}
