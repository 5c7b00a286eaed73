package engines

import (
	"github.com/tlacover/tlacover/go/internal/eval/flow"
	"github.com/tlacover/tlacover/go/internal/eval/tree"
	"github.com/tlacover/tlacover/go/internal/model/form"
	"github.com/tlacover/tlacover/go/internal/model/schema"
	"github.com/tlacover/tlacover/go/internal/progress"
	"github.com/tlacover/tlacover/go/internal/spec/streampb"
	"github.com/tlacover/tlacover/go/internal/spec/typing"
)

// Types returns the schema of the graph, which is the same whichever engine has found it.
func (r *Result) Types(report *progress.Reporter) (*schema.Schema, error) {
	t, err := tree.Parse(r.Tree)
	if err != nil {
		return nil, err
	}
	return typing.Resolve(r.Graph, r.Declared, r.Actions, readTypes(t, r.Declared, r.Actions, "", report))
}

func readTypes(t *tree.Tree, declared *streampb.Schema, actions []*streampb.Action, result string, report *progress.Reporter) *form.Spec {
	written, err := flow.Read(t, declared, actions, result)
	if err != nil {
		report.Notice(err.Error() + ", so they hold only the values that were seen. To give them all, write a TypeOK.")
	}
	return written
}
