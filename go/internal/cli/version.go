package cli

import (
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/tlacover/tlacover/go/internal/format/inputs"
)

// release is also in MODULE.bazel.
const release = "0.1.0"

// The version is worked out only when it is asked for.
func init() {
	cobra.AddTemplateFunc("version", func() string { return version(debug.ReadBuildInfo()) })
}

// version names the commit. Bazel and -buildvcs=false record none, and then the program's hash tells builds apart.
func version(info *debug.BuildInfo, hasInfo bool) string {
	const shown = 12
	if hasInfo {
		settings := map[string]string{}
		for _, setting := range info.Settings {
			settings[setting.Key] = setting.Value
		}
		if commit := settings["vcs.revision"]; commit != "" {
			if commit = commit[:min(shown, len(commit))]; settings["vcs.modified"] == "true" {
				commit += " with edits"
			}
			return release + " (commit " + commit + ")"
		}
		if info.Main.Version != "" && info.Main.Version != "(devel)" {
			return info.Main.Version
		}
	}
	self, err := os.Executable()
	hash := inputs.Missing
	if err == nil {
		hash, err = inputs.HashFile(self)
	}
	if err != nil || hash == inputs.Missing {
		return release + " (no commit was recorded)"
	}
	return release + " (build " + hash[:shown] + "; no commit was recorded)"
}
