package config

import (
	"regexp"
	"slices"
	"strings"
	"testing"
)

var accepted = []struct {
	grammar    Grammar
	text, want string
}{
	{TLC17, "INIT(* a (* nested *) ; *)Init \\* caf\xe9;\nNEXT\u00a0Next\f", "INIT Init \nNEXT Next"},
	{TLC17, "CONSTANTS N=3 S={a,{\"b;\",007},{}}Op(1,x)=TRUE", `CONSTANTS N = 3 S = { a , { "b;" , 007 } , { } } Op ( 1 , x ) = TRUE`},
	{TLC17, `CONSTANT M!N<-[Mod]Big \prec<-Less ++<-Plus None=[Mod]None`, `CONSTANT M ! N <- [ Mod ] Big \prec <- Less ++ <- Plus None = [ Mod ] None`},
	{TLC17, "CONSTANT Phase = {INIT,\nNEXT} Ops = {+, <=} K = VIEW", "CONSTANT Phase = { INIT , \nNEXT } Ops = { + , <= } K = VIEW"},
	{TLC17, "INIT\nINIT\nNEXT\nNEXT", "INIT \nINIT \nNEXT \nNEXT"},
	{TLC17, "INVARIANTS\nPROPERTY 2PC _a", "INVARIANTS \nPROPERTY 2PC _a"},
	{TLC17, "CONSTANT K = ALIAS\nINVARIANT Safe", "CONSTANT K = ALIAS \nINVARIANT Safe"},
	{TLC17, "INVARIANT A SYMMETRY\nM!Perms ALIAS Shown\nINVARIANT B", "INVARIANT A \n\nINVARIANT B"},
	{TLC17, "CONSTANT ALIAS = 1 INVARIANT ALIAS INVARIANT B", "CONSTANT ALIAS = 1 INVARIANT ALIAS INVARIANT B"},
	{TLC18, "CONSTANT TYPE = 1 ≺ <- Less INVARIANT TYPE Safe POSTCONDITION A B", "CONSTANT TYPE = 1 ≺ <- Less INVARIANT TYPE Safe POSTCONDITION A B"},
}

func TestTLCGetsWhatWasUnderstood(t *testing.T) {
	for _, c := range accepted {
		config, err := Parse("m.cfg", c.text, c.grammar)
		if err != nil {
			t.Errorf("%q: %v", c.text, err)
		} else if got := strings.TrimSpace(string(config.Text())); got != c.want {
			t.Errorf("%q: got %q, want %q", c.text, got, c.want)
		}
	}
}

