package cli

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

// word shows text as it is if it is one plain word, and else quoted as in Go.
func word(text string) string {
	if quoted := strconv.Quote(text); text == "" || len(quoted) != len(text)+2 || strings.Contains(text, " ") {
		return quoted
	}
	return text
}

// splitWords undoes word for each word of a line.
func splitWords(line string) (words []string, err error) {
	for line = strings.TrimSpace(line); line != ""; line = strings.TrimSpace(line) {
		end := strings.IndexFunc(line+" ", unicode.IsSpace)
		next := line[:end]
		if line[0] == '"' {
			quoted, err := strconv.QuotedPrefix(line)
			if err != nil {
				return nil, fmt.Errorf("%.40s is not quoted as in Go", line)
			}
			end = len(quoted)
			if next, err = strconv.Unquote(quoted); err != nil {
				return nil, err
			}
		}
		words, line = append(words, next), line[end:]
	}
	return words, nil
}
