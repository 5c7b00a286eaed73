package e2e

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/printer"
	"go/token"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/format/coverfile"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/testing/clitest"
)

// A module is a Go module, apart from this one, with a package of bindings for each model.
type module struct {
	dir             string
	packages        int
	fields, generic int
}

func newModule(t *testing.T) *module {
	m := &module{dir: t.TempDir()}
	// Its name lets its tests import roundtrip.
	clitest.Write(t, m.dir, "go.mod", fmt.Sprintf(`module github.com/tlacover/tlacover/go/stranger
go 1.24.0
require github.com/tlacover/tlacover v0.0.0
replace github.com/tlacover/tlacover => %q
`, clitest.Path(".")))
	return m
}

// add generates the bindings of a cover, with a test of them, and returns their source.
func (m *module) add(t *testing.T, cover string) string {
	m.packages++
	dir := filepath.Join(m.dir, fmt.Sprint(strings.ReplaceAll(filepath.Base(t.Name()), "#", "_"), m.packages))
	clitest.MustRun(t, "gen", cover, "--package", "model", "-o", dir)
	source := clitest.Read(t, filepath.Join(dir, "bindings.go"))
	clitest.Write(t, dir, "model.cover", clitest.Read(t, cover))
	clitest.Write(t, dir, "bindings_test.go", roundTripTest+echoMethods(t, source))

	file, err := coverfile.Open(cover)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	for _, field := range file.Schema.Fields() {
		isGeneric := false
		field.Type.Walk(func(part *schema.Type) { isGeneric = isGeneric || part.Kind == schema.Generic })
		m.fields++
		if isGeneric {
			m.generic++
		}
	}
	return source
}

const roundTripTest = `package model

import (
	"testing"

	"github.com/tlacover/tlacover/go/internal/testing/roundtrip"
	"github.com/tlacover/tlacover/go/tla"
)

var _ tla.Value

type echo struct{ inner roundtrip.Echo[State] }

func (e *echo) Reset(initial State) error { return e.inner.Reset(initial) }
func (e *echo) State() State              { return e.inner.State() }

func TestRoundTrip(t *testing.T) {
	e := &echo{}
	roundtrip.Check(t, "model.cover", bindDriver(func(Constants) *echo { return e }), &e.inner)
}
`

// echoMethods returns, for each action of the Driver, a method that keeps its parameters.
func echoMethods(t *testing.T, source string) string {
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "", source, 0)
	if err != nil {
		t.Fatal(err)
	}
	var methods strings.Builder
	ast.Inspect(file, func(node ast.Node) bool {
		spec, ok := node.(*ast.TypeSpec)
		if !ok || spec.Name.Name != "Driver" {
			return true
		}
		for _, method := range spec.Type.(*ast.InterfaceType).Methods.List {
			if name := method.Names[0].Name; !slices.Contains([]string{"Reset", "State"}, name) {
				pointers := ""
				fmt.Fprintf(&methods, "func (e *echo) %s(", name)
				for i, parameter := range method.Type.(*ast.FuncType).Params.List {
					fmt.Fprintf(&methods, "p%d ", i)
					printer.Fprint(&methods, files, parameter.Type)
					methods.WriteString(", ")
					pointers += fmt.Sprintf("&p%d, ", i)
				}
				fmt.Fprintf(&methods, ") error { e.inner.Parameters = []any{%s}; return nil }\n", pointers)
			}
		}
		return false
	})
	return methods.String()
}

// check vets and tests every package.
func (m *module) check(t *testing.T) {
	t.Logf("%d of %d variables, constants and parameters use tla.Value", m.generic, m.fields)
	if os.Getenv("TEST_SRCDIR") != "" {
		t.Skip("Bazel's sandbox has no go command; run this with go test")
	}
	for _, args := range [][]string{{"vet", "./..."}, {"test", "-vet=off", "./..."}} {
		command := exec.CommandContext(t.Context(), "go", args...)
		command.Dir = m.dir
		output, err := command.CombinedOutput()
		if err != nil || args[0] == "test" && strings.Count(string(output), "ok  \t") != m.packages {
			t.Fatalf("go %s: %v\n%s", args[0], err, output)
		}
	}
}
