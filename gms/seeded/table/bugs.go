package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"

	"github.com/tlacover/tlacover/gms/seeded/internal/bug"
)

const bugsDir = "gms/seeded/bugs"

// A seededBug is a bug that has been applied.
type seededBug struct {
	name   string
	dir    string      // of the package that it edits
	edited bug.Sources // only the files that differ
}

var control = seededBug{name: "control"}

func (b seededBug) isControl() bool { return b.dir == "" }

func (b seededBug) shortPackage() string {
	if b.isControl() {
		return "nothing"
	}
	return path.Base(b.dir)
}

// findBugs returns the named bugs, or all of them.
func findBugs(names []string) ([]seededBug, error) {
	inCore, _ := filepath.Glob(bugsDir + "/*.bug")
	inFolders, _ := filepath.Glob(bugsDir + "/*/*.bug")
	if len(inCore)+len(inFolders) == 0 {
		return nil, errors.New("there are no bugs in " + bugsDir + "; run this in the repository's root")
	}
	var all, named []seededBug
	for _, file := range slices.Concat(inCore, inFolders) {
		b, err := readBug(file)
		if err != nil {
			return nil, err
		}
		all = append(all, b)
	}
	if len(names) == 0 {
		return all, nil
	}
	for _, name := range names {
		i := slices.IndexFunc(all, func(b seededBug) bool { return b.name == name })
		if i < 0 {
			return nil, fmt.Errorf("there is no %s.bug under %s", name, bugsDir)
		}
		named = append(named, all[i])
	}
	return named, nil
}

func readBug(file string) (seededBug, error) {
	b, err := bug.Read(file)
	if err != nil {
		return seededBug{}, err
	}
	dir := packageDir(filepath.Base(filepath.Dir(file)))
	files, _ := filepath.Glob(dir + "/*.go")
	original, err := bug.ReadSources(files)
	if err != nil {
		return seededBug{}, err
	}
	edited, err := b.Apply(original)
	for name, text := range original {
		if edited[name] == text {
			delete(edited, name)
		}
	}
	return seededBug{b.Name, dir, edited}, err
}

// packageDir returns what the bugs in a folder edit.
func packageDir(folder string) string {
	switch folder {
	case "bugs", "vr":
		return "gms/vr"
	case "epochs":
		return "gms/internal/node"
	case "client":
		return "gms/client"
	}
	return "gms/internal/" + folder
}

// writeOverlay returns the argument of go build's -overlay that seeds the bug.
func (b seededBug) writeOverlay(dir string) (string, error) {
	replace := map[string]string{}
	for name, text := range b.edited {
		original, edited := filepath.Join(b.dir, name), filepath.Join(dir, name)
		if err := os.WriteFile(edited, []byte(text), 0o666); err != nil {
			return "", err
		}
		replace[original] = edited
	}
	overlay, err := json.Marshal(struct{ Replace map[string]string }{replace})
	if err != nil {
		return "", err
	}
	file := filepath.Join(dir, "overlay.json")
	return file, os.WriteFile(file, overlay, 0o666)
}
