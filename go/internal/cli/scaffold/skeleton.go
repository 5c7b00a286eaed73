package scaffold

import (
	"bytes"
	_ "embed"
	"fmt"
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"text/template"
)

//go:embed skeleton.go.tmpl
var templateText string

var skeletonTemplate = template.Must(template.New("skeleton").Parse(templateText))

// A Skeleton is a test with a driver whose methods are still to be written. It fails until they are.
type Skeleton struct {
	Names
	// Package is the test's, and BindingsPath is what it imports.
	Package, BindingsPath string
	// Commands are for go generate.
	Commands [][]string
	IsStrict bool
}

// A method has a Result only if the model has results.
type method struct{ Name, Parameters, Result string }

// Source returns the test for the given bindings.
func (s Skeleton) Source(bindings []byte) ([]byte, error) {
	file, err := parser.ParseFile(token.NewFileSet(), "", bindings, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	filled := struct {
		Skeleton
		Actions []method
		UsesTLA bool
	}{Skeleton: s}
	for _, field := range driverMethods(file) {
		if name := field.Names[0].Name; name != "Reset" && name != "State" {
			m, usesTLA := s.method(name, field.Type.(*ast.FuncType))
			filled.Actions, filled.UsesTLA = append(filled.Actions, m), filled.UsesTLA || usesTLA
		}
	}
	var source bytes.Buffer
	if err := skeletonTemplate.Execute(&source, filled); err != nil {
		return nil, err
	}
	return format.Source(source.Bytes())
}

// Directives returns the test's lines for go generate.
func (s Skeleton) Directives() (lines []string) {
	for _, command := range s.Commands {
		lines = append(lines, "//go:generate "+directive(command))
	}
	return lines
}

func driverMethods(file *ast.File) []*ast.Field {
	for node := range ast.Preorder(file) {
		if spec, ok := node.(*ast.TypeSpec); ok && spec.Name.Name == "Driver" {
			return spec.Type.(*ast.InterfaceType).Methods.List
		}
	}
	return nil
}

// method writes a signature as it looks from outside the bindings.
func (s Skeleton) method(name string, signature *ast.FuncType) (m method, usesTLA bool) {
	qualified := func(t ast.Expr) string {
		ast.Inspect(t, func(node ast.Node) bool {
			if name, ok := node.(*ast.Ident); ok && name.IsExported() {
				name.Name = s.Bindings + "." + name.Name
			}
			_, isOfTLA := node.(*ast.SelectorExpr)
			usesTLA = usesTLA || isOfTLA
			return !isOfTLA
		})
		return types.ExprString(t)
	}
	var parameters []string
	for _, parameter := range signature.Params.List {
		name := parameter.Names[0].Name
		if slices.Contains([]string{"d", "errors", "result", "err", s.Bindings}, name) {
			name += "_"
		}
		parameters = append(parameters, fmt.Sprint(name, " ", qualified(parameter.Type)))
	}
	m = method{Name: name, Parameters: strings.Join(parameters, ", ")}
	if results := signature.Results.List; len(results) > 1 {
		m.Result = qualified(results[0].Type)
	}
	return m, usesTLA
}

var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// directive quotes words as go generate reads them.
func directive(words []string) string {
	quoted := slices.Clone(words)
	for i, word := range words {
		if !plainWord.MatchString(word) {
			quoted[i] = strconv.Quote(strings.ReplaceAll(word, "$", "${DOLLAR}"))
		}
	}
	return strings.Join(quoted, " ")
}
