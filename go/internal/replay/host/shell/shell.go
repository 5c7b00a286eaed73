// Package shell writes commands that a user can paste.
package shell

import (
	"regexp"
	"strings"
)

var (
	plainWord = regexp.MustCompile(`^[\w@%+:,./-][\w@%+=:,./-]*$`)
	flagName  = regexp.MustCompile(`^-[\w.-]+=`)
)

// Join quotes each word that a POSIX shell would change.
func Join(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		if quoted[i] = word; !plainWord.MatchString(word) {
			name := flagName.FindString(word)
			quoted[i] = name + "'" + strings.ReplaceAll(word[len(name):], "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}
