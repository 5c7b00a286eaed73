package config

import (
	"cmp"
	"fmt"
	"slices"
)

// A NewerError is a keyword that only TLC 1.8 has.
type NewerError struct{ Place, Keyword string }

func (e *NewerError) Error() string { return e.Place + ": " + e.Keyword + " needs TLC 1.8" }

type parser struct {
	Config
	lexer
	// ahead are the next two tokens.
	ahead [2]token
	// lineOfClause holds the clauses that may stand only once.
	lineOfClause map[string]int
	// lineOfOverride is by what is overridden: the module, the name and the arguments.
	lineOfOverride map[string]int
}

// Parse reads a config whose lines end with LF. An error starts with FILE:LINE.
func Parse(path, text string, grammar Grammar) (*Config, error) {
	p := &parser{
		Config: Config{Path: path}, lexer: lexer{grammar, text, 1},
		lineOfClause: map[string]int{}, lineOfOverride: map[string]int{},
	}
	p.ahead = [2]token{p.next(), p.next()}
	if p.ahead[0].kind == end {
		return nil, fmt.Errorf("the config %s is empty; give it SPECIFICATION, or INIT and NEXT", path)
	}
	for p.ahead[0].kind != end {
		if err := p.clause(); err != nil {
			return nil, err
		}
	}
	return &p.Config, nil
}

// advance keeps the next token for TLC, and returns it.
func (p *parser) advance() token {
	t := p.ahead[0]
	p.kept, p.ahead = append(p.kept, t), [2]token{p.ahead[1], p.next()}
	return t
}

func (p *parser) accept(text string) bool {
	if !p.ahead[0].is(text) {
		return false
	}
	p.advance()
	return true
}

// isKeyword reports whether this grammar has such a keyword.
func (p *parser) isKeyword(t token) bool {
	k, known := keywords[t.text]
	return known && t.kind == word && k.isIn(p.grammar)
}

// atClause reports whether a clause starts here. One of TLC 1.8 is known on the older line too, by the name after it.
func (p *parser) atClause() bool {
	if p.isKeyword(p.ahead[0]) {
		return true
	}
	k := keywords[p.ahead[0].text]
	return slices.Equal(k.only, newer) && p.ahead[1].kind == word && !p.isKeyword(p.ahead[1])
}

func (p *parser) atEndOfClause() bool { return p.ahead[0].kind == end || p.atClause() }

func (p *parser) clause() error {
	if !p.atClause() {
		return p.unexpected("a keyword", "start a clause with one such as CONSTANT, SPECIFICATION or INVARIANT")
	}
	start, head := len(p.kept), p.advance()
	k := keywords[head.text]
	if !k.isIn(p.grammar) && !k.isIgnored {
		return &NewerError{p.Place(head.line), head.text}
	}
	if k.form == oneName || k.form == boolean {
		if first, isRepeated := p.lineOfClause[head.text]; isRepeated && !k.isIgnored {
			return p.errorAt(head.line, "%s already stands on line %d; keep one of the two", head.text, first)
		}
		p.lineOfClause[head.text] = head.line
	}
	err := p.body(head, k.form)
	if k.isIgnored {
		p.kept = p.kept[:start]
	} else if k.form != assignments {
		p.note(head.text, p.kept[start+1:])
		if k.only != nil && p.atEnd.line == 0 && len(p.kept) > start+1 {
			p.atEnd = head
		}
	}
	if k.notice != "" {
		p.Notices = append(p.Notices, fmt.Sprintf("%s %s (%s)", head.text, k.notice, p.Place(head.line)))
	}
	return err
}

// note keeps what a clause says.
func (p *parser) note(keyword string, body []token) {
	for _, t := range body {
		switch keyword {
		case "CHECK_DEADLOCK":
			p.IgnoresDeadlock = t.is("FALSE")
			continue
		case "INVARIANT", "INVARIANTS":
			p.Invariants = append(p.Invariants, t.text)
		case "PROPERTY", "PROPERTIES":
			p.Properties = append(p.Properties, t.text)
		case "CONSTRAINT", "CONSTRAINTS", "ACTION_CONSTRAINT", "ACTION_CONSTRAINTS":
			p.Constraints = append(p.Constraints, t.text)
		case "POSTCONDITION", "POSTCONDITIONS":
			p.Postconditions = append(p.Postconditions, t.text)
		}
		p.Named = append(p.Named, t.text)
	}
}

func (p *parser) body(head token, f form) (err error) {
	switch f {
	case oneName:
		return p.oneName(head)
	case boolean:
		if !p.accept("TRUE") && !p.accept("FALSE") {
			return p.unexpected("TRUE or FALSE", "write one of them, in capitals, after "+head.text)
		}
	case manyNames:
		for err == nil && !p.atEndOfClause() {
			err = p.name(head)
		}
	case assignments:
		for err == nil && !p.atEndOfClause() {
			err = p.override()
		}
	}
	return err
}

// oneName lets a definition have a keyword for its name, as TLC does, unless a clause plainly starts there.
func (p *parser) oneName(head token) error {
	missing := p.errorAt(head.line, "%s names no definition; name one, or remove the keyword", head.text)
	if p.ahead[0].kind == end {
		return missing
	}
	looksLikeClause := p.atClause()
	// TLC never sees an ignored clause, so there a name may be M!Name.
	for more := true; more; more = keywords[head.text].isIgnored && p.accept("!") {
		if err := p.name(head); err != nil {
			return err
		}
	}
	if looksLikeClause && !p.atEndOfClause() {
		return missing
	}
	return nil
}

func (p *parser) name(head token) error {
	if p.ahead[0].kind != word {
		return p.unexpected("a definition's name after "+head.text, "write the name alone")
	}
	p.advance()
	return nil
}

// unexpected is the error for the next token. The token may suggest a better fix than the given one.
func (p *parser) unexpected(wanted, fix string) error {
	switch t := p.ahead[0]; t.kind {
	case unreadable:
		return p.errorAt(t.line, "%s", t.text)
	case end:
		return p.errorAt(p.kept[len(p.kept)-1].line, "expecting %s, but the file ends; %s", wanted, fix)
	default:
		return p.errorAt(t.line, "expecting %s, but found %.40s; %s", wanted, t.text, cmp.Or(adviceFor(t), fix))
	}
}

func (p *parser) errorAt(line int, format string, args ...any) error {
	return fmt.Errorf("%s: %s", p.Place(line), fmt.Sprintf(format, args...))
}
