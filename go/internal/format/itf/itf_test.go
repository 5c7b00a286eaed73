package itf_test

import (
	"bufio"
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/cover"
	"github.com/tlacover/tlacover/go/internal/format/coverfile"
	"github.com/tlacover/tlacover/go/internal/format/export"
	"github.com/tlacover/tlacover/go/internal/format/itf"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/notation"
	"github.com/tlacover/tlacover/go/tla"
)

const (
	testdata = "../../../../testdata/"
	fixtures = testdata + "v1/"
)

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

func noCover() (*graph.Graph, []string, error) { return nil, nil, errors.New("there is no cover") }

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
			trace, err := itf.Parse(write(file, g, path, path), file.Schema, noCover)
			if err != nil {
				t.Fatalf("%s: %v", module, err)
			}
			back := trace.Graph
			if len(trace.Walks) != 2 || !slices.Equal(trace.Hidden, file.Hidden) ||
				!slices.EqualFunc(back.Values.Values(back.Constants), g.Values.Values(g.Constants), tla.Value.Equal) {
				t.Fatalf("%s: got %+v", module, trace)
			}
			want := notation.Trace(g, file.Schema, path.Start, path.Edges, len(path.Edges))
			for _, walk := range trace.Walks {
				if got := notation.Trace(back, file.Schema, walk.Start, walk.Edges, len(walk.Edges)); got != want {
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
	if _, err := itf.Parse(append([]byte("\uFEFF"), good...), file.Schema, noCover); err != nil {
		t.Fatal(err)
	}
	const one = `"placed":{"#bigint":"1"}`
	for _, c := range []struct{ old, new, want string }{
		{string(good), "", "not ITF"},
		{string(good), "{}", "no states"},
		{`"tlacover":1`, `"tlacover":3`, "version 3, and this tlacover reads up to 2; upgrade tlacover"},
		{string(good), `{"#meta":{"tlacover":"3"},"states":"in another layout"}`, "upgrade tlacover"},
		{`"tlacover":1`, `"tlacover":"next"`, "not ITF"},
		{`"vars":[`, `"vars":["flown",`, `no variable "flown"`},
		{`"Boxes":`, `"Crates":`, `no variable "Crates"`},
		{`"Boxes":{"#bigint":"5"},`, ``, "Boxes is missing"},
		{one, `"Boxes":4,` + one, "the constant Boxes changes"},
		{one, `"placed":{"#bigint":"1","more":2}`, "other members"},
		{one, `"placed":{"#real":"1"}`, "no form of ITF"},
		{`"vars":`, `"loop":7,"vars":`, "none of its states"},
		{`"action":"Place"`, `"action":"Free"`, `state 1: the bindings have no action "Free"`},
		{`"action":"Place",`, ``, "needs the cover: there is no cover"},
		{`"parameters":[`, `"parameters":[1,`, "has 2 parameters"},
		{one, `"placed":"1"`, `placed = "1" does not fit`},
		{one, `"placed":null`, "null is no value"},
		{one, `"placed":4294967297`, "32 bits"},
		{one, `"placed":{"#map":[[1,1],[1,2]]}`, "repeats a key"},
		{one, `"placed":{"#map":[1]}`, "other than pairs"},
		{one, `"placed":` + strings.Repeat("[", 2000) + strings.Repeat("]", 2000), "nested"},
		{`[{"#bigint":"4"},`, `[{"#bigint":"5"},`, "count = "},
	} {
		_, err := itf.Parse(bytes.Replace(good, []byte(c.old), []byte(c.new), 1), file.Schema, noCover)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("with %.50s, got %v, want %q", c.new, err, c.want)
		}
	}
}

func FuzzParse(f *testing.F) {
	modules := []string{"Types", "Jugs", "Pigeons", "Viewed", "Symmetric"}
	files, graphs := make([]*coverfile.File, len(modules)), make([]*graph.Graph, len(modules))
	for i, module := range modules {
		files[i], graphs[i] = open(f, module)
		for path := range files[i].NewPathReader(graphs[i]).All() {
			path.Edges = path.Edges[:min(len(path.Edges), 4)]
			f.Add(uint8(i), write(files[i], graphs[i], path))
			break
		}
		stored, err := filepath.Glob(testdata + "*/" + module + "*.json")
		if err != nil {
			f.Fatal(err)
		}
		for _, path := range stored {
			f.Add(uint8(i), []byte(read(f, strings.TrimPrefix(path, testdata))))
		}
	}
	f.Fuzz(func(t *testing.T, module uint8, text []byte) {
		file, g := files[int(module)%len(files)], graphs[int(module)%len(files)]
		trace, err := itf.Parse(text, file.Schema, coverOf(file, g))
		if err != nil {
			return
		}
		again, err := itf.Parse(write(file, trace.Graph, trace.Walks...), file.Schema, noCover)
		if err != nil || len(again.Walks) != len(trace.Walks) {
			t.Fatalf("a trace that was read cannot be read again: %v", err)
		}
	})
}
