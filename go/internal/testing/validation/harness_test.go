package validation

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/testing/clitest"
)

// desk is stored, with reply as its result and Size observed.
var desk = clitest.Path("testdata/v2/Desk.prepared")

var (
	scratch  string
	prepared = map[string]string{}
)

func TestMain(m *testing.M) {
	var err error
	if scratch, err = os.MkdirTemp("", "validation"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(scratch)
	m.Run()
}

// prepare runs the parser once for each spec and its flags.
func prepare(t testing.TB, spec string, flags ...string) string {
	key := fmt.Sprint(spec, flags)
	if prepared[key] == "" {
		path := filepath.Join(scratch, fmt.Sprint(len(prepared), filepath.Base(spec), ".prepared"))
		clitest.MustRun(t, append([]string{"prepare", spec, "--engine=native", "-o", path}, flags...)...)
		prepared[key] = path
	}
	return prepared[key]
}

// validate takes the contents of the files a, b and so on, and flags that start with --.
func validate(t testing.TB, spec string, contents ...string) clitest.Exit {
	dir, args := t.TempDir(), []string{"validate", spec}
	for i, content := range contents {
		if !strings.HasPrefix(content, "--") {
			content = clitest.Write(t, dir, string(rune('a'+i)), content)
		}
		args = append(args, content)
	}
	outcome := clitest.Run(t, append(args, "-o", dir)...)
	outcome.Stderr = strings.ReplaceAll(outcome.Stderr, dir+string(filepath.Separator), "")
	return outcome
}

func mustAccept(t *testing.T, outcome clitest.Exit, parts ...string) {
	t.Helper()
	if outcome.Status != 0 {
		t.Fatalf("got %+v", outcome)
	}
	clitest.Contains(t, outcome.Stdout, parts...)
}

func mustFail(t *testing.T, outcome clitest.Exit, parts ...string) {
	t.Helper()
	if outcome.Status != 1 || strings.Contains(outcome.Stderr, ".go:") {
		t.Fatalf("want status 1 and %q, got %+v", parts, outcome)
	}
	clitest.Contains(t, outcome.Stderr, parts...)
}

// event returns a line with an action, its arguments and more members.
func event(action, arguments string, more ...string) string {
	return "{" + strings.Join(append([]string{fmt.Sprintf(`"event": %q, "event_args": [%s]`, action, arguments)}, more...), ", ") + "}\n"
}

func change(variable, operation, path, args string) string {
	return fmt.Sprintf(`%q: [{"op": %q, "path": [%s], "args": [%s]}]`, variable, operation, path, args)
}

func during(start, end int) string { return fmt.Sprintf(`"start": %d, "end": %d`, start, end) }

func reply(value string) string { return change("reply", "Update", "", value) }
