package config

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// maxNesting is that of any value.
const maxNesting = 1000

// punctuation cannot be a name or a model value, as TLA+'s other symbols can.
var punctuation = []string{",", "(", ")", "{", "}", "[", "]", "<<", ">>", "'", "!"}

func isOperator(t token) bool {
	return t.kind == symbol && !slices.Contains(punctuation, t.text) &&
		!strings.HasPrefix(t.text, "----") && !strings.HasPrefix(t.text, "====")
}

// override reads Name = value, Name(arguments) = value or Name <- Definition, each with an optional [Module].
func (p *parser) override() (err error) {
	first := p.ahead[0]
	o := Override{Line: first.line}
	o.Name, err = p.overridden()
	if err != nil {
		return err
	}
	start := len(p.kept)
	if p.accept("(") {
		if err := p.values(o.Name, ")", 0); err != nil {
			return err
		}
	}
	arguments := p.textSince(start)
	switch {
	case arguments == "" && p.accept("<-"):
		o.Module, err = p.module(o.Name)
		if err == nil {
			o.Replacement, err = p.replacement(o.Name)
		}
	case p.accept("="):
		o.Module, err = p.module(o.Name)
		if err == nil {
			o.Value, err = p.assigned(o.Name)
		}
	case p.ahead[0].kind != unreadable && (p.atEndOfClause() || adviceFor(first) != ""):
		return p.errorAt(first.line, "%.40s has no value; %s", o.Name,
			cmp.Or(adviceFor(first), "write = and a value after it, or <- and a definition"))
	default:
		return p.unexpected(fmt.Sprintf("= or <- after %.40s", o.Name), "write = and a value, or <- and a definition")
	}
	if err != nil {
		return err
	}
	key := o.Module + " " + o.Name + arguments
	if earlier, isRepeated := p.lineOfOverride[key]; isRepeated {
		p.Notices = append(p.Notices, fmt.Sprintf("%s is set twice, and TLC ignores one of the two. (%s and line %d)",
			o.Name, p.Place(earlier), o.Line))
	}
	p.lineOfOverride[key], p.Overrides = o.Line, append(p.Overrides, o)
	return nil
}

// overridden reads a name such as N, M!N or \prec.
func (p *parser) overridden() (string, error) {
	name := ""
	for {
		// Another language's comment starts with an operator too.
		isReplaced := isOperator(p.ahead[0]) && (p.ahead[1].is("<-") || p.ahead[1].is("=") || p.ahead[1].is("("))
		if p.ahead[0].kind != word && !isReplaced {
			return "", p.unexpected("a constant's name", "write each constant as Name = value")
		}
		if name += p.advance().text; !p.accept("!") {
			return name, nil
		}
		name += "!"
	}
}

func (p *parser) module(name string) (string, error) {
	if !p.accept("[") {
		return "", nil
	}
	if p.ahead[0].kind != word || !p.ahead[1].is("]") {
		return "", p.notAValue(name)
	}
	module := p.advance().text
	p.advance()
	return module, nil
}

func (p *parser) replacement(name string) (string, error) {
	if p.ahead[0].kind != word && !isOperator(p.ahead[0]) {
		return "", p.unexpected("a definition's name after <-", fmt.Sprintf("for a value, write %.40s = value", name))
	}
	return p.rightSide(name, func() error { p.advance(); return nil })
}

func (p *parser) assigned(name string) (string, error) {
	return p.rightSide(name, func() error { return p.value(name, 0) })
}

// rightSide returns the text that read takes. As in TLC, that may be a keyword, unless a clause plainly starts there.
func (p *parser) rightSide(name string, read func() error) (string, error) {
	start, first := len(p.kept), p.ahead[0]
	line := p.kept[start-1].line
	if p.atClause() && first.line > line && p.ahead[1].kind == word && !p.isKeyword(p.ahead[1]) {
		return "", p.errorAt(line, "%.40s has no value before %s; give it one", name, first.text)
	}
	if err := read(); err != nil {
		return "", err
	}
	// What goes on after a whole value, and is no further override, is an expression.
	if after := p.ahead[0]; after.line == p.kept[len(p.kept)-1].line && !p.ahead[1].is("<-") && !p.ahead[1].is("=") &&
		(after.kind == number || after.kind == symbol && adviceFor(after) == "" || after.is("(") || after.is("*")) {
		return "", p.notAValue(name)
	}
	return p.textSince(start), nil
}

func (p *parser) value(name string, depth int) error {
	switch t := p.ahead[0]; {
	case depth > maxNesting:
		return p.errorAt(t.line, "sets are nested more than %d deep, the limit", maxNesting)
	case p.accept("{"):
		if p.accept("}") {
			return nil
		}
		return p.values(name, "}", depth+1)
	case t.kind == number:
		if _, err := strconv.ParseInt(t.text, 10, 32); err != nil {
			return p.errorAt(t.line, "%.40s is more than TLC's integers hold; the limit is 2147483647", t.text)
		}
	case t.kind == quoted:
		p.Strings = append(p.Strings, t.text[1:len(t.text)-1])
	case t.is("<<"), t.is("["), t.is("("), t.is("-") && p.ahead[1].kind == number:
		return p.notAValue(name)
	case t.kind != word && !isOperator(t):
		return p.unexpected("a value", "write a number, a string, TRUE, FALSE, a model value or a set of those")
	}
	p.advance()
	return nil
}

// values reads one or more, and the bracket that closes them.
func (p *parser) values(name, closer string, depth int) error {
	for {
		if err := p.value(name, depth); err != nil {
			return err
		}
		if p.accept(closer) {
			return nil
		}
		if !p.accept(",") {
			return p.unexpected("a comma or "+closer, "part the values with commas, and close the bracket")
		}
		if p.ahead[0].is(closer) {
			return p.errorAt(p.ahead[0].line, "no value follows the last comma; remove it")
		}
	}
}

func (p *parser) notAValue(name string) error {
	if p.ahead[0].kind == unreadable || p.ahead[0].kind == end {
		return p.unexpected("a value", "give one")
	}
	return p.errorAt(p.ahead[0].line, "a config holds only natural numbers, strings, TRUE, FALSE, model values and sets of those; "+
		howToCompute, name)
}

func (p *parser) textSince(start int) string {
	var text strings.Builder
	for _, t := range p.kept[start:] {
		text.WriteString(t.text)
	}
	return text.String()
}
