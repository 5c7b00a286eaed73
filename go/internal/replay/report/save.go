package report

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/tlacover/tlacover/go/internal/eval/steps"
	"github.com/tlacover/tlacover/go/internal/format/atomicfile"
	"github.com/tlacover/tlacover/go/internal/format/export"
	"github.com/tlacover/tlacover/go/internal/replay/engine"
	"github.com/tlacover/tlacover/go/internal/replay/host"
	"github.com/tlacover/tlacover/go/internal/replay/page"
)

// Advice saves the failure, in the chosen folder if there is one, and says where it is and how to repeat it.
func (r *Report) Advice(test, chosenFolder string) string {
	s := r.subject
	purpose := "To replay only this trace"
	if r.IsWholeTest {
		purpose = "To run the test again"
	}
	command := host.RerunCommand(test, r.Flags)
	text := fmt.Sprintf("\n%s:\n  %s\n", purpose, command)

	output, err := host.NewOutput(chosenFolder, test)
	base := output.Base
	if err == nil {
		err = r.save(base, command)
	}
	if err != nil {
		return text + "The trace could not be saved: " + err.Error()
	}
	if output.IsBazels {
		return text + fmt.Sprintf("The trace is %[1]s.itf.json, and %[1]s.html steps through it. Both are in\n  %[2]s",
			filepath.Base(base), outputsOfShard(s.Shard))
	}
	return text + fmt.Sprintf("The trace, and a page that steps through it:\n  %[1]s.itf.json\n  %[1]s.html", base)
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

func (r *Report) save(base, command string) error {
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
	view.StateMatches = found.IsAtEnd || errors.Is(found.Cause, engine.ErrInvariant) || errors.Is(found.Cause, steps.ErrSpec)
	if found.Cause == engine.ErrWrongResult {
		view.Result = &found.Result
	}
	return errors.Join(atomicfile.Write(base+".itf.json", writeTrace), atomicfile.Write(base+".html", view.Write))
}
