package layout

import (
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func TestGMSFollowsItsTable(t *testing.T) {
	const folder, gms = "../../../../gms/internal", "github.com/tlacover/tlacover/gms/"
	text, err := os.ReadFile(folder + "/README.md")
	if err != nil {
		t.Fatal(err)
	}
	table, _, _ := strings.Cut(string(text), "| In `testing` |")
	var order, folders []string
	for _, row := range regexp.MustCompile("(?m)^\\| `(\\w+)` \\|").FindAllStringSubmatch(table, -1) {
		order = append(order, row[1])
	}
	entries, err := os.ReadDir(folder)
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range entries {
		if entry.IsDir() {
			folders = append(folders, entry.Name())
		}
	}
	if !slices.Equal(folders, slices.Sorted(slices.Values(order))) || len(folders) > 10 {
		t.Fatalf("gms/internal has %q, and its README lists %q; they must agree, and be at most ten", folders, order)
	}
	output, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Deps " "}}`, gms+"internal/...").Output()
	if err != nil || len(output) == 0 {
		t.Fatalf("go list: %v", err)
	}
	rank := func(path string) int {
		return slices.IndexFunc(order, func(name string) bool { return strings.HasPrefix(path+"/", gms+"internal/"+name+"/") })
	}
	for line := range strings.Lines(string(output)) {
		paths := strings.Fields(line)
		for _, imported := range paths[1:] {
			if rank(imported) > rank(paths[0]) {
				t.Errorf("%s depends on %s, which comes later in gms/internal/README.md", paths[0], imported)
			}
		}
	}
}
