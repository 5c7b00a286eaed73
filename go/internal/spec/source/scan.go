package source

import (
	"bytes"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"
)

var moduleStart = regexp.MustCompile(`^-{4,}[ \t\x{a0}]*MODULE[\s\x{a0}]+(\w+)`)

// A scanned file has had its comments and strings told from its code.
type scanned struct {
	// text is what TLC gets: the file, with only ASCII in its comments.
	text []byte
	// code is text with comments and strings blanked, byte for byte.
	code    []byte
	strings []string
	// module is the name in the first header.
	module string
	// unicodeLine is the first line with a Unicode operator, or 0.
	unicodeLine int
}

type scanner struct {
	scanned
	path string
	rest string
	line int
}

// scan reads a module, outside of which all is comment.
func scan(path, text string) (*scanned, error) {
	s := &scanner{path: path, rest: text, line: 1}
	openModules := 0
	for s.rest != "" {
		var header []string
		if strings.HasPrefix(s.rest, "----") {
			header = moduleStart.FindStringSubmatch(s.rest)
		}
		var err error
		switch {
		case header != nil:
			if openModules++; s.module == "" {
				s.module = header[1]
			}
			err = s.takeCode(len(header[0]))
		case openModules == 0:
			s.takeComment(1)
		case strings.HasPrefix(s.rest, "===="):
			openModules--
			err = s.takeCode(len(s.rest) - len(strings.TrimLeft(s.rest, "=")))
		case strings.HasPrefix(s.rest, `\*`):
			s.takeComment(strings.IndexByte(s.rest, '\n'))
		case strings.HasPrefix(s.rest, "(*"):
			s.takeBlockComment()
		case s.rest[0] == '"':
			err = s.takeString()
		default:
			err = s.takeCode(1)
		}
		if err != nil {
			return nil, err
		}
	}
	return &s.scanned, s.checkNumbers()
}

var numberInBase = regexp.MustCompile(`\\(?:[bB][01]+|[oO][0-7]+|[hH][0-9a-fA-F]+)\b`)

// checkNumbers refuses what makes SANY end in an exception that has no line.
func (s *scanner) checkNumbers() error {
	for _, at := range numberInBase.FindAllIndex(s.code, -1) {
		number := string(s.code[at[0]:at[1]])
		base := map[byte]int{'b': 2, 'o': 8, 'h': 16}[strings.ToLower(number)[1]]
		if _, err := strconv.ParseInt(number[2:], base, 32); err != nil {
			return fmt.Errorf("%s:%d: %s is past the signed integers of 32 bits, which are all that TLC holds; use a smaller number",
				s.path, 1+bytes.Count(s.code[:at[0]], []byte("\n")), number)
		}
	}
	return nil
}

// next removes the next character.
func (s *scanner) next() (r rune, valid bool) {
	r, size := utf8.DecodeRuneInString(s.rest)
	s.rest = s.rest[size:]
	if r == '\n' {
		s.line++
	}
	return r, r != utf8.RuneError || size > 1
}

func (s *scanner) emit(r rune, isCode bool) {
	s.text = utf8.AppendRune(s.text, r)
	if isCode || r == '\n' {
		s.code = utf8.AppendRune(s.code, r)
	}
	for len(s.code) < len(s.text) {
		s.code = append(s.code, ' ')
	}
}

func (s *scanner) takeCode(size int) error {
	for end := len(s.rest) - size; len(s.rest) > end; {
		r, valid := s.next()
		switch {
		case !valid:
			return s.notUTF8()
		case r == '\u00a0': // pasted from a web page or a PDF
			r = ' '
		case isMathSymbol(r) && s.unicodeLine == 0:
			s.unicodeLine = s.line
		}
		s.emit(r, true)
	}
	return nil
}

// isMathSymbol covers the blocks that TLA+'s Unicode operators come from.
func isMathSymbol(r rune) bool {
	return r >= '‖' && r <= '⯿' && !strings.ContainsRune("‘’“”€™", r) || strings.ContainsRune("¬×÷", r)
}

// takeComment keeps one character for each, since columns align the bullets of a list.
func (s *scanner) takeComment(size int) {
	for end := len(s.rest) - size; len(s.rest) > end; {
		r, _ := s.next()
		if r >= utf8.RuneSelf {
			r = '?'
		}
		s.emit(r, false)
	}
}

func (s *scanner) takeBlockComment() {
	for depth := 0; s.rest != ""; {
		switch {
		case strings.HasPrefix(s.rest, "(*"):
			depth++
			s.takeComment(2)
		case strings.HasPrefix(s.rest, "*)"):
			s.takeComment(2)
			if depth--; depth == 0 {
				return
			}
		default:
			s.takeComment(1)
		}
	}
}

func (s *scanner) takeString() error {
	start := len(s.text)
	for isEscaped := true; s.rest[0] != '\n'; {
		r, valid := s.next()
		if !valid {
			return s.notUTF8()
		}
		s.emit(r, false)
		if r == '"' && !isEscaped {
			s.strings = append(s.strings, string(s.text[start+1:len(s.text)-1]))
			break
		}
		isEscaped = r == '\\' && !isEscaped
	}
	return nil
}

func (s *scanner) notUTF8() error {
	return fmt.Errorf("%s:%d: a character outside a comment is not UTF-8, and its code page cannot be guessed; "+
		"save the file as UTF-8", s.path, s.line)
}
