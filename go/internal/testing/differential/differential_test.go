package differential

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/testing/clitest"
	"github.com/tlacover/tlacover/go/internal/testing/seeking"
)

var (
	firstSeed = flag.Uint64("first", 1, "the first seed")
	seeds     = flag.Uint64("seeds", 2, "how many specs of each kind to try")
	other     = flag.String("command", "", "another build of the command, to try in place of this one")
)

const expressionsOfSpec, actionsOfSpec = 400, 40

func write(t *testing.T, dir, spec string) (path string) {
	clitest.Write(t, dir, "Random.cfg", Config)
	clitest.Write(t, dir, "Inner.tla", Inner)
	return clitest.Write(t, dir, "Random.tla", spec)
}

// run uses the command at a path, or this build's for "". It returns all that it prints.
func run(t *testing.T, command string, args ...string) (output string, passed bool) {
	if jar := os.Getenv("TLACOVER_OTHER_TLC"); jar != "" {
		args = append(args, "--tlc", jar)
	}
	if command == "" {
		outcome := clitest.Run(t, args...)
		return outcome.Stdout + outcome.Stderr, outcome.Status == 0
	}
	text, err := exec.Command(command, append(args, "--java-option=-XX:TieredStopAtLevel=1")...).CombinedOutput()
	return string(text), err == nil
}

var enoughEdges = regexp.MustCompile(`\d{3} edges`)

func TestTheEnginesAgree(t *testing.T) {
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		for kind, spec := range map[string]string{
			"expressions": Expressions(seed, expressionsOfSpec), "actions": Actions(seed, actionsOfSpec), "undefined": Undefined(seed),
		} {
			t.Run(fmt.Sprint(kind, "-", seed), func(t *testing.T) {
				defer keepIfFailed(t, spec)
				path := write(t, t.TempDir(), spec)
				cover := filepath.Join(t.TempDir(), "a.cover")
				output, passed := run(t, *other, "cover", path, "-o", cover, "--workers=1", "--record=false")
				if kind == "undefined" {
					if passed || !strings.Contains(output, "(initial state)") || strings.Contains(output, "disagree") {
						t.Errorf("both engines must fail on a step, but:\n%.3000s", output)
					}
					return
				}
				if !passed || strings.Contains(output, "one engine") || !enoughEdges.MatchString(output) {
					t.Fatalf("%.3000s", cmp.Or(output, "it printed nothing"))
				}
				if *other == "" {
					seeking.CheckCover(t, cover, 8)
				}
			})
		}
	}
}

func keepIfFailed(t *testing.T, spec string) {
	if !t.Failed() {
		return
	}
	kept, err := os.MkdirTemp("", "disagreement-")
	if err != nil {
		t.Fatal(err)
	}
	t.Log("the spec is kept as", write(t, kept, spec))
}
