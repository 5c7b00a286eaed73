package itf_test

import (
	"bufio"
	"bytes"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/coverfile"
	"github.com/tlacover/tlacover/go/internal/export"
	"github.com/tlacover/tlacover/go/internal/graph"
	"github.com/tlacover/tlacover/go/internal/itf"
	"github.com/tlacover/tlacover/go/internal/notation"
	"github.com/tlacover/tlacover/go/tla"
)

const fixtures = "../../../testdata/v1/"

func open(t testing.TB, module string) (*coverfile.File, *graph.Graph) {
	file, err := coverfile.Open(fixtures + module + ".cover")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { file.Close() })
	g, err := file.Graph()
	if err != nil {
		t.Fatal(err)
	}
	return file, g
}

func write(file *coverfile.File, g *graph.Graph, paths ...cover.Path) []byte {
	var text bytes.Buffer
	w := export.Writer{Out: bufio.NewWriter(&text), Graph: g, Schema: file.Schema}
	w.ITF(file.Module, file.Hidden, g.IsAmbiguous, paths...)
	w.Out.Flush()
	return text.Bytes()
}

func TestEveryPathComesBack(t *testing.T) {
	for _, module := range []string{"Types", "Names", "Symmetric", "Viewed", "Jugs"} {
		file, g := open(t, module)
		for path := range file.NewPathReader(g).All() {
			trace, err := itf.Parse(write(file, g, path, path), file.Schema)
			if err != nil {
				t.Fatalf("%s: %v", module, err)
			}
			read := trace.Graph
			if len(trace.Walks) != 2 || !slices.Equal(trace.Hidden, file.Hidden) ||
				!slices.EqualFunc(read.Values.Values(read.Constants), g.Values.Values(g.Constants), tla.Value.Equal) {
				t.Fatalf("%s: got %+v", module, trace)
			}
			want := notation.Trace(g, file.Schema, path.Start, path.Edges, len(path.Edges))
			for _, walk := range trace.Walks {
				if got := notation.Trace(read, file.Schema, walk.Start, walk.Edges, len(walk.Edges)); got != want {
					t.Fatalf("%s: got\n%s\nwant\n%s", module, got, want)
				}
				for i, edge := range path.Edges {
					if trace.Steered[walk.Edges[i]] != g.IsAmbiguous(notation.StateAfter(g, path.Start, path.Edges[:i]), edge) {
						t.Fatalf("%s: step %d is steered wrongly", module, i+1)
					}
				}
			}
		}
	}
}

func TestBadTracesAreRefused(t *testing.T) {
	file, _ := open(t, "Pigeons")
	good, err := os.ReadFile(fixtures + "Pigeons.itf.json")
	if err != nil {
		t.Fatal(err)
	}
	if _, err := itf.Parse(append([]byte("\uFEFF"), good...), file.Schema); err != nil {
		t.Fatal(err)
	}
	const one = `"placed":{"#bigint":"1"}`
	for _, c := range []struct{ old, new, want string }{
		{string(good), "", "not ITF"},
		{string(good), "{}", "no states"},
		{`"tlacover":1`, `"tlacover":2`, "upgrade tlacover"},
		{`"vars":[`, `"vars":["flown",`, `no variable "flown"`},
		{`"Boxes":`, `"Crates":`, "Boxes is missing"},
		{`"action":"Place"`, `"action":"Free"`, `state 1: the bindings have no action "Free"`},
		{`"action":"Place",`, ``, "names no action"},
		{`"parameters":[`, `"parameters":[1,`, "has 2 parameters"},
		{one, `"placed":"1"`, `placed = "1" does not fit`},
		{one, `"placed":null`, "null is no value"},
		{one, `"placed":4294967297`, "32 bits"},
		{one, `"placed":{"#map":[[1,1],[1,2]]}`, "repeats a key"},
		{one, `"placed":{"#map":[1]}`, "other than pairs"},
		{one, `"placed":` + strings.Repeat("[", 2000) + strings.Repeat("]", 2000), "nested"},
		{`[{"#bigint":"4"},`, `[{"#bigint":"5"},`, "count = "},
	} {
		_, err := itf.Parse(bytes.Replace(good, []byte(c.old), []byte(c.new), 1), file.Schema)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("with %.50s, got %v, want %q", c.new, err, c.want)
		}
	}
}

func FuzzParse(f *testing.F) {
	file, g := open(f, "Types")
	for path := range file.NewPathReader(g).All() {
		f.Add(write(file, g, path))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		trace, err := itf.Parse(text, file.Schema)
		if err != nil {
			return
		}
		once := write(file, trace.Graph, trace.Walks...)
		if _, err := itf.Parse(once, file.Schema); err != nil {
			t.Fatalf("a trace that was read cannot be read again: %v", err)
		}
	})
}
