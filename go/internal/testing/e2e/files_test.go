package e2e

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"unicode/utf16"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/format/coverfile"
	"github.com/tlacover/tlacover/go/internal/testing/clitest"
)

func toUTF16(order binary.AppendByteOrder, text string) string {
	var data []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		data = order.AppendUint16(data, unit)
	}
	return string(data)
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	clean := clitest.Cover(t, clitest.Case("Names"))
	t.Setenv("LC_ALL", "C")
	// TLC's own folder gets an awkward path as well.
	t.Setenv("TMPDIR", filepath.Dir(clitest.Write(t, t.TempDir(), "temporär: 一/keep", "")))
	for name, save := range map[string]func(string) string{
		"mark and CRLF":    func(s string) string { return "\ufeff" + strings.ReplaceAll(s, "\n", "\r\n") },
		"UTF-16LE":         func(s string) string { return toUTF16(binary.LittleEndian, "\ufeff"+s) },
		"UTF-16BE no mark": func(s string) string { return toUTF16(binary.BigEndian, s) },
		"legacy comment":   func(s string) string { return strings.Replace(s, "\n", " \\* \xc6\xf3\xf0\n(* caf\xe9 *)\n", 1) },
		"no final newline": strings.TrimSpace,
	} {
		t.Run(name, func(t *testing.T) {
			dir := filepath.Join(t.TempDir(), "mes spéc (1)")
			for _, file := range []string{"Names.tla", "Names.cfg", "Tally.tla"} {
				clitest.Write(t, dir, file, save(clitest.Read(t, clitest.Path("testdata/cases/Names/"+file))))
			}
			sameModel(t, clean, clitest.Cover(t, filepath.Join(dir, "Names.tla")))
		})
	}
}

func TestLibrariesAndTheWorkingDirectory(t *testing.T) {
	dir := t.TempDir()
	for from, to := range map[string]string{"Names.tla": "spec/Names copy.tla", "Names.cfg": "spec/Names copy.cfg", "Tally.tla": "lib/Tally.tla"} {
		clitest.Write(t, dir, to, clitest.Read(t, clitest.Path("testdata/cases/Names/"+from)))
	}
	for _, decoy := range []string{"Names.tla", "Names.cfg", "Tally.tla", "Integers.tla", "spec/Names.tla"} {
		clitest.Write(t, dir, decoy, "not this one")
	}
	t.Chdir(dir)
	sameFile(t, clitest.Cover(t, clitest.Case("Names")), clitest.Cover(t, "spec/Names copy.tla", "--lib", "lib"))
}

func TestCommunityModules(t *testing.T) {
	tlc, modules := fromEnvironment(t, "TLACOVER_OTHER_TLC"), fromEnvironment(t, "TLACOVER_COMMUNITY_MODULES")
	dir := t.TempDir()
	clitest.Write(t, dir, "Newer.cfg", "INIT Init NEXT Next POSTCONDITION Done CHECK_DEADLOCK FALSE")
	// IOEnv has no definition in TLA+ that TLC could evaluate: only its Java override.
	spec := clitest.Write(t, dir, "Newer.tla", `---- MODULE Newer ----
EXTENDS Integers, SequencesExt, IOUtils, TLC, TLCExt
VARIABLE x
Init ≜ x = 0 ∧ IOEnv.LC_ALL = "C.UTF-8"
Add(n) ≜ x = 0 ∧ x' = FoldLeft(LAMBDA a, b : a + b, 0, <<n, n>>)
Next ≜ ∃ n ∈ {1, 2} : Add(n)
Done ≜ TLCGet("stats").distinct = 3
====`)
	clitest.Contains(t, clitest.MustRun(t, "export", clitest.Cover(t, spec, "--tlc", tlc, "--lib", modules)).Stdout, `{"x":2}`, `{"x":4}`)
}

func TestCommunityModulesOnTheDefaultTLC(t *testing.T) {
	modules := fromEnvironment(t, "TLACOVER_COMMUNITY_MODULES")
	spec := writeModel(t, "Folding", "EXTENDS Integers, SequencesExt\nVARIABLE x\nInit == x = 0\nNext == x' = FoldLeft(+, 0, <<3, 4>>)", "INIT Init NEXT Next")
	clitest.Contains(t, clitest.MustRun(t, "export", clitest.Cover(t, spec, "--lib", modules)).Stdout, `{"x":7}`)
}

func TestAPlaceholderForJavaIsRefused(t *testing.T) {
	spec := writeModel(t, "Fair", "EXTENDS Statistics\nVARIABLE x\nInit == x = 0\nNext == x' = x\nIsFair == ChiSquare(x, x, x)", "INIT Init NEXT Next INVARIANT IsFair")
	writeModule(t, filepath.Dir(spec), "Statistics", "ChiSquare(a, b, c) == TRUE")
	mustFail(t, spec, nil, "Statistics!ChiSquare is only a placeholder", "--tlc")
}

