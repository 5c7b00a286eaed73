package e2e

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/testing/clitest"
)

func TestCases(t *testing.T) {
	checkFolder(t, clitest.Path("testdata/cases"))
}

func TestCorpus(t *testing.T) {
	checkFolder(t, fromEnvironment(t, "TLACOVER_CORPUS"))
}

func fromEnvironment(t *testing.T, name string) string {
	if os.Getenv(name) == "" {
		t.Skip(name + " is not set")
	}
	return os.Getenv(name)
}

// checkFolder checks each model that the folder's expected.tsv lists: its figures,
// its bindings and, if another TLC is given, that both give the same graph and paths.
func checkFolder(t *testing.T, folder string) {
	lines := strings.Split(strings.TrimSpace(clitest.Read(t, filepath.Join(folder, "expected.tsv"))), "\n")
	if len(lines) < 2 {
		t.Fatal("expected.tsv lists no model")
	}
	columns := strings.Split(lines[0], "\t")
	module := newModule(t)
	for _, line := range lines[1:] {
		row := strings.Split(line, "\t")
		spec, config := filepath.Join(folder, row[0]), filepath.Join(folder, row[1])
		name := strings.TrimSuffix(filepath.Base(spec), ".tla")
		t.Run(name, func(t *testing.T) {
			cover := clitest.Cover(t, spec, "--config", config, "--workers", "2")
			clitest.MustRun(t, "verify", cover)
			got := figures(t, cover)
			for i := 2; i < len(row); i++ {
				if row[i] != "-" && row[i] != string(got[columns[i]]) {
					t.Errorf("%s: got %s, want %s", columns[i], got[columns[i]], row[i])
				}
			}
			if engines := strings.Join(strings.Fields(string(got["engines"])), ""); engines != `["native","tlc"]` {
				t.Errorf("only %s checked it", engines)
			}
			clitest.Contains(t, module.add(t, cover), wantInBindings[row[0]]...)
			if jar := os.Getenv("TLACOVER_OTHER_TLC"); jar != "" {
				sameModel(t, cover, clitest.Cover(t, spec, "--config", config, "--tlc", jar))
			}
		})
	}
	t.Run("bindings", module.check)
}

func figures(t *testing.T, cover string) map[string]json.RawMessage {
	t.Helper()
	var figures map[string]json.RawMessage
	if err := json.Unmarshal([]byte(clitest.MustRun(t, "stats", "--json", cover).Stdout), &figures); err != nil {
		t.Fatal(err)
	}
	return figures
}

func sameFile(t *testing.T, first, second string) {
	t.Helper()
	if clitest.Read(t, first) != clitest.Read(t, second) {
		t.Errorf("%s and %s differ", first, second)
	}
}

// sameModel compares the types, the graph and the paths of two covers, whose trees and engines may differ.
func sameModel(t *testing.T, first, second string) {
	t.Helper()
	describe := func(cover string) string {
		dir := t.TempDir()
		clitest.MustRun(t, "gen", cover, "--package", "model", "-o", dir)
		return clitest.Read(t, filepath.Join(dir, "bindings.go")) + clitest.MustRun(t, "export", cover).Stdout
	}
	if describe(first) != describe(second) {
		t.Errorf("%s and %s differ", first, second)
	}
}

var wantInBindings = map[string][]string{
	"Accents/Accents.tla":       {`= "grün"`, `= "café"`},
	"Bullet/Bullet.tla":         {"Link(a int, b int) error"},
	"GrowingMap/GrowingMap.tla": {"M map[int]M"},
	"Inbox/Inbox.tla":           {"Take(m Job) error", "Inbox tla.Set[Job]"},
	"InnerPick/InnerPick.tla":   {"Wake(t int) error"},
	"Mixed/Mixed.tla":           {"Leader tla.Optional[Node]", "Net map[Msg]int", "type MsgVote struct { From Node For Node }"},
	"Names/Names.tla":           {"CMove() error", "C_Move() error", "StateAction() error", `Func = "*/ \" <b>"`},
	"Pigeons/Pigeons.tla":       {"Place(b int) error", "Count []int", "type Constants struct { Boxes int Birds int }"},
	"StateArg/StateArg.tla":     {"Add(n int) error"},
	"Twins/Twins.tla":           {"Get() error", "Put() error", "Swap() error"},
	"Untyped/Untyped.tla":       {"Log []LogItem", "type LogItem struct { Ok bool Value string }", "Seen tla.Set[string]"},
}
