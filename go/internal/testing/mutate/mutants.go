package main

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// A mutant is a file with one edit.
type mutant struct {
	file, name string
	source     []byte
}

var swaps = map[token.Token]string{
	token.LSS: "<=", token.LEQ: "<", token.GTR: ">=", token.GEQ: ">",
	token.EQL: "!=", token.NEQ: "==", token.ADD: "-", token.SUB: "+",
}

func mutantsOf(path string) (found []mutant, err error) {
	source, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	files := token.NewFileSet()
	tree, err := parser.ParseFile(files, path, source, 0)
	if err != nil {
		return nil, err
	}
	add := func(kind string, from, to token.Pos, format string) {
		start, end := files.Position(from), files.Position(to)
		replacement := strings.ReplaceAll(format, "@", string(source[start.Offset:end.Offset]))
		name := fmt.Sprintf("%s:%d:%d\t%s\t%q", filepath.Base(path), start.Line, start.Column, kind, source[start.Offset:end.Offset])
		found = append(found, mutant{path, name, slices.Concat(source[:start.Offset], []byte(replacement), source[end.Offset:])})
	}
	ast.Inspect(tree, func(node ast.Node) bool {
		switch n := node.(type) {
		case *ast.IfStmt:
			add("skip-branch", n.Cond.Pos(), n.Cond.End(), "(false && (@))")
		case *ast.BinaryExpr:
			for _, side := range []ast.Expr{n.X, n.Y} {
				if inner, ok := side.(*ast.BinaryExpr); ok && inner.Op == n.Op {
					continue
				}
				switch n.Op {
				case token.LAND:
					add("drop-condition", side.Pos(), side.End(), "(true || (@))")
				case token.LOR:
					add("drop-condition", side.Pos(), side.End(), "(false && (@))")
				}
			}
			if swap, ok := swaps[n.Op]; ok {
				add("operator", n.OpPos, n.OpPos+token.Pos(len(n.Op.String())), swap)
			}
		case *ast.BlockStmt:
			for _, statement := range n.List {
				switch s := statement.(type) {
				case *ast.ExprStmt, *ast.IncDecStmt:
					add("drop-statement", s.Pos(), s.End(), "if false { @ }")
				case *ast.AssignStmt:
					if s.Tok != token.DEFINE {
						add("drop-statement", s.Pos(), s.End(), "if false { @ }")
					}
				}
			}
		}
		return true
	})
	return found, nil
}
