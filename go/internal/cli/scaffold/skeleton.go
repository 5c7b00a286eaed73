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
	// Package is the test's, and Bindings and BindingsPath are the name and path of what it imports.
	Package, Bindings, BindingsPath string
	// Commands are for go generate.
	Commands [][]string
}

type method struct{ Name, Parameters string }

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
			parameters, usesTLA := s.parameters(field.Type.(*ast.FuncType))
			filled.Actions, filled.UsesTLA = append(filled.Actions, method{name, parameters}), filled.UsesTLA || usesTLA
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

// parameters writes a method's parameters as they look from outside the bindings.
func (s Skeleton) parameters(signature *ast.FuncType) (text string, usesTLA bool) {
	var parts []string
	for _, parameter := range signature.Params.List {
		ast.Inspect(parameter.Type, func(node ast.Node) bool {
			if name, ok := node.(*ast.Ident); ok && name.IsExported() {
				name.Name = s.Bindings + "." + name.Name
			}
			_, isOfTLA := node.(*ast.SelectorExpr)
			usesTLA = usesTLA || isOfTLA
			return !isOfTLA
		})
		name := parameter.Names[0].Name
		if slices.Contains([]string{"d", "errors", s.Bindings}, name) {
			name += "_"
		}
		parts = append(parts, fmt.Sprint(name, " ", types.ExprString(parameter.Type)))
	}
	return strings.Join(parts, ", "), usesTLA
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
