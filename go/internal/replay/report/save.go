package report

import (
	"fmt"
	"io"
	"path/filepath"

	"github.com/tlacover/tlacover/go/internal/format/atomicfile"
	"github.com/tlacover/tlacover/go/internal/format/export"
	"github.com/tlacover/tlacover/go/internal/replay/host"
	"github.com/tlacover/tlacover/go/internal/replay/report/page"
)

// Advice saves the failure, in the chosen folder if there is one, and says where it is and how to repeat it.
func (r *Report) Advice(test, chosenFolder string) string {
	purpose := "To replay only this trace"
	if r.IsWholeTest {
		purpose = "To run the test again"
	}
	r.page.Command = host.RerunCommand(test, r.Flags)
	return fmt.Sprintf("\n%s:\n  %s\n%s", purpose, r.page.Command, Save(r.page, test, chosenFolder))
}

// Save writes a failure's page and, unless it is of a log, its trace. It returns a text that says where they are.
func Save(f page.Failure, test, chosenFolder string) string {
	output, err := host.NewOutput(chosenFolder, test)
	if err == nil {
		err = atomicfile.Write(output.Base+".html", f.Write)
	}
	if err == nil && f.Events == nil {
		err = atomicfile.Write(output.Base+".itf.json", func(out io.Writer) error { return export.ITF(out, f.Meta, f.Traces...) })
	}
	switch name := filepath.Base(output.Base); {
	case err != nil && f.Events != nil:
		return "The page could not be saved: " + err.Error()
	case err != nil:
		return "The trace could not be saved: " + err.Error()
	case output.BazelFolder != "" && f.Events != nil:
		return fmt.Sprintf("%s.html, among the test's outputs, steps through the events.", name)
	case output.BazelFolder != "":
		return fmt.Sprintf("The trace is %[1]s.itf.json, and %[1]s.html steps through it. Both are in\n  %[2]s (perhaps as outputs.zip)", name, output.BazelFolder)
	case f.Events != nil:
		return fmt.Sprintf("A page that steps through the events:\n  %s.html", output.Base)
	}
	return fmt.Sprintf("The trace, and a page that steps through it:\n  %[1]s.itf.json\n  %[1]s.html", output.Base)
}
