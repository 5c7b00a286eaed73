// Package layout tests that imports go one way. It needs the go command, so it does not run under Bazel.
package layout

import (
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const internal = "github.com/tlacover/tlacover/go/internal/"

// groups returns the folders of go/internal in the order of its README's table.
func groups(t *testing.T) (names []string) {
	text, err := os.ReadFile("../../README.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range regexp.MustCompile("(?m)^\\| `(\\w+)` \\|").FindAllStringSubmatch(string(text), -1) {
		names = append(names, row[1])
	}
	return names
}

func TestTheTableHasEveryFolder(t *testing.T) {
	entries, err := os.ReadDir("../..")
	if err != nil {
		t.Fatal(err)
	}
	var folders []string
	for _, entry := range entries {
		if entry.IsDir() {
			folders = append(folders, entry.Name())
		}
	}
	if listed := slices.Sorted(slices.Values(groups(t))); !slices.Equal(folders, listed) || len(folders) > 10 {
		t.Errorf("go/internal has %q, and its README lists %q; they must agree, and be at most ten", folders, listed)
	}
}

func TestImportsGoOneWay(t *testing.T) {
	output, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Deps " "}}`, "github.com/tlacover/tlacover/...").Output()
	if err != nil || !strings.Contains(string(output), internal) {
		t.Fatalf("go list: %v", err)
	}
	order := groups(t)
	rank := func(path string) int {
		rest, isInternal := strings.CutPrefix(path, internal)
		if group, _, _ := strings.Cut(rest, "/"); isInternal {
			return slices.Index(order, group)
		}
		return -1
	}
	for line := range strings.Lines(string(output)) {
		paths := strings.Fields(line)
		highest := rank(paths[0])
		if highest < 0 {
			highest = slices.Index(order, "testing") - 1
		}
		for _, imported := range paths[1:] {
			if rank(imported) > highest {
				t.Errorf("%s depends on %s, which comes later in go/internal/README.md", paths[0], imported)
			}
		}
	}
}
