package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/testing/clitest"
	"github.com/tlacover/tlacover/go/runner"
)

const countToLimit = "VARIABLE N\nInit == N = 0\nNext == N < Limit /\\ N' = N + 1"

// mustGoStale checks that a change of the limit from 2 to 3, in the given file, is noticed.
func mustGoStale(t *testing.T, spec, file string, args ...string) {
	t.Helper()
	cover := clitest.Cover(t, spec, args...)
	replay := func() (runner.Result, error) {
		return runner.ReplayUntyped("Count", func() *counter { return &counter{} }, runner.CoverFile(cover))
	}
	if result, err := replay(); err != nil || result.Edges != 2 {
		t.Fatalf("got %v, %v", result, err)
	}
	clitest.Write(t, filepath.Dir(file), filepath.Base(file), strings.Replace(clitest.Read(t, file), "2", "3", 1))
	_, err := replay()
	clitest.Contains(t, fmt.Sprint(err), "is stale", filepath.Base(file)+" has changed")
	clitest.Contains(t, clitest.MustRun(t, append([]string{"cover", spec, "-o", cover}, args...)...).Stdout, "3 edges")
}

func TestAModuleFoundThroughJavasOptionsIsTracked(t *testing.T) {
	for name, c := range map[string]struct{ variable, value string }{
		"tool options":  {"JAVA_TOOL_OPTIONS", `-Xshare:auto "-DTLA-Library=$LIB"`},
		"last word":     {"_JAVA_OPTIONS", `-DTLA-Library="$LIB"`},
		"argument file": {"JDK_JAVA_OPTIONS", `"@$LIB/arguments"`},
		"boot path":     {"JAVA_TOOL_OPTIONS", `"-Xbootclasspath/a:$LIB"`},
	} {
		t.Run(name, func(t *testing.T) {
			library := filepath.Join(t.TempDir(), "my modules")
			clitest.Write(t, library, "arguments", `"-DTLA-Library=`+library+`"`)
			t.Setenv(c.variable, strings.ReplaceAll(c.value, "$LIB", library))
			spec := writeModel(t, "Count", "EXTENDS Bounds\n"+countToLimit, "INIT Init NEXT Next CHECK_DEADLOCK FALSE")
			mustGoStale(t, spec, writeModule(t, library, "Bounds", "Limit == 2"))
		})
	}
}

const readerInJava = `import java.nio.file.*;
import tlc2.value.impl.*;

public class Disk {
  public static Value Load(StringValue path) throws Exception {
    return IntValue.gen(Integer.parseInt(Files.readString(Path.of(path.val.toString())).trim()));
  }
}`

// readingModel returns a spec whose own Java override reads its limit from a path.
func readingModel(t *testing.T, path string) string {
	spec := writeModel(t, "Count", fmt.Sprintf("EXTENDS Disk\nLimit == Load(%q)\n%s", path, countToLimit), "INIT Init NEXT Next CHECK_DEADLOCK FALSE")
	writeOverride(t, filepath.Dir(spec), "Disk", "Load(path) == 0", readerInJava)
	return spec
}

// writeOverride writes a module, and compiles its Java class beside it.
func writeOverride(t *testing.T, dir, name, body, java string) {
	writeModule(t, dir, name, body)
	javac := "javac"
	if home := os.Getenv("JAVA_HOME"); home != "" {
		javac = filepath.Join(home, "bin", javac)
	}
	compile := exec.CommandContext(t.Context(), javac, "-cp", clitest.DefaultTLC(t), clitest.Write(t, dir, name+".java", java))
	if output, err := compile.CombinedOutput(); err != nil {
		t.Fatalf("javac: %v\n%s", err, output)
	}
}

func TestADataFileIsTracked(t *testing.T) {
	t.Run("by an absolute path", func(t *testing.T) {
		t.Parallel()
		data := clitest.Write(t, t.TempDir(), "limit.txt", "2")
		spec := readingModel(t, data)
		mustGoStale(t, spec, data)
		mustFail(t, spec, []string{"--hermetic"}, data+", which is no input of the build", "data of a tla_library")
	})
	t.Run("named by a flag", func(t *testing.T) {
		t.Parallel()
		spec := readingModel(t, "data/limit.txt")
		data := clitest.Write(t, filepath.Dir(spec), "data/limit.txt", "2")
		mustGoStale(t, spec, data, "--data", data, "--hermetic")
		mustFail(t, spec, []string{"--data=none.txt"}, "no data file none.txt")
	})
	t.Run("as JSON", func(t *testing.T) {
		tlc := fromEnvironment(t, "TLACOVER_OTHER_TLC")
		data := clitest.Write(t, t.TempDir(), "limit.json", `{"limit": 2}`)
		body := fmt.Sprintf("EXTENDS Integers, Json\nLimit == JsonDeserialize(%q).limit\n%s", data, countToLimit)
		mustGoStale(t, writeModel(t, "Count", body, "INIT Init NEXT Next CHECK_DEADLOCK FALSE"), data, "--tlc", tlc)
	})
}

func TestACounterexampleIsRedoneOnlyWhenStale(t *testing.T) {
	spec := writeModel(t, "Count", "CONSTANT Limit\n"+countToLimit, "INIT Init NEXT Next CONSTANT Limit = 2")
	trace := filepath.Join(t.TempDir(), "end.itf.json")
	isRedone := func(args ...string) bool {
		return !strings.Contains(clitest.MustRun(t, append([]string{"counterexample", spec, "-o", trace}, args...)...).Stdout, "is up to date")
	}
	if !isRedone() || isRedone() || !isRedone("--java-option=-Dunused=1") {
		t.Error("want a run of TLC at first and for a new option, and none between")
	}
	first := clitest.Read(t, trace)
	clitest.Write(t, filepath.Dir(trace), filepath.Base(trace), "{}")
	if !isRedone("--java-option=-Dunused=1") || clitest.Read(t, trace) != first {
		t.Error("an edited trace was kept")
	}
	clitest.Write(t, filepath.Dir(spec), "Count.cfg", "INIT Init NEXT Next CONSTANT Limit = 3")
	if !isRedone("--java-option=-Dunused=1") || clitest.Read(t, trace) == first {
		t.Error("a new bound left the trace as it was")
	}
}
