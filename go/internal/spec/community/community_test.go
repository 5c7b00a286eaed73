package community

import (
	"archive/zip"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

const (
	folds = "---- MODULE Folds ----\nHelper(S) == S\n====\n"
	sets  = `---- MODULE FiniteSetsExt ----
EXTENDS Integers,
        Folds
FoldSet(op(_, _), base, set) ==
  Helper(set)
kSubset(k, S) == /\ k > 0
                 /\ S = {}
====
`
)

func release() fs.FS {
	return fstest.MapFS{
		"Folds.tla": {Data: []byte(folds)}, "FiniteSetsExt.tla": {Data: []byte(sets)}, "tlc2/overrides/CommunityModules.class": {},
	}
}

func TestTheChangedModule(t *testing.T) {
	patch, err := NewPatch(nil, []fs.FS{release()})
	if err != nil {
		t.Fatal(err)
	}
	want := strings.NewReplacer(
		"Folds\n", "Folds LOCAL TlacoverStandIn == INSTANCE TlacoverFiniteSetsExt \n",
		"set) ==", "set) == IF TRUE THEN TlacoverStandIn!FoldSet(op, base, set) ELSE ",
		"S) ==", "S) == IF TRUE THEN TlacoverStandIn!kSubset(k, S) ELSE \n                ",
	).Replace(sets)
	if got := string(patch.Files["FiniteSetsExt.tla"]); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestWhichDefinitionsAreTheCommunitys(t *testing.T) {
	for name, c := range map[string]struct {
		file, old, new string
		replaced       []string
	}{
		"a copy":                {"FiniteSetsExt.tla", "", "", []string{"FoldSet", "kSubset"}},
		"comments and layout":   {"FiniteSetsExt.tla", "Helper(set)", "(* x == 1 *) Helper( set ) \\* y", []string{"FoldSet", "kSubset"}},
		"one more operator":     {"FiniteSetsExt.tla", "====", "Mine == 1\n====", []string{"FoldSet", "kSubset"}},
		"an edit":               {"FiniteSetsExt.tla", "k > 0", "k > 1", []string{"FoldSet"}},
		"more at the margin":    {"FiniteSetsExt.tla", "Helper(set)", "Helper(set)\n\\cup {1}", []string{"kSubset"}},
		"an edit of its helper": {"Folds.tla", "== S", "== {}", []string{"kSubset"}},
		"a helper of its own":   {"FiniteSetsExt.tla", "Folds\n", "TLC\nHelper(S) == {}\n", []string{"kSubset"}},
		"another layout":        {"FiniteSetsExt.tla", "\n", "\n   ", nil},
	} {
		text := map[string]string{"Folds.tla": folds, "FiniteSetsExt.tla": sets}[c.file]
		patch, err := NewPatch(map[string][]byte{c.file: []byte(strings.ReplaceAll(text, c.old, c.new))}, []fs.FS{release()})
		if err != nil {
			t.Fatal(err)
		}
		for _, operator := range []string{"FoldSet", "kSubset"} {
			want := slices.Contains(c.replaced, operator)
			if strings.Contains(string(patch.Files["FiniteSetsExt.tla"]), "TlacoverStandIn!"+operator) != want ||
				slices.Contains(patch.Unmatched, "FiniteSetsExt!"+operator) == want {
				t.Errorf("%s: whether %s is replaced should be %v", name, operator, want)
			}
		}
		if isOwn := len(c.replaced) < 2; slices.Contains(patch.OwnModules, "FiniteSetsExt") != isOwn {
			t.Errorf("%s: the user's own modules are %v", name, patch.OwnModules)
		}
	}
}

func TestAnyOtherJarVouchesForNothing(t *testing.T) {
	patch, err := NewPatch(nil, []fs.FS{fstest.MapFS{"FiniteSetsExt.tla": {Data: []byte(sets)}}})
	if err != nil || len(patch.Files) > 0 {
		t.Errorf("got %v, %v", slices.Collect(maps.Keys(patch.Files)), err)
	}
}

func TestFingerprints(t *testing.T) {
	path := os.Getenv("TLACOVER_COMMUNITY_MODULES")
	if path == "" {
		t.Skip("TLACOVER_COMMUNITY_MODULES is not set")
	}
	jar, err := zip.OpenReader(path)
	if err != nil {
		t.Fatal(err)
	}
	defer jar.Close()
	found, err := findModules(nil, []fs.FS{jar})
	if err != nil {
		t.Fatal(err)
	}
	for name, operators := range overridden {
		for _, operator := range operators {
			d := found.modules[name].definition(operator)
			if d == nil {
				t.Errorf("the jar has no %s!%s", name, operator)
				continue
			}
			for _, part := range found.closure(d) {
				if !slices.Contains(strings.Fields(published), part.fingerprint()) {
					t.Errorf("if the override of %s is unchanged, add to fingerprints.txt: %s", operator, part.fingerprint())
				}
			}
		}
	}
}
