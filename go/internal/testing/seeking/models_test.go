package seeking

import (
	"flag"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/format/coverfile"
	"github.com/tlacover/tlacover/go/internal/format/export"
	"github.com/tlacover/tlacover/go/internal/format/prepared"
	"github.com/tlacover/tlacover/go/internal/model/graph"
	"github.com/tlacover/tlacover/go/internal/model/trace"
	"github.com/tlacover/tlacover/go/internal/testing/clitest"
)

var maxPaths = flag.Int64("paths", 100, "the most paths of a cover to validate")

// A model is the arguments that name it. One that is not finite has no cover.
type model struct {
	args     []string
	isFinite bool
}

var directive = regexp.MustCompile(`(?m)^//go:generate go run \S+/tlacover (cover|prepare) (.*)`)

// models returns those that the repository's tests generate, its cases and specs, and the corpus if there is one.
func models(t *testing.T) map[string]model {
	all := map[string]model{}
	for _, folder := range []string{"examples", "gms"} {
		err := filepath.WalkDir(clitest.Path(folder), func(path string, _ fs.DirEntry, err error) error {
			if err != nil || filepath.Ext(path) != ".go" {
				return err
			}
			for _, line := range directive.FindAllStringSubmatch(clitest.Read(t, path), -1) {
				args := slices.DeleteFunc(strings.Fields(line[2]), func(arg string) bool { return arg == "--edge-pairs" })
				at := slices.Index(args, "-o")
				name := args[at+1]
				args = slices.Delete(args, at, at+2)
				for i, arg := range args {
					if i == 0 || args[i-1] == "--config" || args[i-1] == "--lib" {
						args[i] = filepath.Join(filepath.Dir(path), arg)
					}
				}
				all[name] = model{args, line[1] == "cover"}
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	// A log gives Register the values that its \E cannot list.
	delete(all, "Register.prepared")
	for _, name := range []string{"Desk", "Labels", "Routes", "Steps", "Types"} {
		all[name] = model{[]string{clitest.Spec(name)}, true}
	}
	folders := []string{clitest.Path("testdata/cases")}
	if corpus := os.Getenv("TLACOVER_CORPUS"); corpus != "" {
		folders = append(folders, corpus)
	}
	for _, folder := range folders {
		for _, line := range strings.Split(strings.TrimSpace(clitest.Read(t, filepath.Join(folder, "expected.tsv"))), "\n")[1:] {
			row := strings.Split(line, "\t")
			all[filepath.Base(folder)+"/"+filepath.Base(row[1])] = model{[]string{filepath.Join(folder, row[0]), "--config", filepath.Join(folder, row[1])}, true}
		}
	}
	return all
}

func TestSeekingAndValidationAgreeWithTheGraph(t *testing.T) {
	all := models(t)
	for _, name := range slices.Sorted(maps.Keys(all)) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			args, dir := all[name].args, t.TempDir()
			path := filepath.Join(dir, "model.prepared")
			if summary := clitest.MustRun(t, append([]string{"prepare", "-o", path, "--record=false"}, args...)...); strings.Contains(summary.Stdout, "no state") {
				t.Errorf("%+v", summary)
			}
			spec, err := prepared.Open(path)
			if err != nil {
				t.Fatal(err)
			}
			Check(t, spec.Tree, spec.Listed, 120)
			if !all[name].isFinite {
				return
			}
			made := filepath.Join(dir, "model.cover")
			outcome := clitest.Run(t, append([]string{"cover", "-o", made, "--record=false", "--engine=native"}, args...)...)
			if strings.Contains(outcome.Stderr, "does not support the temporal property") {
				made = clitest.Cover(t, args[0], args[1:]...)
			} else if outcome.Status != 0 {
				t.Fatal(outcome.Stderr)
			}
			validatePaths(t, path, made)
		})
	}
}

// validatePaths wants a cover's paths accepted, and rejected once their last step leads where the graph has no such edge.
func validatePaths(t *testing.T, spec, path string) {
	file, err := coverfile.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	g, err := file.Graph()
	if err != nil {
		t.Fatal(err)
	}
	dir, index := t.TempDir(), int64(0)
	write := func(kind string, steps trace.Trace) string {
		var text strings.Builder
		if err := export.ITF(&text, file.Meta(g), steps); err != nil {
			t.Fatal(err)
		}
		return clitest.Write(t, dir, fmt.Sprint(kind, index, ".itf.json"), text.String())
	}
	var good, bad []string
	reader := file.NewPathReader(g)
	for path := range reader.All() {
		if index++; index%(file.Paths / *maxPaths + 1) != 0 || len(path.Edges) == 0 {
			continue
		}
		steps := trace.Of(g, path)
		good = append(good, write("good", steps))
		if len(bad) < 10 && stray(g, steps) {
			bad = append(bad, write("bad", steps))
		}
	}
	if err := reader.Err(); err != nil || good == nil {
		t.Fatal("no path was read", err)
	}
	clitest.MustRun(t, append([]string{"validate", spec, "--each", "-o", dir}, good...)...)
	for _, path := range bad {
		if outcome := clitest.Run(t, "validate", spec, path, "-o", dir); !strings.Contains(outcome.Stderr, "no behaviour") {
			t.Errorf("a step outside the graph is not rejected: %+v\n%.3000s", outcome, clitest.Read(t, path))
		}
	}
}

// stray ends a trace in a state that its last call cannot lead to, if there is one.
func stray(g *graph.Graph, steps trace.Trace) bool {
	source, last := steps[steps.Len()-1].StateID, steps.Last()
	first, end := g.EdgesOf(source, last.CallID)
	// States with near numbers are alike.
	for i := range uint32(g.NumStates()) {
		if wrong := (last.StateID + i) % uint32(g.NumStates()); wrong != source && !slices.Contains(g.Target[first:end], wrong) {
			last.State = g.State(wrong)
			return !g.IsDropped(source, last.CallID)
		}
	}
	return false
}
