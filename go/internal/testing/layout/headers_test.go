package layout

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"slices"
	"testing"
)

// A reader takes the header of an if or a switch for a question, and overlooks a change of state in it.
func TestNoHeaderAssignsToAField(t *testing.T) {
	positions, checked := token.NewFileSet(), 0
	err := filepath.WalkDir("../../../..", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && entry.Name() == "testdata":
			return fs.SkipDir
		case entry.IsDir() || filepath.Ext(path) != ".go":
			return nil
		}
		file, err := parser.ParseFile(positions, path, nil, parser.ParseComments)
		if err != nil || ast.IsGenerated(file) {
			return err
		}
		checked++
		for _, assignment := range hiddenAssignments(file) {
			t.Errorf("%s: this header assigns to a field; give the assignment its own line", positions.Position(assignment.Pos()))
		}
		return nil
	})
	if err != nil || checked == 0 {
		t.Fatalf("checked %d files: %v", checked, err)
	}
}

func TestHiddenAssignmentsAreFound(t *testing.T) {
	for statement, want := range map[string]int{
		"if a.b = f(); ok {}":               1,
		"if x, a.b = f(); ok {}":            1,
		"if a.b[i]++; ok {}":                1,
		"if (*a.b) += 1; ok {}":             1,
		"if ok {} else if a.b = f(); ok {}": 1,
		"switch a.b = f(); {}":              1,
		"switch a.b = f(); x.(type) {}":     1,
		"if x := a.b; ok { a.b = x }":       0,
		"if x[a.b] = f(); ok {}":            0,
	} {
		file, err := parser.ParseFile(token.NewFileSet(), "", "package p; func _() { "+statement+" }", 0)
		if err != nil {
			t.Fatal(err)
		}
		if got := len(hiddenAssignments(file)); got != want {
			t.Errorf("%s: found %d, want %d", statement, got, want)
		}
	}
}

func hiddenAssignments(file *ast.File) (found []ast.Stmt) {
	for node := range ast.Preorder(file) {
		var header ast.Stmt
		switch n := node.(type) {
		case *ast.IfStmt:
			header = n.Init
		case *ast.SwitchStmt:
			header = n.Init
		case *ast.TypeSwitchStmt:
			header = n.Init
		}
		if slices.ContainsFunc(targets(header), isField) {
			found = append(found, header)
		}
	}
	return found
}

func targets(statement ast.Stmt) []ast.Expr {
	switch s := statement.(type) {
	case *ast.AssignStmt:
		return s.Lhs
	case *ast.IncDecStmt:
		return []ast.Expr{s.X}
	}
	return nil
}

// isField also counts an element of a field, and what a field points to.
func isField(target ast.Expr) bool {
	switch e := ast.Unparen(target).(type) {
	case *ast.SelectorExpr:
		return true
	case *ast.IndexExpr:
		return isField(e.X)
	case *ast.StarExpr:
		return isField(e.X)
	}
	return false
}