// Each fault is on the second line, between two clauses.
var refused = map[string]string{
	"INVARIANT A;":                              "no semicolons",
	"(* open (* closed *)":                      "never closed",
	"INVARIANT A *)":                            "a comment starts with",
	"// note; more":                             "a comment starts with",
	"# note":                                    "a comment starts with",
	"CONSTANT N = 1 -- note":                    "a comment starts with",
	"CONSTANT N = 1 /* note */":                 "a comment starts with",
	"CONSTANT % note":                           "a comment starts with",
	"```":                                       "backticks",
	"====":                                      "header, footer or rule",
	"CONSTANT S = “a”":                          "typographic quote",
	"CONSTANT S = 'a'":                          "double quotes",
	`CONSTANT S = "a`:                           "does not end",
	`CONSTANT S = "C:\data"`:                    "backslash",
	"CONSTANT S = \"gr\xfcn\"":                  "not UTF-8",
	"INVARIANT A\u200b":                         "invisible character, U+200B",
	"\ufeffINVARIANT A":                         "invisible character, U+FEFF",
	"INVARIANT A\x00":                           "invisible character, U+0000",
	"INVARIANT S\u0430fe":                       "U+0430",
	"\\* note\u2028INVARIANT A":                 "look like a line break",
	"CONSTANT N ← Big":                          "type <-",
	"CONSTANT N <– Big":                         "expecting = or <-",
	"CONSTANT N = –1":                           "typographic dash",
	"INVARIANT A, B":                            "not commas",
	"INVARIANT M!Safe":                          "plain name",
	"INVARIANT A /\\ B":                         "holds no formulas",
	"PROPERTY WF_x":                             "fairness",
	"invariant A":                               "write INVARIANT",
	"CONSTANT N = 1 Invariant A":                "write INVARIANT",
	"SYMMETRY \\* Perms":                        "SYMMETRY names no definition",
	"VIEW":                                      "VIEW names no definition",
	"INIT Other":                                "already stands on line 1",
	"CHECK_DEADLOCK false":                      "TRUE or FALSE",
	"CONSTANT N":                                "N has no value",
	"CONSTANT N =":                              "N has no value before INVARIANT",
	"CONSTANT N == 1":                           "expecting = or <-",
	"CONSTANT N <- 1":                           "write N = value",
	"CONSTANT N = -1":                           "N <- MyValue",
	"CONSTANT N = 1..3":                         "N <- MyValue",
	"CONSTANT N = <<1>>":                        "N <- MyValue",
	"CONSTANT N = [a |-> 1]":                    "N <- MyValue",
	"CONSTANT N = 1_000":                        "digits alone",
	"CONSTANT N = 2147483648":                   "the limit is 2147483647",
	"CONSTANT S = {a, b,}":                      "last comma",
	"CONSTANT S = {a b}":                        "a comma or }",
	"POSTCONDITION Done":                        "POSTCONDITION needs TLC 1.8",
	"INVARIANT A POSTCONDITION B":               "POSTCONDITION needs TLC 1.8",
	"CONSTANT S = " + strings.Repeat("{", 2000): "nested more than 1000",
}

func TestFaultsNameTheirLineAndFix(t *testing.T) {
	for line, want := range refused {
		_, err := Parse("m.cfg", "INIT Init\n"+line+"\nINVARIANT Safe\n", TLC17)
		if err == nil || !strings.HasPrefix(err.Error(), "m.cfg:2: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%.50q: got %v, want %q on line 2", line, err, want)
		}
	}
}

func TestWhatHasNoEffectGetsANotice(t *testing.T) {
	config, err := Parse("m.cfg", "CONSTANT N = 1 F(1) = 1 F(2) = \"a\"\nN <- Big N <- [M] Big\nTYPE TypeOK", TLC17)
	if err != nil {
		t.Fatal(err)
	}
	if len(config.Notices) != 2 || !strings.HasPrefix(config.Notices[0], "N is set twice") || !strings.HasSuffix(config.Notices[1], "(m.cfg:3)") {
		t.Errorf("got the notices %q", config.Notices)
	}
	if got, want := config.Overrides[4], (Override{Name: "N", Module: "M", Replacement: "Big", Line: 2}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if !slices.Equal(config.Strings, []string{"a"}) {
		t.Errorf("got the strings %q", config.Strings)
	}
}

func FuzzParse(f *testing.F) {
	for _, c := range accepted {
		f.Add(c.text, c.grammar == TLC18)
	}
	for line := range refused {
		f.Add(line, false)
	}
	cited := regexp.MustCompile(`^(m\.cfg:[1-9]\d*: |the config m\.cfg is empty)`)
	f.Fuzz(func(t *testing.T, text string, isNewer bool) {
		grammar := TLC17
		if isNewer {
			grammar = TLC18
		}
		// Whatever comes before it, the last clause reaches TLC or the config is refused.
		config, err := Parse("m.cfg", text+"\nINVARIANT Last\n", grammar)
		if err != nil {
			if !cited.MatchString(err.Error()) {
				t.Fatalf("the error has no place: %v", err)
			}
			return
		}
		if !strings.HasSuffix(string(config.Text()), "\nINVARIANT Last \n") {
			t.Fatalf("the last clause is lost: %q", config.Text())
		}
		again, err := Parse("m.cfg", string(config.Text()), grammar)
		if err != nil || !slices.Equal(again.kept, config.kept) {
			t.Fatalf("%q reads differently the second time: %v", config.Text(), err)
		}
	})
}
