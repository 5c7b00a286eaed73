package config

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

type kind int

const (
	end kind = iota
	word
	number
	quoted
	symbol
	// unreadable ends the tokens. Its text is the cause and the fix.
	unreadable
)

type token struct {
	kind kind
	text string
	line int
}

func (t token) is(text string) bool { return t.kind != unreadable && t.text == text }

var (
	wordStart = regexp.MustCompile(`^\w+`)
	// These are TLA+'s operators and brackets, longer ones first.
	symbolStart = regexp.MustCompile(`^(?:-{4,}|={4,}|\\[a-zA-Z]\w*|\((?:[-+./]|\\X)\)|-\+->|<=>|\|->|::=|\.\.\.|` +
		`<[-<>=:]|>[>=]|=[=><|]|-[->|.]|/[/\\=]|\\/|\|[-|=]|:[>=:]|\^[+*#^]|~>|\[\]|\.\.|##|\*\*|\+\+|&&|\$\$|\?\?|%%|@@|!!|` +
		`[-+*/\\=<>|:^~.#&$%@!,(){}\[\]'])`)
	hiddenClause = regexp.MustCompile(`[\f\v\x{85}\x{2028}\x{2029}]\s*([A-Z_]+)\b`)
)

// A lexer reads only as far as it is asked to, so that the first fault in the file is the one reported.
type lexer struct {
	grammar Grammar
	rest    string
	line    int
}

func (l *lexer) next() token {
	for l.rest != "" {
		r, size := utf8.DecodeRuneInString(l.rest)
		switch {
		case unicode.IsSpace(r):
			l.skip(size)
		case strings.HasPrefix(l.rest, `\*`):
			comment, _, _ := strings.Cut(l.rest, "\n")
			for _, match := range hiddenClause.FindAllStringSubmatch(comment, -1) {
				if _, isKeyword := keywords[match[1]]; isKeyword {
					return l.fail("%s follows a character that may look like a line break, but does not end the comment; "+
						"type the line break again", match[1])
				}
			}
			l.skip(len(comment))
		case strings.HasPrefix(l.rest, "(*"):
			size := blockCommentSize(l.rest)
			if size < 0 {
				return l.fail("this comment is never closed; give each (* its *), and mind that comments nest")
			}
			l.skip(size)
		default:
			return l.token(r, size)
		}
	}
	return token{kind: end, line: l.line}
}

func (l *lexer) token(first rune, size int) token {
	if text := wordStart.FindString(l.rest); text != "" {
		switch {
		case strings.Trim(text, "0123456789") == "":
			return l.take(number, len(text))
		case !strings.ContainsFunc(text, unicode.IsLetter):
			return l.fail("%.40s is neither a number nor a name; write a number in digits alone", text)
		case strings.HasPrefix(text, "WF_"), strings.HasPrefix(text, "SF_"):
			return l.fail("%.40s is no name, since TLA+ keeps WF_ and SF_ for fairness; define the formula in the spec, and name that", text)
		}
		return l.take(word, len(text))
	}
	if first == '"' {
		return l.quoted()
	}
	if text := symbolStart.FindString(l.rest); text != "" {
		return l.take(symbol, len(text))
	}
	// TLC 1.8 lets a config replace an operator such as ≺.
	isOperator := unicode.Is(unicode.Sm, first) || strings.ContainsRune("ℕℤℝ", first)
	if l.grammar == TLC18 && isOperator && strings.HasPrefix(strings.TrimSpace(l.rest[size:]), "<-") {
		return l.take(symbol, size)
	}
	return l.fail("%s", describeStray(first, size))
}

func (l *lexer) quoted() token {
	for at := 1; at < len(l.rest) && l.rest[at] != '\n'; at++ {
		switch l.rest[at] {
		case '"':
			if !utf8.ValidString(l.rest[:at]) {
				return l.fail(notUTF8)
			}
			return l.take(quoted, at+1)
		case '\\':
			if at++; at == len(l.rest) || !strings.ContainsRune(`ntrf\"`, rune(l.rest[at])) {
				return l.fail(`this string has a backslash that begins no escape; write \\ for a backslash`)
			}
		}
	}
	return l.fail(`this string does not end on its line; close it with a straight quote, "`)
}

// blockCommentSize returns -1 if the comment that text starts with has no end.
func blockCommentSize(text string) int {
	depth := 0
	for at := 0; at+1 < len(text); at++ {
		switch text[at : at+2] {
		case "(*":
			depth, at = depth+1, at+1
		case "*)":
			if depth, at = depth-1, at+1; depth == 0 {
				return at + 1
			}
		}
	}
	return -1
}

func (l *lexer) skip(size int) {
	l.line += strings.Count(l.rest[:size], "\n")
	l.rest = l.rest[size:]
}

func (l *lexer) take(k kind, size int) token {
	t := token{k, l.rest[:size], l.line}
	l.rest = l.rest[size:]
	return t
}

func (l *lexer) fail(format string, args ...any) token {
	l.rest = ""
	return token{unreadable, fmt.Sprintf(format, args...), l.line}
}
