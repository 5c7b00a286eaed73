package runner_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/tlacover/tlacover/go/runner"
	"github.com/tlacover/tlacover/go/runner/internal/jugs"
)

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func TestBazelLearnsWhetherAReplayEnded(t *testing.T) {
	receipt, marker := filepath.Join(t.TempDir(), "receipt"), filepath.Join(t.TempDir(), "running")
	t.Setenv("TLACOVER_RECEIPT", receipt)
	t.Setenv("TEST_PREMATURE_EXIT_FILE", marker)
	if _, err := jugs.Replay(func(jugs.Constants) *kitchen { return &kitchen{} }, coverOf("None")); err == nil || exists(receipt) {
		t.Errorf("a replay without a cover gave %v, or a receipt", err)
	}
	_, err := jugs.Replay(func(jugs.Constants) *kitchen {
		if exists(receipt) || !exists(marker) {
			t.Error("a driver that exits now would pass")
		}
		return &kitchen{}
	}, coverOf("Jugs"))
	if err != nil || !exists(receipt) || exists(marker) {
		t.Errorf("got %v; the receipt: %t; the marker: %t", err, exists(receipt), exists(marker))
	}
}

// lastLine returns what a passing test of Jugs prints.
func lastLine(t *testing.T, options ...runner.Option) string {
	file, err := os.Create(filepath.Join(t.TempDir(), "stdout"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	defer func(stdout *os.File) { os.Stdout = stdout }(os.Stdout)
	os.Stdout = file
	jugs.Run(t, func(jugs.Constants) *kitchen { return &kitchen{} }, options...)
	text, err := os.ReadFile(file.Name())
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestTheSummaryClaimsNoMoreThanTheCoverSays(t *testing.T) {
	t.Setenv("TEST_TARGET", "")
	t.Setenv("TLACOVER_COVER", "../../testdata/v1/Jugs.cover")
	mustContain(t, lastLine(t), "in 1 path and 192 steps; this cover does not say what TLC checked", "may be older than its spec")
	mustContain(t, lastLine(t, runner.CoverFile("../../testdata/v1/checked/Jugs.cover")),
		"replayed 96 of 96 edges in 1 path and 192 steps; invariants: TypeOK; properties: none; deadlock: checked; branches: not counted; checked by one engine only: tlc\n")
}

func TestAStrictTestTrustsNoOldCover(t *testing.T) {
	for cover, want := range map[string]string{"Jugs": "does not say what TLC checked", "checked/Jugs": "checked by one engine only: tlc"} {
		if _, err := jugs.Replay(func(jugs.Constants) *kitchen { return &kitchen{} }, coverOf(cover), runner.Strict()); err == nil {
			t.Errorf("%s passed", cover)
		} else {
			mustContain(t, err.Error(), want)
		}
	}
}
