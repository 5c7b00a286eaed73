package stranger

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tlacover/tlacover/go/internal/testing/clitest"
)

const (
	tickSpec   = "---- MODULE Tick ----\nVARIABLE N\nInit == N = 0\nNext == N' = 1\nOther == N' = 2\n====\n"
	tickDriver = `package user

import "github.com/tlacover/tlacover/go/runner"

type clock struct{ N int }

func (c *clock) Init(map[string]any, []string) error { return nil }
func (c *clock) Reset(map[string]any) error          { c.N = 0; return nil }
func (c *clock) State() any                          { return c }
func (c *clock) PerformAction(int, []any) error      { c.N = 1; return nil }

func replay(options ...runner.Option) {
	if _, err := runner.ReplayUntyped("Tick", func() *clock { return &clock{} }, options...); err != nil {
		panic(err)
	}
}

var outside = runner.CoverFile("../Tick.cover")
`
	plainTest = "package user\nimport \"testing\"\nfunc TestModel(*testing.T) { replay() }\n"
)

// tickModule returns a module with a driver for Tick. The go command knows it by a link.
func tickModule(t *testing.T, specFolder, test string) string {
	parent := t.TempDir()
	dir, link := filepath.Join(parent, "module"), filepath.Join(parent, "link")
	clitest.Write(t, dir, "go.mod", "module example.com/user\ngo 1.25\nrequire github.com/tlacover/tlacover v0.0.0\n"+
		"replace github.com/tlacover/tlacover => "+sharedRunner+"\n")
	clitest.Write(t, dir, specFolder+"/Tick.tla", tickSpec)
	clitest.Write(t, dir, specFolder+"/Tick.cfg", "INIT Init NEXT Next")
	clitest.Write(t, dir, specFolder+"/Other.cfg", "INIT Init NEXT Other")
	clitest.Write(t, dir, "driver_test.go", tickDriver)
	clitest.Write(t, dir, "model_test.go", test)
	if err := os.Symlink(dir, link); err != nil {
		t.Fatal(err)
	}
	return link
}

// passAndCache runs the test so that go test could cache it, which it never does for files that were just written.
func passAndCache(t *testing.T, dir string, isCached bool) {
	t.Helper()
	err := filepath.WalkDir(filepath.Dir(dir), func(path string, _ fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		return os.Chtimes(path, time.Time{}, time.Now().Add(-time.Hour))
	})
	if err != nil {
		t.Fatal(err)
	}
	mustPass(t, dir, "go test .")
	if output := mustPass(t, dir, "go test ."); isCached && !strings.Contains(output, "(cached)") {
		t.Errorf("a test whose inputs can all be watched was not cached: %s", output)
	}
}

func TestGoTestCachesNoPassOfAnEditedSpec(t *testing.T) {
	for name, c := range map[string]struct {
		specFolder, cover, test string
		isCached                bool
	}{
		"all in the module": {".", "Tick.cover", plainTest, true},
		"the spec outside":  {"..", "Tick.cover", plainTest, false},
		"the cover outside": {"..", "../Tick.cover", strings.Replace(plainTest, "replay()", "replay(outside)", 1), false},
		"in a bubble": {"..", "Tick.cover", "package user\nimport (\"testing\"; \"testing/synctest\")\n" +
			"func TestModel(t *testing.T) { synctest.Test(t, func(*testing.T) { replay() }) }\n", false},
		"before the tests": {".", "Tick.cover", "package user\nimport \"testing\"\n" +
			"func TestMain(m *testing.M) { replay(); m.Run() }\nfunc TestNothing(*testing.T) {}\n", false},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := tickModule(t, c.specFolder, c.test)
			mustPass(t, dir, "tlacover cover "+c.specFolder+"/Tick.tla -o "+c.cover)
			passAndCache(t, dir, c.isCached)
			clitest.Write(t, dir, c.specFolder+"/Tick.cfg", "INIT Init NEXT Other")
			mustFail(t, dir, "go test .", "is stale")
		})
	}
}

func TestGoTestCachesNoPassOfAReplacedCover(t *testing.T) {
	dir := tickModule(t, ".", strings.Replace(plainTest, "replay()", "replay(outside)", 1))
	mustPass(t, dir, "tlacover cover Tick.tla -o ../Tick.cover")
	passAndCache(t, dir, false)
	mustPass(t, dir, "tlacover cover Tick.tla --config Other.cfg -o ../Tick.cover")
	mustFail(t, dir, "go test .", "want 2, got 1")
}

func TestAnEditedGenerateLineFailsTheTest(t *testing.T) {
	const command = "tlacover cover Tick.tla --config Tick.cfg -o Tick.cover\n"
	for name, c := range map[string]struct{ file, content, line string }{
		"the line":   {"generate.go", "package user\n//go:generate " + command, ""},
		"an alias":   {"generate.go", "package user\n//go:generate -command mk tlacover cover --config Tick.cfg\n//go:generate mk Tick.tla -o Tick.cover\n", ""},
		"its script": {"make.sh", command, "//go:generate sh make.sh\n"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := tickModule(t, ".", plainTest+c.line)
			clitest.Write(t, dir, c.file, c.content)
			mustPass(t, dir, "go generate")
			// Neither moving the line nor adding another changes the cover.
			clitest.Write(t, dir, "model_test.go", plainTest+"\n//go:generate true\n"+c.line)
			passAndCache(t, dir, true)
			clitest.Write(t, dir, c.file, strings.Replace(c.content, "Tick.cfg", "Other.cfg", 1))
			mustFail(t, dir, "go test .", "is stale", "go generate")
			mustFail(t, dir, "go generate && go test .", "want 2, got 1")
		})
	}
}

func TestTheLineThatInitWritesIsTracked(t *testing.T) {
	dir := newModule(t)
	clitest.Write(t, dir, "Tick.tla", tickSpec)
	clitest.Write(t, dir, "Tick.cfg", "INIT Init NEXT Next")
	mustPass(t, dir, "tlacover init Tick.tla")
	mustFail(t, dir, "go test . -tlacover.output=out", "TODO")
	mustFail(t, dir, "sed -i 's/cover Tick.tla/& --max-states 9/' model_test.go && go test .", "is stale", "--max-states 9")
	mustFail(t, dir, "go generate && go test . -tlacover.output=out", "TODO")
}

func TestOnlyTheTestsCodeCanAskForAnUncheckedCover(t *testing.T) {
	dir := tickModule(t, ".", plainTest+"func TestNamed(*testing.T) { replay(outside) }\n")
	mustPass(t, dir, "tlacover cover Tick.tla -o ../Tick.cover --record=false && go test -run Named .")
	mustFail(t, dir, "TLACOVER_COVER=../Tick.cover go test -run Model .", "may be older than its spec", "runner.CoverFile")
}
