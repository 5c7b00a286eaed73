package faulttest

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	// Makes go test drop its cached result when the server's source changes.
	_ "github.com/tlacover/tlacover/gms/internal/cli"
)

const serverPackage = "github.com/tlacover/tlacover/gms/cmd/gms"

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// given returns the binary that a variable names, or "". Bazel's paths are
// relative to its runfiles.
func given(variable string) string {
	path := os.Getenv(variable)
	if path == "" || filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(os.Getenv("TEST_SRCDIR"), path)
}

func serverBinary(tb testing.TB) string {
	if path := given("GMS_SERVER"); path != "" {
		return path
	}
	path := filepath.Join(tb.TempDir(), "gms")
	goTool(tb, "build", "-buildvcs=false", "-o", path, serverPackage)
	return path
}

func seededBinary(tb testing.TB) string {
	if path := given("GMS_SEEDED_SERVER"); path != "" {
		return path
	}
	dir := tb.TempDir()
	edited, overlay, path := filepath.Join(dir, "requests.go"), filepath.Join(dir, "overlay.json"), filepath.Join(dir, "gms")
	original, err := filepath.Abs("../../node/requests.go")
	must(tb, err)
	replacements, err := json.Marshal(map[string]map[string]string{"Replace": {original: edited}})
	must(tb, err)
	must(tb, os.WriteFile(edited, goTool(tb, "run", "./seededserver", original), 0o600))
	must(tb, os.WriteFile(overlay, replacements, 0o600))
	goTool(tb, "build", "-buildvcs=false", "-overlay", overlay, "-o", path, serverPackage)
	return path
}

func goTool(tb testing.TB, args ...string) []byte {
	var stderr strings.Builder
	command := exec.Command("go", args...)
	command.Stderr = &stderr
	output, err := command.Output()
	if err != nil {
		tb.Fatalf("%v: %v\n%s", command, err, &stderr)
	}
	return output
}
