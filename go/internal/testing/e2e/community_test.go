package e2e

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/testing/clitest"
)

// hollowModules have the names and parameters of the Community Modules' operators. Each @ is a body that has no value.
var hollowModules = map[string][]string{
	"BagsExt":          {"FoldBag(op(_, _), base, B) @"},
	"Combinatorics":    {"choose(n, k) @"},
	"SVG":              {"PointOnLine(a, b, n) @"},
	"FiniteSetsExt":    {"FoldSet(op(_, _), base, S) @", "Quantify(S, op(_)) @", "kSubset(k, S) @"},
	"Functions":        {"AntiFunction(f) @", "FoldFunction(op(_, _), base, f) @", "FoldFunctionOnSet(op(_, _), base, f, S) @"},
	"Graphs":           {"SimplePath(G) @", "AreConnectedIn(m, n, G) @", "IsStronglyConnected(G) @"},
	"UndirectedGraphs": {"SimplePath(G) @", "AreConnectedIn(m, n, G) @", "ConnectedComponents(G) @"},
	"DyadicRationals":  {"EXTENDS Integers", "LOCAL Reduce(p) @", "Half(p) == Reduce([p EXCEPT !.den = 2 * p.den])"},
	"Bitwise": {
		"LOCAL And(x, y, n, m) @", "LOCAL Or(x, y, n, m) @", "LOCAL Xor(x, y, n, m) @", "Not(x) @", "shiftR(x, n) @",
		"x & y == And(x, y, 0, 0)", "x | y == Or(x, y, 0, 0)", "x ^^ y == Xor(x, y, 0, 0)",
	},
	"SequencesExt": {
		"EXTENDS Functions", "SetToSeq(S) @", "SetToSeqs(S) @", "LongestCommonPrefix(S) @",
		"FoldLeft(op(_, _), base, s) @", "FoldRight(op(_, _), s, base) @", "FoldSeq(op(_, _), base, s) == FoldFunction(op, base, s)",
		"SelectInSeq(s, op(_)) @", "SelectLastInSeq(s, op(_)) @", "SelectInSubSeq(s, m, n, op(_)) @", "SelectLastInSubSeq(s, m, n, op(_)) @",
		"ReplaceFirstSubSeq(r, s, t) @", "ReplaceAllSubSeqs(r, s, t) @",
	},
}

// hollowJar passes for a newer release of the Community Modules, so that only our stand-ins can give its operators a value.
func hollowJar(t *testing.T) string {
	files := map[string]string{"tlc2/overrides/CommunityModules.class": ""}
	for name, lines := range hollowModules {
		body := strings.ReplaceAll(strings.Join(lines, "\n"), "@", "== CHOOSE nothing : FALSE")
		files[name+".tla"] = "---- MODULE " + name + " ----\n" + body + "\n====\n"
	}
	return writeJar(t, files)
}

