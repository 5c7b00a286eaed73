package attributes

import (
	"flag"
	"os"
	"testing"

	"github.com/bazelbuild/rules_go/go/runfiles"
	"github.com/tlacover/tlacover/go/runner"

	"tlacover/model"
)

var (
	note    = flag.String("note", "", "set by args")
	words   = flag.String("words", "", "set by args")
	extra   = flag.String("extra", "", "set by --test_arg")
	stamped string
)

type driver struct{ counter Counter }

func (d *driver) Reset(model.State) error { d.counter = Counter{}; return nil }
func (d *driver) State() model.State      { return model.State{Total: d.counter.Total} }
func (d *driver) Add(n int) error         { d.counter.Total += n; return nil }

func TestModel(t *testing.T) {
	model.Run(t, func(model.Constants) *driver { return &driver{} }, runner.Workers(1))
}

func TestAttributes(t *testing.T) {
	for _, attribute := range []struct{ name, got, want string }{
		{"size", os.Getenv("TEST_SIZE"), "large"},
		{"timeout", os.Getenv("TEST_TIMEOUT"), "300"},
		{"args with a location", *note, "attributes/note.txt"},
		{"args with quotes", *words, "two words"},
		{"--test_arg", *extra, "more"},
		{"env", os.Getenv("NOTE"), "attributes/note.txt"},
		{"env_inherit", os.Getenv("INHERITED"), "yes"},
		{"a variable that is not inherited", os.Getenv("NOT_INHERITED"), ""},
		{"x_defs", stamped, "by x_defs"},
		{"data in the working directory", read(t, "note.txt"), "a note\n"},
		{"data as a runfile", read(t, runfile(t, "consumer/attributes/note.txt")), "a note\n"},
	} {
		if attribute.got != attribute.want {
			t.Errorf("%s: want %q, got %q", attribute.name, attribute.want, attribute.got)
		}
	}
}

// The first attempt to make the folder that --test_env names fails the test.
func TestFlaky(t *testing.T) {
	if err := os.Mkdir(os.Getenv("ATTEMPTED"), 0o755); !os.IsExist(err) {
		t.Fatalf("the first attempt fails (%v)", err)
	}
}

func TestFilteredOut(t *testing.T) { t.Fatal("--test_filter did not reach the test") }

func read(t *testing.T, path string) string {
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func runfile(t *testing.T, name string) string {
	path, err := runfiles.Rlocation(name)
	if err != nil {
		t.Fatal(err)
	}
	return path
}
