package scaffold

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var notInPackageName = regexp.MustCompile(`[^a-z0-9]`)

// ChoosePackage returns the package for a folder's skeleton: the folder's own, so that
// State can read unexported fields, or the external test package if a name is taken.
func ChoosePackage(folder string, names Names) (string, error) {
	own := notInPackageName.ReplaceAllString(strings.ToLower(filepath.Base(folder)), "")
	if !token.IsIdentifier(own) {
		own = "code"
	}
	bindings := names.Bindings
	needed := []string{names.Driver, names.NewDriver, names.Test, "errors", "testing", "tla", bindings}
	if slices.Index(needed, bindings) < len(needed)-1 {
		return "", fmt.Errorf("the test needs the name %s for something else; give --package another", bindings)
	}
	clash := map[string]string{}
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) != ".go" || strings.ContainsAny(entry.Name()[:1], "._") {
			continue
		}
		file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(folder, entry.Name()), nil, parser.ParseComments|parser.SkipObjectResolution)
		if err != nil || isIgnored(file) {
			continue
		}
		own = strings.TrimSuffix(file.Name.Name, "_test")
		for _, name := range declaredNames(file) {
			if slices.Contains(needed, name) {
				clash[file.Name.Name] = name
			}
		}
	}
	for _, name := range []string{own, own + "_test"} {
		if clash[name] == "" {
			return name, nil
		}
	}
	return "", fmt.Errorf("the package in %s declares %s already; give -o another folder", folder, clash[own])
}

func isIgnored(file *ast.File) bool {
	return slices.ContainsFunc(file.Comments, func(group *ast.CommentGroup) bool { return group.List[0].Text == "//go:build ignore" })
}

func declaredNames(file *ast.File) (names []string) {
	ast.Inspect(file, func(node ast.Node) bool {
		switch declaration := node.(type) {
		case *ast.File, *ast.GenDecl:
			return true
		case *ast.FuncDecl:
			if declaration.Recv == nil {
				names = append(names, declaration.Name.Name)
			}
		case *ast.TypeSpec:
			names = append(names, declaration.Name.Name)
		case *ast.ValueSpec:
			for _, name := range declaration.Names {
				names = append(names, name.Name)
			}
		}
		return false
	})
	return names
}
