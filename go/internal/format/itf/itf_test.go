package itf_test

import (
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
	"github.com/tlacover/tlacover/go/internal/model/trace"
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
	var traces []trace.Trace
	for _, path := range paths {
		traces = append(traces, trace.Of(g, path))
	}
	return writeTraces(file.Meta(g), traces...)
}

func writeTraces(meta trace.Meta, traces ...trace.Trace) []byte {
	var text bytes.Buffer
	export.ITF(&text, meta, traces...) // A buffer takes every write.
	return text.Bytes()
}

func TestEveryPathComesBack(t *testing.T) {
	for _, module := range []string{"Types", "Names", "Symmetric", "Viewed", "Jugs"} {
		file, g := open(t, module)
		for path := range file.NewPathReader(g).All() {
			back, err := itf.Parse(write(file, g, path, path), file.Schema, noCover)
			if err != nil {
				t.Fatalf("%s: %v", module, err)
			}
			if len(back.Traces) != 2 || !slices.Equal(back.Hidden, file.Hidden) ||
				!slices.EqualFunc(back.Values.Values(back.Constants), g.Values.Values(g.Constants), tla.Value.Equal) {
				t.Fatalf("%s: got %+v", module, back)
			}
			steps := trace.Of(g, path)
			want := (trace.Printer{Meta: file.Meta(g)}).Format(steps, steps.Len())
			for _, walk := range back.Traces {
				if got := (trace.Printer{Meta: back.Meta}).Format(walk, walk.Len()); got != want {
					t.Fatalf("%s: got\n%s\nwant\n%s", module, got, want)
				}
				for i, step := range steps {
					if walk[i].IsAmbiguous != step.IsAmbiguous {
						t.Fatalf("%s: step %d is steered wrongly", module, i)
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
		first, err := itf.Parse(text, file.Schema, coverOf(file, g))
		if err != nil {
			return
		}
		again, err := itf.Parse(writeTraces(first.Meta, first.Traces...), file.Schema, noCover)
		if err != nil || len(again.Traces) != len(first.Traces) {
			t.Fatalf("a trace that was read cannot be read again: %v", err)
		}
	})
}
