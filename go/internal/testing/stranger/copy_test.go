package stranger

import (
	"archive/zip"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/tlacover/tlacover/go/internal/testing/clitest"
)

// releasedModule returns a user's module with a passing test, as init left it at 0a9a042.
func releasedModule(t *testing.T) (dir, runnerCopy string) {
	archive, err := zip.OpenReader(clitest.Path("testdata/v1/module.zip"))
	if err != nil {
		t.Fatal(err)
	}
	defer archive.Close()
	dir = t.TempDir()
	if err := os.CopyFS(dir, archive); err != nil {
		t.Fatal(err)
	}
	return dir, filepath.Join(dir, "third_party/tlacover")
}

// tree lists a folder's files and folders.
func tree(t *testing.T, dir string) (names []string) {
	if err := fs.WalkDir(os.DirFS(dir), ".", func(name string, _ fs.DirEntry, err error) error {
		names = append(names, name)
		return err
	}); err != nil {
		t.Fatal(err)
	}
	slices.Sort(names)
	return names
}

func TestAReleasedCopyIsBroughtUpToDate(t *testing.T) {
	dir, runnerCopy := releasedModule(t)
	mine := []string{"NOTES.md", "go/internal/values/BUILD.bazel", "go/runner/mine.go"}
	for _, name := range mine {
		clitest.Write(t, runnerCopy, name, "package runner\n")
	}
	// The cover, its record and the bindings are still the released ones.
	mustPass(t, dir, "tlacover runner -o third_party/tlacover && go test -v .", "replayed 96 of 96 edges", "does not say what TLC checked")
	want := slices.Concat(tree(t, sharedRunner), mine, []string{"go/internal/values"})
	if slices.Sort(want); !slices.Equal(tree(t, runnerCopy), want) {
		t.Errorf("the copy holds %q, want %q", tree(t, runnerCopy), want)
	}

	dir, _ = releasedModule(t)
	mustPass(t, dir, "go generate && go vet . && go test -v .", "replayed 96 of 96 edges", "invariants: TypeOK")
}

func TestACopyReplacesNoFileOfTheUsers(t *testing.T) {
	dir, runnerCopy := releasedModule(t)
	mine := clitest.Write(t, runnerCopy, "go/runner/options.go", "mine")
	before := tree(t, runnerCopy)
	mustFail(t, dir, "tlacover runner -o third_party/tlacover", "options.go was not written by tlacover")
	if clitest.Read(t, mine) != "mine" || !slices.Equal(tree(t, runnerCopy), before) {
		t.Error("a refused copy changed the folder")
	}
}

func TestTheRunnersCopyIsKeptCurrent(t *testing.T) {
	dir := t.TempDir()
	mustPass(t, dir, "tlacover runner -o . && echo go/runner/outdated.go >>tlacover.files")
	clitest.Write(t, dir, "go/runner/outdated.go", "not Go")
	clitest.Write(t, dir, "go/tla/value.go", "not Go")
	// The copy requires no module, so it builds only if it needs just the standard library.
	mustPass(t, dir, "tlacover runner -o . && go build ./...")
	if clitest.Read(t, filepath.Join(dir, "LICENSE")) != clitest.Read(t, clitest.Path("LICENSE")) {
		t.Error("go/LICENSE must be a copy of LICENSE")
	}
	mustFail(t, dir, "echo go/../../mine.go >>tlacover.files && tlacover runner -o .", "is damaged")
}
