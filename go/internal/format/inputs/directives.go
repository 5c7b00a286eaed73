package inputs

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

const directivePrefix = "//go:generate "

// Directives are the go:generate lines that bear on a cover. They hold its flags.
type Directives struct {
	// Folder is that of their package, and counts from the cover's.
	Folder string `json:"folder"`
	// Lines are sorted. Where they stand in the package does not matter.
	Lines []string `json:"lines"`
}

// ErrNoDirective means that go generate runs this program, but its line cannot be found.
var ErrNoDirective = errors.New("cannot find the go:generate line that $GOFILE and $GOLINE name")

// FindDirectives notes the line that go generate is running, if any, and the others of its package that name the cover.
// Pending are lines that are about to be written beside the cover.
func (r *Record) FindDirectives(cover string, pending []string) error {
	folders, known := []string{".", filepath.Dir(cover)}, pending
	if len(pending) > 0 {
		folders = folders[1:]
	} else if os.Getenv("GOFILE") != "" {
		folder, line, err := runningDirective(cover)
		if err != nil {
			return err
		}
		folders, known = []string{folder}, []string{line}
		if err := r.addScripts(cover, folder, line); err != nil {
			return err
		}
	}
	for _, folder := range folders {
		lines, _, err := readDirectives(folder)
		if err != nil {
			return err
		}
		lines = bearingOn(cover, append(lines, pending...), nil)
		if len(pending) == 0 {
			lines = append(lines, known...)
		}
		if slices.ContainsFunc(lines, func(line string) bool { return !isAlias(line) }) {
			name, err := nameOf(cover, folder)
			r.Generate = &Directives{name, slices.Compact(slices.Sorted(slices.Values(lines)))}
			return err
		}
	}
	return nil
}

// runningDirective looks above the working folder and the cover's too, since a script may have left its package.
func runningDirective(cover string) (folder, line string, err error) {
	number, err := strconv.Atoi(os.Getenv("GOLINE"))
	if err != nil || number < 1 {
		return "", "", ErrNoDirective
	}
	for _, start := range []string{".", cover} {
		if folder, err = realFolder(start); err != nil {
			return "", "", err
		}
		for ; folder != filepath.Dir(folder); folder = filepath.Dir(folder) {
			text, err := os.ReadFile(filepath.Join(folder, filepath.Base(os.Getenv("GOFILE"))))
			if lines := strings.Split(string(text), "\n"); err == nil && number <= len(lines) && normalise(lines[number-1]) != "" {
				return folder, normalise(lines[number-1]), nil
			}
		}
	}
	return "", "", ErrNoDirective
}

// addScripts is for a line that leaves the flags to a script or a Makefile.
func (r *Record) addScripts(cover, folder, line string) error {
	if strings.Contains(line, filepath.Base(cover)) && strings.Contains(line, "tlacover") {
		return nil
	}
	words := strings.Fields(line)[1:]
	if slices.Contains(words, "make") {
		words = append(words, "GNUmakefile", "makefile", "Makefile")
	}
	hashes := map[string]string{}
	for _, word := range words {
		path := pathOf(folder, strings.Trim(word, `"'`))
		if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || !isScript(path, info) {
			continue
		}
		var err error
		if hashes[path], err = HashFile(path); err != nil {
			return err
		}
	}
	return r.Add(cover, hashes)
}

// isScript leaves out programs, and files that the line may write.
func isScript(path string, info fs.FileInfo) bool {
	const maxScriptBytes = 256 << 10
	return strings.HasSuffix(strings.ToLower(path), "makefile") || slices.Contains([]string{".sh", ".bash", ".py", ".go", ".mk"}, filepath.Ext(path)) ||
		info.Mode()&0o111 != 0 && info.Size() < maxScriptBytes
}

// CheckDirectives returns the paths that it read, or an error if the lines have changed.
func (r *Record) CheckDirectives(cover string) ([]string, error) {
	if r.Generate == nil {
		return nil, nil
	}
	folder, err := realFolder(cover)
	if err != nil {
		return nil, err
	}
	folder = pathOf(folder, r.Generate.Folder)
	lines, paths, err := readDirectives(folder)
	// A test binary may run far from its sources, and then there is no line to edit.
	if err != nil || len(paths) == 0 {
		return nil, err
	}
	lines = bearingOn(cover, lines, r.Generate.Lines)
	for _, line := range lines {
		if !slices.Contains(r.Generate.Lines, line) {
			return nil, fmt.Errorf("go generate has not run this line in %s: %s", folder, line)
		}
	}
	for _, line := range r.Generate.Lines {
		if !slices.Contains(lines, line) {
			return nil, fmt.Errorf("this line in %s has changed or is gone: %s", folder, line)
		}
	}
	return append(paths, folder), nil
}

// bearingOn keeps the lines that name the cover, define a command, or are known to matter.
func bearingOn(cover string, lines, known []string) []string {
	isSeparator := func(r rune) bool { return strings.ContainsRune(` "'=/`, r) }
	return slices.DeleteFunc(lines, func(line string) bool {
		return !isAlias(line) && !slices.Contains(known, line) && !slices.Contains(strings.FieldsFunc(line, isSeparator), filepath.Base(cover))
	})
}

func isAlias(line string) bool { return strings.HasPrefix(line, directivePrefix+"-command ") }

// readDirectives returns the go:generate lines of a folder, and the paths of its Go files.
func readDirectives(folder string) (lines, paths []string, err error) {
	entries, err := os.ReadDir(folder)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, nil, err
	}
	for _, entry := range entries {
		// The go command skips names that start so, as editors' lock files do.
		if entry.IsDir() || filepath.Ext(entry.Name()) != ".go" || strings.ContainsAny(entry.Name()[:1], "._") {
			continue
		}
		path := filepath.Join(folder, entry.Name())
		text, err := os.ReadFile(path)
		if err != nil {
			return nil, nil, err
		}
		paths = append(paths, path)
		for line := range strings.Lines(string(text)) {
			if directive := normalise(line); directive != "" {
				lines = append(lines, directive)
			}
		}
	}
	return lines, paths, nil
}

// normalise returns a directive with single spaces, or "" for any other line.
func normalise(line string) string {
	if !strings.HasPrefix(line, directivePrefix) && !strings.HasPrefix(line, "//go:generate\t") {
		return ""
	}
	return strings.Join(strings.Fields(line), " ")
}
