package stranger

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/tlacover/tlacover/go/internal/replay/host/shell"
	"github.com/tlacover/tlacover/go/internal/testing/clitest"
)

func newModule(t *testing.T) string {
	dir := t.TempDir()
	clitest.Write(t, dir, "go.mod", "module example.com/user\n\ngo 1.24\n")
	return dir
}

func TestSkeletonsCompileAndFail(t *testing.T) {
	dir := newModule(t)
	// The folder's name tries the quoting for go generate.
	const specs = `my "$pecs'`
	for _, name := range []string{"Names", "Mixed"} {
		if err := os.CopyFS(filepath.Join(dir, specs), os.DirFS(filepath.Dir(clitest.Case(name)))); err != nil {
			t.Fatal(err)
		}
	}
	clitest.Write(t, dir, "taken/code.go", "package other\n\ntype driver struct{}\n")
	mustPass(t, dir, shell.Join("tlacover", "init", specs+"/Names.tla", "-o", "taken"), "go.mod")
	mustPass(t, dir, shell.Join("tlacover", "init", specs+"/Mixed.tla", "--config", specs+"/Mixed.cfg", "-o", "new/2-go", "--package", "spec"))
	mustPass(t, dir, "go vet ./... && go generate ./...", "Names.cover is up to date", "Mixed.cover is up to date")
	mustFail(t, dir, "go test ./taken -tlacover.output=out", "TODO: write the driver's Reset")
}

func TestInitOverwritesNothing(t *testing.T) {
	initJugs := shell.Join("tlacover", "init", clitest.Case("Jugs"))
	mustFail(t, t.TempDir(), initJugs, "go mod init")
	for name, want := range map[string]string{
		"model_test.go":                 "overwrites nothing",
		"model/bindings.go":             "would be overwritten",
		"model/mine.go":                 "holds another package",
		"third_party/tlacover/notes.md": "was not written by tlacover",
		"Jugs.cover":                    "",
	} {
		dir := newModule(t)
		path := clitest.Write(t, dir, name, "mine")
		if want == "" {
			mustPass(t, dir, initJugs)
		} else {
			mustFail(t, dir, initJugs, want)
		}
		if clitest.Read(t, path) != "mine" {
			t.Errorf("%s was overwritten", name)
		}
	}
	old := t.TempDir()
	clitest.Write(t, old, "go.mod", "module old\n\ngo 1.21\n")
	mustFail(t, old, initJugs, "go mod edit -go=1.24.0")
}

func TestVersionAndCompletion(t *testing.T) {
	mustPass(t, t.TempDir(), "tlacover --version", "tlacover version 0.")
	mustPass(t, t.TempDir(), "tlacover completion bash | bash -n && tlacover __complete co", "cover", "counterexample")
}

func TestInitForASecondSpec(t *testing.T) {
	dir := newModule(t)
	mustPass(t, dir, shell.Join("tlacover", "init", clitest.Case("Jugs")))
	initDesk := shell.Join("tlacover", "init", clitest.Spec("Desk"), "--result", "reply", "--observe", "Size", "--edge-pairs")
	mustPass(t, dir, initDesk)
	clitest.Contains(t, clitest.Read(t, filepath.Join(dir, "desk_model_test.go")), "func (d *deskDriver) TearDown()", "Has(key int) (")
	mustPass(t, dir, "go vet ./... && go generate ./...", "Jugs.cover is up to date", "Desk.cover is up to date")
	mustFail(t, dir, "go test . -tlacover.output=out", "FAIL: TestModel ", "FAIL: TestModelDesk ", "TODO: write the driver's Reset")
	mustFail(t, dir, initDesk, "overwrites nothing")
}