func TestBoundsLeaveTheBindingsAlone(t *testing.T) {
	for spec, config := range map[string]string{
		clitest.Case("Pigeons"): "CONSTANTS Boxes = 1 Birds = 2",
		clitest.Case("Mixed"):   "CONSTANTS Node = {p, q, r} None = None",
	} {
		first, second := t.TempDir(), t.TempDir()
		other := clitest.Write(t, second, "other.cfg", config+" INIT Init NEXT Next CHECK_DEADLOCK FALSE")
		clitest.MustRun(t, "gen", spec, "--package", "model", "-o", first)
		clitest.MustRun(t, "gen", spec, "--config", other, "--package", "model", "-o", second)
		sameFile(t, filepath.Join(first, "bindings.go"), filepath.Join(second, "bindings.go"))
	}
}

func TestTenRunsAtOnceAgree(t *testing.T) {
	specs, outputs, temporary := t.TempDir(), t.TempDir(), t.TempDir()
	spec := clitest.Write(t, specs, "Pigeons.tla", clitest.Read(t, clitest.Case("Pigeons")))
	clitest.Write(t, specs, "Pigeons.cfg", "CONSTANTS Boxes = 6 Birds = 9 INIT Init NEXT Next CHECK_DEADLOCK FALSE")
	t.Setenv("TMPDIR", temporary)
	output := func(workers int) string { return filepath.Join(outputs, fmt.Sprint(workers)) }
	var runs sync.WaitGroup
	for workers := 1; workers <= 10; workers++ {
		runs.Add(1)
		go func() {
			defer runs.Done()
			if outcome := clitest.Run(t, "cover", spec, "--workers", fmt.Sprint(workers), "-o", output(workers)); outcome.Status != 0 {
				t.Error(outcome.Stderr)
			}
		}()
	}
	runs.Wait()
	for workers := 2; workers <= 10; workers++ {
		sameFile(t, output(1), output(workers))
	}
	// Each cover has the record of its inputs beside it.
	for dir, want := range map[string]int{specs: 2, outputs: 20, temporary: 0} {
		if entries, _ := os.ReadDir(dir); len(entries) != want {
			t.Errorf("%s holds %v, want %d files", dir, entries, want)
		}
	}
}

func TestSolverOptions(t *testing.T) {
	dir := t.TempDir()
	clitest.Write(t, dir, "Ring.cfg", "INIT Init NEXT Next")
	// Three edges leave 0, and it takes five more to come back.
	ring := clitest.Write(t, dir, "Ring.tla", `---- MODULE Ring ----
EXTENDS Integers
VARIABLE x
Init == x = 0
Turn(way) == (x = 0 \/ way = 1) /\ x' = (x + 1) % 6
Next == \E way \in 1 .. 3 : Turn(way)
====`)
	for cost, want := range map[string]string{"4": "2 8", "5": "1 13"} {
		got := figures(t, clitest.Cover(t, ring, "--reset-cost", cost))
		if got := fmt.Sprintf("%s %s", got["paths"], got["steps"]); got != want {
			t.Errorf("a reset cost of %s gave the paths and steps %s, want %s", cost, got, want)
		}
	}
	var exported struct{ Executions [][]json.RawMessage }
	cover := clitest.Cover(t, clitest.Case("Jugs"), "--max-path-length", "10")
	clitest.MustRun(t, "verify", cover)
	if err := json.Unmarshal([]byte(clitest.MustRun(t, "export", cover).Stdout), &exported); err != nil {
		t.Fatal(err)
	}
	for _, execution := range exported.Executions {
		if len(execution)/2 > 10 {
			t.Errorf("a path has %d steps", len(execution)/2)
		}
	}
}

func TestVerifyReadsTheTree(t *testing.T) {
	stored, err := coverfile.Open(clitest.Path("testdata/v2/Pigeons.cover"))
	if err != nil {
		t.Fatal(err)
	}
	defer stored.Close()
	g, err := stored.Graph()
	if err != nil {
		t.Fatal(err)
	}
	solved, err := cover.Solve(t.Context(), g.Graph)
	if err != nil {
		t.Fatal(err)
	}
	var damaged bytes.Buffer
	stored.Tree = []byte("no tree")
	if _, err := coverfile.WriteGraph(t.Context(), &damaged, stored.Model, g).Finish(solved); err != nil {
		t.Fatal(err)
	}
	outcome := clitest.Run(t, "verify", clitest.Write(t, t.TempDir(), "Pigeons.cover", damaged.String()))
	clitest.Contains(t, outcome.Stderr, "the spec's tree is damaged")
}
