package scaffold

import (
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"slices"
	"strings"
)

const licence = "LICENSE"

// Sources is the repository's folder go. It is nil in a command that Bazel built.
var Sources fs.FS

// linkedFiles returns the packages that generated bindings import, with all that those import, by their paths in the module.
func linkedFiles(sources fs.FS) (map[string][]byte, error) {
	text, err := fs.ReadFile(sources, licence)
	if err != nil {
		return nil, err
	}
	files := map[string][]byte{licence: text}
	packages := []string{"runner", "runner/bind", "tla"}
	for next := 0; next < len(packages); next++ {
		entries, err := fs.ReadDir(sources, packages[next])
		if err != nil {
			return nil, err
		}
		for _, entry := range entries {
			name := path.Join(packages[next], entry.Name())
			if entry.IsDir() || strings.HasSuffix(name, "_test.go") || entry.Name() == "BUILD.bazel" {
				continue
			}
			if files["go/"+name], err = fs.ReadFile(sources, name); err != nil {
				return nil, err
			}
			imported, err := ownImports(name, files["go/"+name])
			if err != nil {
				return nil, err
			}
			packages = append(packages, slices.DeleteFunc(imported, func(p string) bool { return slices.Contains(packages, p) })...)
		}
	}
	return files, nil
}

// ownImports returns the folders, under go, of a file's imports from this module.
func ownImports(name string, text []byte) (folders []string, err error) {
	if path.Ext(name) != ".go" {
		return nil, nil
	}
	file, err := parser.ParseFile(token.NewFileSet(), name, text, parser.ImportsOnly)
	if err != nil {
		return nil, err
	}
	for _, imported := range file.Imports {
		if folder, isOwn := strings.CutPrefix(strings.Trim(imported.Path.Value, `"`), modulePath+"/go/"); isOwn {
			folders = append(folders, folder)
		}
	}
	return folders, nil
}
