package main

import (
	"errors"
	"fmt"
	"maps"
	"strings"
)

// A bug is a change to the replica's source. Its file begins with a line that
// describes it. Each edit then names a source file after "@ ", and lists whole
// lines to remove after "-" and lines to put in their place after "+".
type bug struct {
	name        string
	description string
	edits       []edit
}

// Each line of remove and insert ends with a newline.
type edit struct{ file, remove, insert string }

// sources maps the base names of a package's files to their text.
type sources map[string]string

func parseBug(name, text string) (bug, error) {
	description, body, _ := strings.Cut(text, "\n")
	b := bug{name: name, description: description}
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
			return bug{}, fmt.Errorf("unexpected line %q", line)
		}
	}
	if len(b.edits) == 0 {
		return bug{}, errors.New("no edits")
	}
	return b, nil
}

// apply returns a copy of original that has the bug. An edit must match exactly
// once, so that it cannot silently drift when the source changes.
func (b bug) apply(original sources) (sources, error) {
	edited := maps.Clone(original)
	for _, e := range b.edits {
		text := edited[e.file]
		lines := "\n" + e.remove
		if first := strings.Index(text, lines); first < 0 || first != strings.LastIndex(text, lines) {
			return nil, fmt.Errorf("%s does not hold these lines exactly once:\n%s", e.file, e.remove)
		}
		edited[e.file] = strings.Replace(text, lines, "\n"+e.insert, 1)
	}
	return edited, nil
}
