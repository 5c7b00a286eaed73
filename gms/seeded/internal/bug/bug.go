// Package bug reads the .bug files, and applies them to source text.
package bug

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"strings"
)

// A Bug is a change to the source of one package. Its file begins with a line
// that describes it. Each edit then names a source file after "@ ", and lists
// whole lines to remove after "-" and lines to put in their place after "+".
// The zero Bug changes nothing.
type Bug struct {
	Name        string
	Description string
	edits       []edit
}

// Each line of remove and insert ends with a newline.
type edit struct{ file, remove, insert string }

// Sources maps the base names of a package's files to their text.
type Sources map[string]string

// ReadSources reads the files of one package.
func ReadSources(paths []string) (Sources, error) {
	sources := Sources{}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		sources[filepath.Base(path)] = string(text)
	}
	return sources, nil
}

// Read reads a .bug file.
func Read(path string) (Bug, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return Bug{}, err
	}
	b, err := parse(strings.TrimSuffix(filepath.Base(path), ".bug"), string(text))
	if err != nil {
		return Bug{}, fmt.Errorf("%s: %w", path, err)
	}
	return b, nil
}

func parse(name, text string) (Bug, error) {
	description, body, _ := strings.Cut(text, "\n")
	b := Bug{Name: name, Description: description}
	for line := range strings.SplitSeq(body, "\n") {
		last := len(b.edits) - 1
		switch {
		case line == "":
		case strings.HasPrefix(line, "@ "):
			b.edits = append(b.edits, edit{file: line[2:]})
		case line[0] == '-' && last >= 0:
			b.edits[last].remove += line[1:] + "\n"
		case line[0] == '+' && last >= 0:
			b.edits[last].insert += line[1:] + "\n"
		default:
			return Bug{}, fmt.Errorf("unexpected line %q", line)
		}
	}
	if len(b.edits) == 0 {
		return Bug{}, errors.New("no edits")
	}
	return b, nil
}

// Apply returns a copy of original that has the bug. An edit must match exactly
// once, so that it cannot silently drift when the source changes.
func (b Bug) Apply(original Sources) (Sources, error) {
	edited := maps.Clone(original)
	for _, e := range b.edits {
		text := edited[e.file]
		lines := "\n" + e.remove
		if first := strings.Index(text, lines); first < 0 || first != strings.LastIndex(text, lines) {
			return nil, fmt.Errorf("update %s.bug, since %s does not hold these lines exactly once:\n%s", b.Name, e.file, e.remove)
		}
		edited[e.file] = strings.Replace(text, lines, "\n"+e.insert, 1)
	}
	return edited, nil
}
