package scaffold

import "github.com/tlacover/tlacover"

// Bazel leaves this file out, or every edit to the runner would change the command and so rerun TLC.
func init() { runnerSources = tlacover.RunnerSources }
