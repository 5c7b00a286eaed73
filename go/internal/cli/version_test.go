package cli

import (
	"regexp"
	"runtime/debug"
	"testing"
)

func TestVersionNamesTheCommitOrTheBuild(t *testing.T) {
	unstamped := debug.BuildInfo{Main: debug.Module{Version: "(devel)"}}
	stamped := unstamped
	stamped.Settings = []debug.BuildSetting{{Key: "vcs.revision", Value: "0123456789abcdef"}, {Key: "vcs.modified", Value: "true"}}
	for want, info := range map[string]debug.BuildInfo{
		`^[\d.]+ \(commit 0123456789ab with edits\)$`:             stamped,
		`^[\d.]+ \(build [0-9a-f]{12}; no commit was recorded\)$`: unstamped,
		`^v1\.2\.3$`: {Main: debug.Module{Version: "v1.2.3"}},
	} {
		if got := version(&info, true); !regexp.MustCompile(want).MatchString(got) {
			t.Errorf("got %q, want %s", got, want)
		}
	}
}
