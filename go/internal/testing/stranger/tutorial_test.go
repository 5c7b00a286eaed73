package stranger

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/tlacover/tlacover/go/internal/testing/clitest"
)

var (
	fence        = regexp.MustCompile("(?ms)^```(\\w+)(?: file=(\\S+))?\n(.*?)^```$")
	rerunCommand = regexp.MustCompile(`To replay only this trace:\n(.*)`)
)

// A block is a file to save, commands, or the output of the commands before it, with … for any text.
type block struct{ language, file, text string }

func readTutorial() (blocks []block, err error) {
	text, err := os.ReadFile(clitest.Path("docs/tutorial.md"))
	for _, match := range fence.FindAllStringSubmatch(string(text), -1) {
		blocks = append(blocks, block{match[1], match[2], match[3]})
	}
	return blocks, err
}

func mustMatch(t *testing.T, output, want string) {
	t.Helper()
	squeeze := func(s string) string { return strings.Join(strings.Fields(s), " ") }
	if !regexp.MustCompile(strings.ReplaceAll(regexp.QuoteMeta(squeeze(want)), "…", ".*")).MatchString(squeeze(output)) {
		t.Fatalf("got\n%s\nwant\n%s", output, want)
	}
}

func TestTutorial(t *testing.T) {
	blocks, err := readTutorial()
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir() + "/loft"
	clitest.Write(t, dir, ".keep", "")
	var rerun string
	for i := 1; i < len(blocks); i++ {
		b, want := blocks[i], ""
		if b.file != "" {
			clitest.Write(t, dir, b.file, b.text)
			continue
		}
		if b.language != "sh" {
			t.Fatalf("nothing checks this block:\n%s", b.text)
		}
		if i+1 < len(blocks) && blocks[i+1].language == "text" && blocks[i+1].file == "" {
			i++
			want = blocks[i].text
		}
		if !strings.Contains(want, "FAIL") {
			mustMatch(t, mustPass(t, dir, b.text), want)
			if rerun != "" {
				mustPass(t, t.TempDir(), rerun, "replayed one trace of 4 steps")
				rerun = ""
			}
			continue
		}
		output := mustFail(t, dir, b.text)
		mustMatch(t, output, want)
		if match := rerunCommand.FindStringSubmatch(output); match != nil {
			rerun = match[1] + " -tlacover.output=" + t.TempDir()
			mustFail(t, t.TempDir(), rerun, "count[0]: want 4, got 0", "the steps that -tlacover.steps names")
		}
	}
	mustPass(t, dir, "go mod tidy -diff && go vet ./... && test -z \"$(gofmt -l .)\"")
}
