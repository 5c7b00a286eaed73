package report

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/tlacover/tlacover/go/internal/format/atomicfile"
	"github.com/tlacover/tlacover/go/internal/format/export"
	"github.com/tlacover/tlacover/go/internal/replay/engine"
	"github.com/tlacover/tlacover/go/internal/replay/host"
	"github.com/tlacover/tlacover/go/internal/replay/page"
)

const bazelOutputs = "TEST_UNDECLARED_OUTPUTS_DIR"

var unsafeInName = regexp.MustCompile(`[^\w-]+`)

// Advice saves the failure, in the chosen folder if there is one, and says where it is and how to repeat it.
func (r *Report) Advice(test, chosenFolder string) string {
	s := r.subject
	purpose := "To replay only this trace"
	if r.IsWholeTest {
		purpose = "To run the test again"
	}
	command := host.RerunCommand(test, r.Flags)
	text := fmt.Sprintf("\n%s:\n  %s\n", purpose, command)

	folder := cmp.Or(chosenFolder, os.Getenv(bazelOutputs))
	base, err := r.save(folder, fileName(test), command)
	if err != nil {
		return text + "The trace could not be saved: " + err.Error()
	}
	if chosenFolder == "" && folder != "" && host.IsBazel() {
		return text + fmt.Sprintf("The trace is %[1]s.itf.json, and %[1]s.html steps through it. Both are in\n  %[2]s",
			filepath.Base(base), outputsOfShard(s.Shard))
	}
	return text + fmt.Sprintf("The trace, and a page that steps through it:\n  %[1]s.itf.json\n  %[1]s.html", base)
}

var savedNames = struct {
	sync.Mutex
	count map[string]int
}{count: map[string]int{}}

// fileName returns a name that no other failure in this process has.
func fileName(test string) string {
	const maxLength = 100
	name := unsafeInName.ReplaceAllString(test, "_")
	name = name[:min(len(name), maxLength)]
	savedNames.Lock()
	defer savedNames.Unlock()
	if savedNames.count[name]++; savedNames.count[name] > 1 {
		name += "." + strconv.Itoa(savedNames.count[name])
	}
	return name
}

// outputsOfShard returns where Bazel puts the files after the test, from the workspace's root.
func outputsOfShard(part engine.Shard) string {
	repository, label, _ := strings.Cut(os.Getenv("TEST_TARGET"), "//")
	path := filepath.Join(strings.Split(label, ":")...)
	if repository = strings.TrimLeft(repository, "@"); repository != "" {
		path = filepath.Join("external", repository, path)
	}
	if part != engine.WholeCover {
		path = filepath.Join(path, fmt.Sprintf("shard_%d_of_%d", part.Index+1, part.Count))
	}
	return filepath.Join("bazel-testlogs", path, "test.outputs") + "/ (perhaps as outputs.zip)"
}

// save returns the files' path without an extension. An empty folder means a new temporary one.
func (r *Report) save(folder, name, command string) (base string, err error) {
	if folder == "" {
		folder, err = os.MkdirTemp("", "tlacover-failure-")
	} else {
		err = os.MkdirAll(folder, 0o755)
	}
	if err == nil {
		base, err = filepath.Abs(filepath.Join(folder, name))
	}
	if err != nil {
		return "", fmt.Errorf("%w; name a folder that can be written with -tlacover.output", err)
	}
	s, found := r.subject, r.finding
	writeTrace := func(out io.Writer) error {
		w := export.Writer{Out: bufio.NewWriter(out), Graph: s.Graph, Schema: s.Model.Schema}
		w.ITF(s.Model.Module, s.Model.Hidden, s.IsAmbiguous, found.Walks...)
		return w.Out.Flush()
	}
	view := page.Failure{
		Module: s.Model.Module, Headline: s.Headline(found.Fault), Details: r.details(), Explanation: found.Explanation,
		Command: command, Graph: s.Graph, Schema: s.Model.Schema, Walks: found.Walks, Actual: found.Actual, Omitted: s.IsOmitted,
	}
	view.StateMatches = found.IsAtEnd || errors.Is(found.Cause, engine.ErrInvariant)
	if found.Cause == engine.ErrWrongResult {
		view.Result = &found.Result
	}
	return base, errors.Join(atomicfile.Write(base+".itf.json", writeTrace), atomicfile.Write(base+".html", view.Write))
}
