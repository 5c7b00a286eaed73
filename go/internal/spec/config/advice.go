package config

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	notUTF8      = "a character outside a comment is not UTF-8, and its code page cannot be guessed; save the file as UTF-8"
	howToComment = `a comment starts with \* or stands between (* and *)`
	howToCompute = "define the value in the spec, as in MyValue == ..., and write %s <- MyValue"
)

// describeStray gives the cause and the fix for a character that no token starts with.
func describeStray(r rune, size int) string {
	switch {
	case r == utf8.RuneError && size == 1:
		return notUTF8
	case r == ';':
		return "a config has no semicolons; remove this one (" + howToComment + ")"
	case r == '`':
		return "a config has no backticks; remove this one, and any fence that came with pasted text"
	case unicode.Is(unicode.Quotation_Mark, r):
		return fmt.Sprintf(`%c is a typographic quote; type a straight one, "`, r)
	case r == '←':
		return "a config has no ←; type <-"
	case unicode.Is(unicode.Dash, r):
		return fmt.Sprintf("%c (%U) is a typographic dash; type - or remove it", r, r)
	case !unicode.IsGraphic(r) || unicode.IsMark(r) || unicode.Is(unicode.Other_Default_Ignorable_Code_Point, r):
		return fmt.Sprintf("here is an invisible character, %U; delete it, or type the line again", r)
	case unicode.IsLetter(r) || unicode.IsDigit(r):
		return fmt.Sprintf("a name has only ASCII letters, digits and _, and %c (%U) is none of them; type the name again", r, r)
	}
	return fmt.Sprintf("a config cannot have %c (%U) outside a string; remove it (%s)", r, r, howToComment)
}

// adviceFor returns the fix for a token that is out of place, if the token alone suggests one.
func adviceFor(t token) string {
	switch {
	case t.kind == word:
		return adviceForWord(t.text)
	case t.kind != symbol:
		return ""
	case strings.HasPrefix(t.text, "----"), strings.HasPrefix(t.text, "===="):
		return "a config has no header, footer or rule, so remove the line"
	case t.is(","):
		return "part names and assignments with spaces, not commas"
	case t.is("!"):
		return "give the definition a plain name in the spec, as in Safe == M!Safe, and name that"
	case t.is("'"):
		return `a string stands between double quotes`
	case t.is("/\\"), t.is("\\/"), t.is("[]"), t.is("<>"), t.is("~"), t.is("~>"), t.is("("):
		return "a config names definitions and holds no formulas, so define the formula in the spec"
	case strings.ContainsAny(t.text[:1], `#/%*\`), t.is("--"):
		return howToComment
	}
	return ""
}

func adviceForWord(text string) string {
	upper := strings.ToUpper(text)
	for _, near := range []string{upper, strings.TrimSuffix(upper, "S"), upper + "_CONSTRAINT", upper + "IFICATION"} {
		if _, isKeyword := keywords[near]; isKeyword && near != text {
			return "if it is meant as a keyword, write " + near
		}
	}
	return ""
}
