package loose

import (
	"testing"

	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/tla"
)

func printed(t *testing.T, text string) tla.Value {
	t.Helper()
	parsed, ok := ParsePrinted(text)
	if !ok {
		t.Fatalf("cannot parse %s", text)
	}
	return parsed
}

func parsed(t *testing.T, dialect Dialect, text string) tla.Value {
	t.Helper()
	value, err := (&Parser{Dialect: dialect}).Text([]byte(text))
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return value
}

func TestMatching(t *testing.T) {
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
		{`<<<<0, 5>>>>`, `(0 :> 5)`, false, true},
		{`<<<<0, 5>>>>`, `(0 :> 6)`, false, false},
		{`<<<<1, 5>>>>`, `<<5>>`, false, false},
		{`("[to |-> b, id |-> 1]" :> 5)`, `([id |-> 1, to |-> b] :> 5)`, false, true},
		{`("<<1>>" :> 5)`, `({1} :> 5)`, false, false},
	} {
		for dialect, want := range map[Dialect]bool{ITF: c.inITF, TLC: c.inJSON} {
			if got := Matches(Rules{Dialect: dialect}, printed(t, c.given), printed(t, c.held)); got != want {
				t.Errorf("%s for %s, in dialect %d: got %v", c.given, c.held, dialect, got)
			}
		}
	}
}

func TestOpenValues(t *testing.T) {
	for _, c := range []struct{ given, fits, misfits string }{
		{`[null, 2]`, `<<{}, 2>>`, `<<2, 1>>`},
		{`{"#set": [null, null]}`, `{1, 2}`, `{1}`},
		// The first null must give way to the 1.
		{`[null, 1]`, `{1, 2}`, `{2, 3}`},
		{`[{"a": null}, {"#has": {"a": 1}}, null]`, `{[a |-> 1], [a |-> 2], 7}`, `{[a |-> 1], [b |-> 2], 7}`},
		{`{"#len": 2}`, `<<1, 1>>`, `<<1>>`},
		{`{"#len": 2}`, `{1, 2}`, `[a |-> 1, b |-> 2]`},
		{`{"#len": 2}`, `(0 :> 1 @@ 1 :> 1)`, `"ab"`},
		{`{"#len": 0}`, `{}`, `0`},
		{`{"#has": {"term": 3}}`, `[term |-> 3, to |-> a]`, `[term |-> 4, to |-> a]`},
		{`{"#has": {"term": null}}`, `[term |-> 3]`, `[to |-> a]`},
		{`{"#has": {"2": {"#len": 1}}}`, `<<{}, {5}>>`, `<<{5}, {}>>`},
		{`{"#has": {"#map": [[null, 1], [null, 1]]}}`, `<<1, 0, 1>>`, `<<1, 0>>`},
		{`{"#has": {}}`, `<<>>`, `{}`},
	} {
		for held, want := range map[string]bool{c.fits: true, c.misfits: false} {
			var reader Reader
			if got := Matches(Rules{}, reader.Read(generic, parsed(t, Log, c.given)), printed(t, held)); got != want || !reader.HasOpen {
				t.Errorf("%s for %s: got %v", c.given, held, got)
			}
		}
	}
	for _, bad := range []string{`{"#len": -1}`, `{"#len": "2"}`, `{"#len": null}`, `{"#has": 1}`, `{"#has": [1]}`, `{"#has": null}`, `{"#has": {"#len": 1}}`, `{"#len": 1, "a": 1}`} {
		if value, err := (&Parser{}).Text([]byte(bad)); err == nil {
			t.Errorf("%s is %s", bad, value)
		}
	}
	for _, open := range []string{`null`, `{"#len": 1}`, `{"#has": {}}`} {
		if value, err := (&Parser{Dialect: ITF}).Text([]byte(open)); err == nil {
			t.Errorf("in ITF, %s is %s", open, value)
		}
	}
}

func TestReadingByType(t *testing.T) {
	of := func(kind schema.Kind, base int) *schema.Type {
		return &schema.Type{Kind: kind, Elem: integer, Base: base}
	}
	byInt := &schema.Type{Kind: schema.Map, Key: integer, Elem: integer}
	either := &schema.Type{Kind: schema.Union, Variants: []schema.Variant{{Type: of(schema.Set, 0)}, {Type: of(schema.Sequence, 1)}}}
	for _, c := range []struct {
		t                 *schema.Type
		dialect           Dialect
		given, want       string
		isGuess, isMisfit bool
	}{
		{of(schema.Set, 0), Log, `[2, 1, 2]`, `{1, 2}`, false, false},
		{of(schema.Set, 0), ITF, `[2, 1]`, `<<2, 1>>`, false, true},
		{of(schema.Sequence, 0), Log, `[7]`, `(0 :> 7)`, false, false},
		{of(schema.Sequence, 1), Go, `null`, `<<>>`, false, false},
		{of(schema.Sequence, 1), ITF, `{"#map": [[2, 7]]}`, `(2 :> 7)`, false, true},
		{byInt, Log, `[7, 8]`, `<<7, 8>>`, false, false},
		{byInt, Log, `[[2, 7]]`, `(2 :> 7)`, false, false},
		{byInt, Go, `{"2": 7}`, `(2 :> 7)`, false, false},
		{either, Log, `[2, 1]`, `<<2, 1>>`, true, false},
		{either, ITF, `[2, 1]`, `<<2, 1>>`, false, false},
		{either, Log, `{"#set": [1]}`, `{1}`, false, false},
		{either, Log, `true`, `TRUE`, false, true},
		// Only a sure value can be sought in an infinite set.
		{integer, Log, `{"a": 1}`, `[a |-> 1]`, false, true},
		{integer, Log, `[1]`, `<<1>>`, true, true},
	} {
		reader := Reader{Dialect: c.dialect, ModelValues: map[string]bool{}}
		if got := reader.Read(c.t, parsed(t, c.dialect, c.given)); got.String() != c.want || reader.HasGuessed != c.isGuess || reader.HasMisfit != c.isMisfit {
			t.Errorf("%s as a %s in dialect %d: got %s and %+v", c.given, c.t.Kind, c.dialect, got, reader)
		}
	}
}
