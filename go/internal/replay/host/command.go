// Package host deals with what runs the test: the go command and its cache, or Bazel and its shards.
package host

import (
	"os"
	"regexp"
	"runtime/debug"
	"strings"

	"github.com/tlacover/tlacover/go/internal/replay/host/shell"
)

// These name the cover and the prepared spec, unless the test does.
const CoverVariable, PreparedVariable = "TLACOVER_COVER", "TLACOVER_PREPARED"

// testFolder is where the test began, whatever it has done since.
var testFolder, _ = os.Getwd()

// IsBazel reports whether Bazel runs the test.
func IsBazel() bool { return os.Getenv("TEST_TARGET") != "" }

// RerunCommand returns the command that runs one test function with the given flags.
func RerunCommand(test string, flags []string) string {
	var levels []string
	for level := range strings.SplitSeq(test, "/") {
		// rules_go splits a filter at commas.
		levels = append(levels, "^"+strings.ReplaceAll(regexp.QuoteMeta(level), ",", `\x2c`)+"$")
	}
	pattern := strings.Join(levels, "/")
	if IsBazel() {
		words := []string{"bazel", "test", os.Getenv("TEST_TARGET"), "--test_output=errors", "--test_filter=" + pattern}
		for _, flag := range flags {
			words = append(words, "--test_arg="+flag)
		}
		return shell.Join(words...)
	}
	words := []string{"go", "test", "-C", testFolder}
	for _, variable := range []string{CoverVariable, PreparedVariable} {
		if path := os.Getenv(variable); path != "" {
			words = append([]string{"env", variable + "=" + path}, words...)
		}
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range info.Settings {
			if setting.Key == "-tags" || setting.Key == "-race" {
				words = append(words, setting.Key+"="+setting.Value)
			}
		}
	}
	return shell.Join(append(append(words, "-run", pattern), flags...)...)
}