func writeJar(t *testing.T, files map[string]string) string {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for name, text := range files {
		file, err := archive.Create(name)
		if err == nil {
			_, err = file.Write([]byte(text))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return clitest.Write(t, t.TempDir(), "library.jar", data.String())
}

// unpackedModules returns a folder with the .tla files of a jar.
func unpackedModules(t *testing.T, jar string) string {
	archive, err := zip.OpenReader(jar)
	if err != nil {
		t.Fatal(err)
	}
	defer archive.Close()
	dir := t.TempDir()
	for _, file := range archive.File {
		if filepath.Ext(file.Name) == ".tla" && filepath.Dir(file.Name) == "." {
			text, err := fs.ReadFile(archive, file.Name)
			if err != nil {
				t.Fatal(err)
			}
			clitest.Write(t, dir, file.Name, string(text))
		}
	}
	return dir
}

func mustGiveTheOverridesResults(t *testing.T, spec string, args ...string) {
	t.Helper()
	outcome, _ := runCover(t, spec, args...)
	if outcome.Status != 0 || !strings.Contains(outcome.Stdout, "5 states, 4 edges") || strings.Contains(outcome.Stdout+outcome.Stderr, "notice") ||
		strings.Contains(outcome.Stdout, "one engine") {
		t.Errorf("got %+v", outcome)
	}
}

func TestStandIns(t *testing.T) {
	onEachTLC(t, func(t *testing.T, flags ...string) {
		mustGiveTheOverridesResults(t, clitest.Spec("Overridden"), append(flags, "--lib", hollowJar(t))...)
	})
}

func TestStandInsWithTheRealModules(t *testing.T) {
	jar := fromEnvironment(t, "TLACOVER_COMMUNITY_MODULES")
	folder, spec := unpackedModules(t, jar), clitest.Spec("Overridden")
	beside := clitest.Write(t, folder, "Overridden.tla", clitest.Read(t, spec))
	clitest.Write(t, folder, "Overridden.cfg", clitest.Read(t, strings.TrimSuffix(spec, "tla")+"cfg"))
	onEachTLC(t, func(t *testing.T, flags ...string) {
		mustGiveTheOverridesResults(t, spec, append(flags, "--lib", jar)...)
		mustGiveTheOverridesResults(t, spec, append(flags, "--lib", folder)...)
		mustGiveTheOverridesResults(t, beside, flags...)
	})
}

func TestAnOwnModuleKeepsItsMeaning(t *testing.T) {
	spec := writeModel(t, "Own", "EXTENDS SequencesExt\nVARIABLE x\nInit == x = <<>>\nNext == x' = SetToSeq({1, 2})", "INIT Init NEXT Next")
	writeModule(t, filepath.Dir(spec), "SequencesExt", "SetToSeq(S) == <<2, 1>>")
	check := func(t *testing.T, args ...string) {
		outcome, cover := runCover(t, spec, args...)
		if outcome.Status != 0 || strings.Contains(outcome.Stdout, "one engine") {
			t.Fatalf("got %+v", outcome)
		}
		clitest.Contains(t, outcome.Stderr, "SequencesExt!SetToSeq is evaluated as it is written")
		clitest.Contains(t, clitest.MustRun(t, "export", cover).Stdout, `{"x":[2,1]}`)
	}
	t.Run("alone", func(t *testing.T) { check(t) })
	t.Run("beside the real overrides", func(t *testing.T) {
		check(t, "--tlc", fromEnvironment(t, "TLACOVER_OTHER_TLC"), "--lib", fromEnvironment(t, "TLACOVER_COMMUNITY_MODULES"))
	})
}

func TestAFoldInDoubtfulOrderIsLeftToTLC(t *testing.T) {
	for _, fold := range []string{
		"FoldBag(Append, <<>>, Named)",
		"FoldSet(LAMBDA e, s : Append(s, e), <<>>, {s \\in kSubset(2, 1..4) : s # {}})",
	} {
		spec := writeModel(t, "Doubt", `EXTENDS Integers, Sequences, TLC, BagsExt, FiniteSetsExt
VARIABLE x
Named == 3 :> 1 @@ 1 :> 1
Init == x = <<>>
Next == x' = `+fold, "INIT Init NEXT Next")
		outcome, _ := runCover(t, spec, "--lib", hollowJar(t))
		clitest.Contains(t, outcome.Stderr, "depends on the order in which TLC happens to hold", "TLC alone")
	}
}

func TestStandInsLeaveTypesAlone(t *testing.T) {
	spec := writeModel(t, "Orders", `EXTENDS SequencesExt
VARIABLE order
TypeOK == order \in SetToSeqs({1, 2})
Init == order = <<1, 2>>
Next == order' \in SetToSeqs({1, 2})`, "INIT Init NEXT Next INVARIANT TypeOK")
	dir := t.TempDir()
	clitest.MustRun(t, "gen", clitest.Cover(t, spec, "--lib", hollowJar(t)), "-o", dir, "--package", "orders")
	clitest.Contains(t, clitest.Read(t, filepath.Join(dir, "bindings.go")), "Order []int")
}

func TestOwnJavaOverridesWorkBesideTheStandIns(t *testing.T) {
	spec := writeModel(t, "Own", "EXTENDS Mine, SequencesExt\nVARIABLE x\nInit == x = <<>>\nNext == x' = SetToSeq({Seven(x), Nine(x)})", "INIT Init NEXT Next")
	dir := filepath.Dir(spec)
	writeModule(t, dir, "Mine", "Seven(v) == 0\nNine(v) == 0")
	byName := clitest.Write(t, dir, "Mine.java", `import tlc2.value.impl.*;
public class Mine { public static Value Seven(Value v) { return IntValue.gen(7); } }`)
	index := clitest.Write(t, dir, "TLCOverrides.java", `package tlc2.overrides;
import tlc2.value.impl.*;
public class TLCOverrides implements ITLCOverrides {
  public Class<?>[] get() { return new Class<?>[] {TLCOverrides.class}; }
  @TLAPlusOperator(module = "Mine", identifier = "Nine") public static Value nine(Value v) { return IntValue.gen(9); }
}`)
	javac := "javac"
	if home := os.Getenv("JAVA_HOME"); home != "" {
		javac = filepath.Join(home, "bin", javac)
	}
	if output, err := exec.Command(javac, "-cp", clitest.DefaultTLC(t), "-d", dir, byName, index).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	const class = "tlc2/overrides/TLCOverrides.class"
	jar := writeJar(t, map[string]string{class: clitest.Read(t, filepath.Join(dir, class))})
	onEachTLC(t, func(t *testing.T, flags ...string) {
		cover := clitest.Cover(t, spec, append(flags, "--lib", jar, "--lib", hollowJar(t))...)
		clitest.Contains(t, clitest.MustRun(t, "export", cover).Stdout, `{"x":[7,9]}`)
	})
}
