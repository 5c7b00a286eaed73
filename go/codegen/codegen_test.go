package codegen

import (
	"bytes"
	"flag"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/tlacover/tlacover/go/internal/format/coverfile"
	"github.com/tlacover/tlacover/go/internal/model/schema"
)

var update = flag.Bool("update", false, "rewrite the golden file")

// The bindings' exported names are a promise to users: mind them in a diff of this file.
func TestGolden(t *testing.T) {
	const golden = "testdata/types.go.golden"
	file, err := coverfile.Open("../../testdata/v1/Types.cover")
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	got, err := Generate(file.Module, file.Schema, "model")
	if err != nil {
		t.Fatal(err)
	}
	if *update {
		os.WriteFile(golden, got, 0o644)
	}
	if want, _ := os.ReadFile(golden); !bytes.Equal(got, want) {
		t.Errorf("the bindings differ from %s; run go test ./go/codegen -update, and read the diff", golden)
	}
}

func TestHostileTextStaysText(t *testing.T) {
	texts := []string{"", " ", "*/", "\"\nfunc init() { panic(0) }\n//", "`", "%d", "{{.}}", "\x00\u2028\ufeff", "1", "日本", "Run", "run", "func"}
	enum := &schema.Type{Kind: schema.Enum, Name: "Run", Members: texts}
	record := &schema.Type{Kind: schema.Record, Hint: texts}
	s := &schema.Schema{}
	for _, text := range texts {
		optional := &schema.Type{Kind: schema.Optional, Elem: enum, None: &schema.Literal{Kind: schema.ModelLiteral, Text: text}}
		record.Fields = append(record.Fields, schema.Field{Name: text, Type: optional})
		s.Variables = append(s.Variables, schema.Field{Name: text, Type: record})
	}
	for _, text := range texts {
		s.Actions = append(s.Actions, schema.Action{Name: text, Parameters: record.Fields})
	}
	source, err := Generate(texts[3], s, "model")
	if err != nil {
		t.Fatal(err)
	}
	file, err := parser.ParseFile(token.NewFileSet(), "", source, parser.DeclarationErrors)
	if err != nil {
		t.Fatal(err)
	}
	var members []string
	ast.Inspect(file, func(node ast.Node) bool {
		if function, ok := node.(*ast.FuncDecl); ok && function.Name.Name == "init" {
			t.Error("a string became code")
		}
		if spec, ok := node.(*ast.ValueSpec); ok {
			if name, ok := spec.Type.(*ast.Ident); ok && name.Name == "RunType" {
				text, _ := strconv.Unquote(spec.Values[0].(*ast.BasicLit).Value)
				members = append(members, text)
			}
		}
		return true
	})
	if !slices.Equal(members, texts) {
		t.Errorf("the constants hold %q", members)
	}
}

func TestExactNamesDoNotDependOnOrder(t *testing.T) {
	for _, names := range [][]string{{"send", "Send"}, {"Send", "send"}} {
		if got := newNamespace().claimAll("", names, ""); got[slices.Index(names, "Send")] != "Send" || got[0] == got[1] {
			t.Errorf("%q became %q", names, got)
		}
	}
}
