package source

import (
	"slices"
	"strings"
	"testing"
)

func TestScanTellsCodeFromCommentsAndStrings(t *testing.T) {
	file, err := scan("M.tla", decode([]byte(strings.Join([]string{
		"A \"note\xe9 before the module: EXTENDS No",
		"---- MODULE M ----",
		"EXTENDS\u00a0A, (* No (* nested \xe9 *) \" *) B \\* INSTANCE No \"",
		`S == {"(* é \" INSTANCE No", "\\"}`,
		"(* é *) /\\ INSTANCE C",
		"====",
		"Modified by Ren\xe9 \"",
	}, "\r"))))
	if err != nil {
		t.Fatal(err)
	}
	clauses := strings.Fields(strings.Join(extendsClause.FindAllString(string(file.code), -1), " "))
	if want := []string{"EXTENDS", "A,", "B", "INSTANCE", "C"}; !slices.Equal(clauses, want) {
		t.Errorf("got the clauses %q", clauses)
	}
	if want := []string{`(* é \" INSTANCE No`, `\\`}; !slices.Equal(file.strings, want) {
		t.Errorf("got the strings %q", file.strings)
	}
	if file.module != "M" || file.unicodeLine != 0 || !strings.Contains(string(file.text), "\n(* ? *) /\\ INSTANCE C\n") {
		t.Errorf("got the module %q, Unicode on line %d, and:\n%s", file.module, file.unicodeLine, file.text)
	}
}
