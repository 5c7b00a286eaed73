package codegen

import (
	"go/token"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A namespace hands out distinct identifiers.
type namespace map[string]bool

func newNamespace(reserved ...string) namespace {
	n := namespace{}
	for _, name := range reserved {
		n[name] = true
	}
	return n
}

// claim returns the first candidate that is free, or else the first with a number.
func (n namespace) claim(candidates ...string) string {
	for _, name := range candidates {
		if !n[name] {
			n[name] = true
			return name
		}
	}
	for number := 2; ; number++ {
		if name := candidates[0] + strconv.Itoa(number); !n[name] {
			n[name] = true
			return name
		}
	}
}

// claimAll names several things at once. A name that is valid Go as it stands
// keeps it, whatever the order.
func (n namespace) claimAll(prefix string, names []string, fallbackSuffix string) []string {
	claimed := make([]string, len(names))
	for _, wantsExact := range []bool{true, false} {
		for i, name := range names {
			words := camelCase(name)
			if (words == name) != wantsExact {
				continue
			}
			if words == "" {
				words = "Blank"
			}
			candidates := []string{exported(prefix + words)}
			if token.IsIdentifier(name) && strings.Contains(name, "_") {
				candidates = append(candidates, exported(prefix+capitalized(name)))
			}
			claimed[i] = n.claim(append(candidates, candidates[0]+fallbackSuffix)...)
		}
	}
	return claimed
}

// camelCase drops all but letters and digits, and starts each word with a capital.
func camelCase(text string) string {
	words := strings.FieldsFunc(text, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	for i, word := range words {
		words[i] = capitalized(word)
	}
	return strings.Join(words, "")
}

func capitalized(word string) string {
	first, size := utf8.DecodeRuneInString(word)
	return string(unicode.ToUpper(first)) + word[size:]
}

// exported puts an X before a name that does not start with a capital.
func exported(name string) string {
	if !token.IsExported(name) {
		return "X" + name
	}
	return name
}

// parameterName returns a name that reads like the spec's. Only the Driver interface shows it.
func parameterName(name string) string {
	words := camelCase(name)
	first, size := utf8.DecodeRuneInString(words)
	if !unicode.IsLetter(first) {
		return "x" + words
	}
	if lower := string(unicode.ToLower(first)) + words[size:]; !token.IsKeyword(lower) {
		return lower
	}
	return name + "_"
}

// commentText makes a name from a spec or cover safe within a line comment.
func commentText(text string) string {
	quoted := strconv.Quote(text)
	return quoted[1 : len(quoted)-1]
}
