package itf

import (
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/model/values"
	"github.com/tlacover/tlacover/go/tla"
)

func TestPrintedKeys(t *testing.T) {
	for text, want := range map[string]string{
		`-3`:                                `-3`,
		`<<TRUE, n1, <<>>>>`:                `<<TRUE, n1, <<>>>>`,
		`{"b", "a \"}\\\n"}`:                `{"a \"}\\\n", "b"}`,
		`[type |-> "ping", from |-> -1..1]`: `[from |-> {-1, 0, 1}, type |-> "ping"]`,
		`(b :> {} @@ a :> 1)`:               `(a :> 1 @@ b :> {})`,
	} {
		if got, ok := ParsePrinted(text); !ok || got.String() != want {
			t.Errorf("%s: got %s, %v", text, got, ok)
		}
	}
	for _, text := range []string{"", "go to", "{1,}", "<<1", `"`, "[a :> 1]", "1..", "0..2000000000", "4294967296", strings.Repeat("{", 5000)} {
		if got, ok := ParsePrinted(text); ok {
			t.Errorf("%.20s: got %s", text, got)
		}
	}
}

func TestMatching(t *testing.T) {
	value := func(text string) tla.Value {
		parsed, ok := ParsePrinted(text)
		if !ok {
			t.Fatalf("cannot parse %s", text)
		}
		return parsed
	}
	for _, c := range []struct {
		given, held   string
		inITF, inJSON bool
	}{
		{`<<2, 1>>`, `{1, 2}`, false, true},
		{`<<2, 1>>`, `<<1, 2>>`, false, false},
		{`<<1, 1>>`, `{1, 2}`, false, false},
		{`<<1>>`, `{1, 2}`, false, false},
		{`{}`, `<<>>`, false, false},
		{`[a |-> 1]`, `{1}`, false, false},
		{`{"n1_OF_NODE", "ModelValue_n2", "n3"}`, `{n1, n2, n3}`, true, true},
		{`"n1_OF_NODE"`, `"n1"`, false, false},
		{`"n10"`, `n1`, false, false},
		{`0`, `FALSE`, false, false},
		{`("0" :> 5)`, `(0 :> 5)`, false, true},
		{`("0" :> 5)`, `(0 :> 6)`, false, false},
		{`("[to |-> b, id |-> 1]" :> 5)`, `([id |-> 1, to |-> b] :> 5)`, false, true},
		{`("<<1>>" :> 5)`, `({1} :> 5)`, false, false},
	} {
		table := values.NewInterner()
		held := table.InternValue(value(c.held))
		for isPlain, want := range map[bool]bool{false: c.inITF, true: c.inJSON} {
			if got := (matcher{table.Table, isPlain}).matches(value(c.given), held); got != want {
				t.Errorf("%s for %s, in TLC's JSON %v: got %v", c.given, c.held, isPlain, got)
			}
		}
	}
}
