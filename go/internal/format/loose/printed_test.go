package loose

import (
	"strings"
	"testing"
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
